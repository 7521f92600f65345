//! The kinds of geometry that well-known text and well-known binary share, and how their parts make a shape.

use crate::gis::geometry::{Position, Shape, straightened};

/// Collections are read by recursion.
pub(super) const MOST_NESTING: usize = 16;
pub(super) const TOO_DEEP: &str = "its collections nest too deeply";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Point,
    Line,
    Arcs,
    /// Lines and strings of arcs, end to end.
    Compound,
    /// Its rings are plain lists of positions.
    Polygon,
    /// Its rings are geometries.
    CurvePolygon,
    Collection,
}

/// Each name with its number in well-known binary, its kind, and the kind of a part that does not state its own.
pub(super) const KINDS: [(&str, u32, Kind, Kind); 13] = [
    ("POINT", 1, Kind::Point, Kind::Point),
    ("LINESTRING", 2, Kind::Line, Kind::Line),
    ("POLYGON", 3, Kind::Polygon, Kind::Line),
    ("MULTIPOINT", 4, Kind::Collection, Kind::Point),
    ("MULTILINESTRING", 5, Kind::Collection, Kind::Line),
    ("MULTIPOLYGON", 6, Kind::Collection, Kind::Polygon),
    ("GEOMETRYCOLLECTION", 7, Kind::Collection, Kind::Collection),
    ("CIRCULARSTRING", 8, Kind::Arcs, Kind::Line),
    ("COMPOUNDCURVE", 9, Kind::Compound, Kind::Line),
    ("CURVEPOLYGON", 10, Kind::CurvePolygon, Kind::Line),
    ("MULTICURVE", 11, Kind::Collection, Kind::Line),
    ("MULTISURFACE", 12, Kind::Collection, Kind::Polygon),
    ("TRIANGLE", 17, Kind::Polygon, Kind::Line),
];

pub(super) enum Part {
    Point(Position),
    Line(Vec<Position>),
    Polygon(Vec<Vec<Position>>),
}

/// The parts of a point, a line or a string of arcs.
pub(super) fn of_positions(kind: Kind, positions: Vec<Position>) -> Result<Vec<Part>, String> {
    match (kind, &positions[..]) {
        (_, []) => Ok(Vec::new()),
        (Kind::Point, &[only]) => Ok(vec![Part::Point(only)]),
        (Kind::Point, _) => Err("a point has one position".into()),
        (Kind::Arcs, _) => Ok(vec![Part::Line(straightened(&positions)?)]),
        _ => Ok(vec![Part::Line(positions)]),
    }
}

/// The parts of any other geometry, from those of its members.
pub(super) fn of_members(kind: Kind, members: Vec<Part>) -> Result<Vec<Part>, String> {
    if kind == Kind::Collection || members.is_empty() {
        return Ok(members);
    }
    let line = |member| if let Part::Line(line) = member { Ok(line) } else { Err("a curve's parts must be lines") };
    let lines = members.into_iter().map(line).collect::<Result<Vec<_>, _>>()?;
    if kind != Kind::Compound {
        return Ok(vec![Part::Polygon(lines)]);
    }
    let mut whole = lines.concat();
    whole.dedup_by_key(|position| position.point);
    Ok(vec![Part::Line(whole)])
}

pub(super) fn shape(parts: Vec<Part>) -> Result<Shape, String> {
    let mut shape = Shape::default();
    for part in parts {
        match part {
            Part::Point(position) => shape.points.push(position.point),
            Part::Line(line) => shape.add_line(&line)?,
            Part::Polygon(rings) => shape.add_polygon(&rings),
        }
    }
    Ok(shape)
}
