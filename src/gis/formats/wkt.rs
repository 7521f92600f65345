//! Geometries as well-known text.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use crate::gis::geometry::Shape;
use crate::model::Point;
use crate::support::wording::quoted;

/// Collections are parsed by recursion.
const MOST_COLLECTIONS: usize = 16;

/// A shape, and the code of its coordinate system if it starts as PostGIS writes it. An empty cell has no shape.
pub(crate) fn parse(text: &str) -> Result<(Shape, Option<u32>), String> {
    let prefixed = text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    let (srid, text) =
        prefixed.map_or((None, text), |(code, rest)| (code.parse().ok().filter(|&code| code != 0), rest));
    let mut shape = Shape::default();
    if !text.is_empty() {
        let invalid = |cause: &str| format!("{} is not valid WKT: {cause}", quoted(text));
        if text.matches(['g', 'G']).count() > MOST_COLLECTIONS
            && text.to_ascii_uppercase().matches("COLLECTION").count() > MOST_COLLECTIONS
        {
            return Err(invalid("its collections nest too deeply"));
        }
        if text.matches('(').count() != text.matches(')').count() {
            return Err(invalid("it is cut short, as spreadsheets do with long cells"));
        }
        add(&mut shape, &text.parse().map_err(invalid)?)?;
    }
    Ok((shape, srid))
}

/// The points of a geometry that is one line; none for an empty cell.
pub(crate) fn single_line(text: &str) -> Result<Vec<Point>, String> {
    let (shape, _) = parse(text)?;
    shape.validate()?;
    shape.into_line().ok_or_else(|| format!("{} is not one line", quoted(text)))
}

fn add(shape: &mut Shape, geometry: &Wkt<f64>) -> Result<(), String> {
    let point = |coord: &Coord<f64>| Point { x: coord.x, y: coord.y };
    let points = |line: &LineString<f64>| line.coords().iter().map(point).collect::<Vec<_>>();
    let add_line = |shape: &mut Shape, line: &LineString<f64>| {
        if line.coords().is_empty() { Ok(()) } else { shape.add_line(points(line)) }
    };
    let add_polygon = |shape: &mut Shape, polygon: &Polygon<f64>| {
        polygon.rings().iter().enumerate().for_each(|(at, ring)| shape.add_ring(&points(ring), at > 0));
    };
    match geometry {
        Wkt::Point(one) => shape.points.extend(one.coord().map(point)),
        Wkt::MultiPoint(all) => shape.points.extend(all.points().iter().filter_map(|one| one.coord().map(point))),
        Wkt::LineString(line) => add_line(shape, line)?,
        Wkt::MultiLineString(all) => all.line_strings().iter().try_for_each(|line| add_line(shape, line))?,
        Wkt::Polygon(polygon) => add_polygon(shape, polygon),
        Wkt::MultiPolygon(all) => all.polygons().iter().for_each(|polygon| add_polygon(shape, polygon)),
        Wkt::GeometryCollection(all) => all.geometries().iter().try_for_each(|part| add(shape, part))?,
    }
    Ok(())
}
