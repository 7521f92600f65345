//! From the layers of a map to a network.

mod align;
mod options;
mod points;
mod streets;

use std::path::Path;

pub(super) use self::align::align;
pub use self::options::{MapOptions, Sites, Snap, StreetFilter};
use self::points::Points;
use self::streets::StreetPlan;
use super::fields::Choice;
use super::geojson::{self, Document};
use super::layers::{self, Content, Layer, Reading};
use super::{Network, NetworkFormat, ReadOptions, text};
use crate::graph::best_centre;
use crate::model::{Length, Survey};
use crate::{Error, InputError, Result};

/// Lengths are measured to a thousandth of their unit: in metres, to the millimetre.
const LENGTH_PLACES: u32 = 3;

pub(super) const NO_STREETS: &str =
    "there is no LineString, and so no street: name the streets as the input, and points with --nodes-file";

pub(super) fn is_for_lack_of_streets(error: &Error) -> bool {
    matches!(error, Error::Input(fault) if fault.cause == NO_STREETS)
}

pub(super) fn parse(
    format: NetworkFormat,
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    let others = options.nodes_files().map(|path| layers::read_points_file(path, options, chosen));
    let (others, mut reading) = (others.collect::<Result<Vec<_>>>()?, Reading::new(options, chosen));
    let streets = match format {
        NetworkFormat::GeoJson => {
            let text = text::decode(bytes);
            let document = Document::parse(path, &text)?;
            match &document.marker {
                Some(marker) if marker.is_design() => {
                    return Err(InputError::new(path, "this is a design, not a network").into());
                }
                Some(_) if others.is_empty() => return geojson::read_ours(&document, options),
                _ => reading.takes_all = options.map.snap == Some(Snap::Vertex),
            }
            vec![reading.geojson(path, &document, Content::Streets)?]
        }
        NetworkFormat::GraphMl => {
            let mut network = layers::graphml::parse(path, bytes, options, chosen)?;
            if others.is_empty() {
                network
                    .notes
                    .extend((!network.problem.has_demand()).then(|| "no node has demand: pass --nodes-file".into()));
                return refuse_options_of_points(options).map(|()| network);
            }
            reading.confirm_filters_elsewhere();
            vec![Layer::of_network(path, network, &mut reading)?]
        }
        _ if super::recognise::map_file(bytes).is_none() => {
            return Err(InputError::new(path, "its content is not of this format").into());
        }
        _ => reading.file(path, bytes, Content::Streets)?,
    };
    let points = reading.points(&others)?;
    with_points(format, streets, points, reading)
}

/// Refuses the options of a map, for a network that is none.
pub(super) fn refuse_options(options: &ReadOptions) -> Result<()> {
    let cause = "it is for a map, whose points are snapped to its streets";
    options.first_for_a_map().map_or(Ok(()), |flag| Err(Error::invalid(flag, cause)))
}

/// The same for a graph with no points, which still has a coordinate system and filters.
pub(super) fn refuse_options_of_points(options: &ReadOptions) -> Result<()> {
    let rest = MapOptions { crs: None, filters: Vec::new(), ..options.map.clone() };
    refuse_options(&ReadOptions { map: rest, ..options.clone() })
}

/// The network of some layers, of which the first has the streets, and of the points in `others`.
pub(super) fn with_points(
    format: NetworkFormat,
    mut layers: Vec<Layer>,
    others: Vec<Layer>,
    mut reading: Reading<'_>,
) -> Result<Network> {
    layers.extend(others);
    reading.confirm_filters()?;
    if layers.iter().all(|layer| layer.lines.is_empty()) {
        if !reading.options.map.filters.is_empty() {
            return Err(Error::invalid("--where", "no line passes it"));
        }
        return Err(InputError::new(&layers[0].path, NO_STREETS).into());
    }
    let (options, is_osm) = (reading.options, layers[0].is_osm());
    let (crs, ruler) = align(&mut layers, &mut reading)?;
    let attribution = layers.iter().find_map(|layer| layer.attribution);
    let mut plan = StreetPlan::new(&mut layers, &ruler, &mut reading)?;
    let mut points = Points::join(layers, &mut plan, &ruler, &mut reading)?;
    reading.draft.geometry.geographic = crs.is_geographic;
    reading.draft.survey = Some(Survey { crs, unit: ruler.unit(), attribution, ..Survey::default() });
    let nodes = plan.add_to(&mut reading.draft, &points, &ruler)?;
    points.add_to(&mut reading.draft, &nodes, &plan)?;
    drop((plan, nodes));

    let Reading { draft, attributes, .. } = reading;
    let mut network = draft.finish(format, points.first.unwrap_or_default(), options)?;
    let places = network.problem.scale.length;
    let survey = network.problem.survey_mut();
    for customer in survey.customers.iter_mut().flatten() {
        let drop = crate::model::Decimal::new(customer.drop.0, LENGTH_PLACES).rounded(places);
        customer.drop = Length(drop.units(places).ok_or(Error::Overflow("a drop"))?);
    }
    survey.attributes = attributes;
    if is_osm && network.centre_assumed {
        network.problem.parameters.centre = best_centre(&network.problem)?;
    }
    network.notes.extend(points.island_note(&network.problem, options));
    network.notes.extend(attribution.map(|credit| format!("map data {credit}; what you publish from it must say so")));
    Ok(Network { aliases: points.aliases, ..network })
}
