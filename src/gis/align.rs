//! Settling each layer's coordinate system, and bringing all into that of the first.

use std::path::Path;

use super::geometry::{Bounds, Reprojection, Ruler, is_in_degrees};
use super::layers::{CONVERT, Layer, Reading};
use crate::message::{Message, Note, Setting, message};
use crate::model::{Crs, Point};
use crate::{Error, InputError, Result};

/// A layer whose every point is this many metres from the streets' rectangle is of another place.
const APART: f64 = 10_000.0;
/// If most segments are longer than this many metres, the numbers may not be degrees.
const IMPLAUSIBLY_LONG: f64 = 50_000.0;

fn say_which() -> Message {
    message![
        "name its coordinate system with ",
        Setting::CRS.word("EPSG:CODE"),
        ", or pass ",
        Setting::CRS.word("local"),
        " for a plan in its own units"
    ]
}

pub(crate) fn lengths_stay_in_metres(path: &Path, crs: &Crs) -> String {
    format!("{}: its lengths are in metres, unlike {}, so all lengths are in metres", path.display(), crs.name())
}

/// The system of the first layer, and the ruler for it.
pub(crate) fn align(layers: &mut [Layer], reading: &mut Reading<'_>) -> Result<(Crs, Ruler)> {
    let Some((first, others)) = layers.split_first_mut() else { return Ok((Crs::default(), Ruler::Plane(None))) };
    let crs = own_system(first, reading)?;
    let bounds = Bounds::of(first.shapes.items().iter().copied()).or_else(|| Bounds::of(first.positions()));
    let ruler = Ruler::new(&crs, bounds);
    let in_metres = ruler.for_stated_metres(&crs, first.stated_lengths());
    let is_in_metres = in_metres.is_some();
    let ruler = in_metres.unwrap_or(ruler);
    match ruler {
        _ if is_in_metres => reading.findings.correct(lengths_stay_in_metres(&first.path, &crs)),
        Ruler::Plane(_) if ruler.unit() != Some("m") && !crs.is_local() => {
            reading.note(
                &first.path,
                format!("lengths are in the unit of {}: {}", crs.name(), ruler.unit().unwrap_or("its own")),
            );
        }
        Ruler::Unprojected(..) => reading.note(
            &first.path,
            format!("{} distorts lengths here, so they are measured in metres on the ellipsoid", crs.name()),
        ),
        Ruler::Degrees(_) if first.crs.is_none() && reading.map.crs.is_none() && has_long_segments(first, &ruler) => {
            let doubt = "its coordinates are read as degrees, which makes most streets over 50 km long";
            reading.note(&first.path, message!["{doubt}; if they are not, ", say_which()]);
        }
        _ => {}
    }
    for layer in others {
        let own = other_system(layer, &crs, bounds)?;
        let way = Reprojection::new(&own, &crs).map_err(|cause| {
            let advice = match crs.is_local() {
                true => message!["name the streets' system with ", Setting::CRS],
                false => CONVERT.into(),
            };
            InputError::new(&layer.path, message!["{cause}: ", advice])
        })?;
        if let Some(Note { message, is_warning }) = way.caution().cloned() {
            let message = message![layer.path.display().to_string(), ": ", message];
            reading.findings.correct(Note { message, is_warning });
        }
        if let Some(bounds) = bounds.filter(|_| !reading.takes_all && !crs.is_local()) {
            refuse_if_apart(layer, (&own, &way), &ruler, bounds)?;
        }
        if way.changes_anything() {
            reading.note(&layer.path, format!("brought from {} into {}", own.name(), crs.name()));
            let stops = layer.stops.iter_mut().map(|stop| &mut stop.point);
            for point in layer.shapes.items_mut().iter_mut().chain(stops) {
                let outside = || {
                    InputError::new(&layer.path, format!("[{}, {}] has no place in {}", point.x, point.y, crs.name()))
                };
                *point = way.apply(*point).ok_or_else(outside)?;
            }
        }
    }
    Ok((crs, ruler))
}

fn own_system(layer: &Layer, reading: &mut Reading<'_>) -> Result<Crs> {
    let given =
        reading.map.crs.as_deref().map(Crs::parse).transpose().map_err(|cause| Error::invalid(Setting::CRS, cause))?;
    let crs = match (given, layer.crs.clone()) {
        (Some(given), Some(own)) if !given.is_same_as(&own) => {
            reading.note(
                &layer.path,
                message!["read in ", given.name(), ", as ", Setting::CRS, " says, and not in ", own.name()],
            );
            given
        }
        (Some(crs), _) | (None, Some(crs)) => crs,
        (None, None) if layer.implies_degrees => Crs::wgs84(),
        (None, None) => {
            let is_degrees = layer.graph.is_none() && layer.positions().all(|point| is_in_degrees(&point));
            let assumed =
                if is_degrees { "as longitude and latitude" } else { "as a plane, with lengths in its own units" };
            reading.note(
                &layer.path,
                message!["it names no coordinate system, so it is read {assumed}; ", Setting::CRS, " names one"],
            );
            if is_degrees { Crs::wgs84() } else { Crs::default() }
        }
    };
    if crs.degrees_per_unit.is_some() {
        let cause = "has its angles in grads or another unit, and not in degrees";
        return Err(InputError::new(&layer.path, format!("{} {cause}: {CONVERT}", crs.name())).field("crs").into());
    }
    let advice = message![say_which(), "; `ogr2ogr -a_srs EPSG:CODE NEW FILE` saves it with its system"];
    refuse_false_degrees(layer, &crs, advice).map(|()| crs)
}

/// A layer that names no system is in degrees if it could be and the streets could not, and otherwise in theirs.
fn other_system(layer: &Layer, streets: &Crs, bounds: Option<Bounds>) -> Result<Crs> {
    let is_degrees = || {
        !streets.is_local()
            && bounds.is_some_and(|bounds| !bounds.is_in_degrees())
            && layer.positions().all(|point| is_in_degrees(&point))
    };
    let crs = layer.crs.clone().unwrap_or_else(|| if is_degrees() { Crs::wgs84() } else { streets.clone() });
    refuse_false_degrees(layer, &crs, "save the layer with its coordinate system, or in that of the streets")
        .map(|()| crs)
}

fn refuse_false_degrees(layer: &Layer, crs: &Crs, advice: impl Into<Message>) -> Result<()> {
    let is_in_degrees_by_name = crs.is_geographic && crs.degrees_per_unit.is_none();
    let misfit = layer.positions().find(|point| is_in_degrees_by_name && !is_in_degrees(point));
    let Some(point @ Point { x, y }) = misfit else { return Ok(()) };
    let is_swapped = layer.positions().all(|point| is_in_degrees(&point.swapped()));
    let advice = if is_swapped { "are they swapped? The longitude comes first".into() } else { advice.into() };
    let error =
        InputError::new(&layer.path, message!["[{x}, {y}] is not a longitude and a latitude in degrees: ", advice])
            .field("geometry");
    let line = || {
        (0..layer.lines.len()).find(|&at| layer.shapes.get(at).contains(&point)).and_then(|at| layer.lines[at].place)
    };
    let place = line().or_else(|| layer.stops.iter().find(|stop| stop.point == point)?.place);
    Err(InputError { place, ..error }.into())
}

fn has_long_segments(layer: &Layer, ruler: &Ruler) -> bool {
    let segments = (0..layer.lines.len()).flat_map(|at| layer.shapes.get(at).windows(2)).take(1000);
    segments.map(|ends| if ruler.length(ends[0], ends[1]) > IMPLAUSIBLY_LONG { 1 } else { -1 }).sum::<i32>() > 0
}

fn refuse_if_apart(layer: &Layer, (crs, way): (&Crs, &Reprojection), ruler: &Ruler, streets: Bounds) -> Result<()> {
    let gap =
        |point: Point| way.apply(point).map_or(f64::INFINITY, |point| ruler.length(point, streets.nearest(point)));
    let is_near = |point: Point| gap(point) <= ruler.metres(APART);
    let Some(first) = layer.positions().next().filter(|_| !layer.positions().any(is_near)) else { return Ok(()) };
    let cause = match layer.positions().any(|point| is_near(point.swapped())) {
        true if crs.is_geographic => "its longitude and latitude are swapped".to_owned(),
        true => "its x and y are swapped".to_owned(),
        false => {
            let (own, theirs) = (format!("[{}, {}]", first.x, first.y), streets.middle());
            format!(
                "read in {}, it starts at {own}, and they are around [{:.4}, {:.4}]: is it of another place, or in another coordinate system?",
                crs.name(),
                theirs.x,
                theirs.y
            )
        }
    };
    Err(InputError::new(&layer.path, format!("this layer does not overlap the streets: {cause}")).into())
}
