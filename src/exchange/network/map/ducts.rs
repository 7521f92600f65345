//! A user's own ducts, added to the streets of an OpenStreetMap extract.

use crate::Result;
use crate::gis::geometry::Ruler;
use crate::gis::layers::{Layer, Line, Reading};
use crate::gis::streets::{Junctions, StreetMap};
use crate::message::{Note, Setting, message};
use crate::model::{Decimal, Point};
use crate::support::wording::counted;

pub(super) fn is_duct(line: &Line) -> bool {
    line.duct != Decimal::default()
}

/// Each corner of a duct joins the nearest street within `tolerance`. Ducts meet each other at shared corners.
pub(super) fn add_ducts(
    (map, lines): (&mut StreetMap, &mut Vec<Line>),
    layers: &[Layer],
    (ruler, tolerance): (&Ruler, f64),
    reading: &mut Reading<'_>,
) -> Result<()> {
    let drawn =
        layers.iter().flat_map(|layer| layer.lines.iter().enumerate().map(|(at, it)| (it, layer.shapes.get(at))));
    let ducts: Vec<(&Line, &[Point])> = drawn.filter(|(line, _)| is_duct(line)).collect();
    let corners: Vec<_> = ducts.iter().flat_map(|duct| duct.1).map(|&corner| (corner, tolerance)).collect();
    let (all_joins, mut junctions) = (map.join_to_streets(ruler, &corners, &[], None)?, Junctions::default());
    let (mut joins, mut loose) = (&all_joins[..], Vec::new());
    for &(line, shape) in &ducts {
        let own;
        (own, joins) = joins.split_at(shape.len());
        let vertices =
            shape.iter().zip(own).map(|(&at, join)| join.vertex.map_or_else(|| junctions.vertex_at(at, map), Ok));
        let vertices = vertices.collect::<Result<Vec<_>>>()?;
        vertices.windows(2).try_for_each(|ends| map.add_segment([ends[0], ends[1]], lines.len() as u32))?;
        lines.push(line.clone());
        if own.iter().filter(|join| join.vertex.is_some()).count() < 2 {
            loose.extend([own.first(), own.last()].into_iter().flatten().map(|join| join.distance).reduce(f64::max));
        }
    }
    reading.findings.correct(format!("{} added to the streets", counted(ducts.len(), "duct")));
    reading.findings.add_notes(loose.iter().copied().reduce(f64::max).map(|widest| {
        let enough = Setting::JOIN_WITHIN.number(format!("{:.2}", widest + 0.01));
        let count = counted(loose.len(), "duct");
        Note::warning(message!["the streets are met in fewer than two places by {count}; ", enough, " joins both ends"])
    }));
    Ok(())
}
