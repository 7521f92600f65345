//! Circular arcs as short straight pieces.

use std::f64::consts::TAU;

use super::shape::Position;
use crate::model::Point;

/// Pieces of this angle are shorter than their arc by two parts in ten thousand.
const STEP: f64 = TAU / 90.0;

/// The line through a string of arcs, each of which has a start, a point on the way and an end. It keeps all of those.
pub(crate) fn straightened(controls: &[Position]) -> Result<Vec<Position>, String> {
    let Some(&first) = controls.first() else { return Ok(Vec::new()) };
    if controls.len() < 3 || controls.len().is_multiple_of(2) {
        return Err("a string of arcs needs an odd number of positions, and at least three".into());
    }
    let mut line = vec![first];
    for arc in controls.windows(3).step_by(2) {
        let circle = circle([arc[0].point, arc[1].point, arc[2].point]);
        for half in arc.windows(2) {
            line.extend(circle.into_iter().flat_map(|(centre, sense)| between(half[0], half[1], centre, sense)));
            line.push(half[1]);
        }
    }
    Ok(line)
}

/// The centre, and 1 for anticlockwise or -1 for clockwise; `None` if the points are in a line.
fn circle([start, middle, end]: [Point; 3]) -> Option<(Point, f64)> {
    if start == end {
        return (start != middle).then(|| (start.towards(middle, 0.5), 1.0));
    }
    let [b, c] = [middle, end].map(|point| Point { x: point.x - start.x, y: point.y - start.y });
    let (cross, [bb, cc]) = (b.x * c.y - b.y * c.x, [b, c].map(|point| point.x * point.x + point.y * point.y));
    let (x, y) = ((c.y * bb - b.y * cc) / (2.0 * cross), (b.x * cc - c.x * bb) / (2.0 * cross));
    (cross.abs() > 1e-9 * bb.max(cc)).then(|| (Point { x: start.x + x, y: start.y + y }, cross.signum()))
}

/// The positions strictly between two on a circle.
fn between(from: Position, to: Position, centre: Point, sense: f64) -> impl Iterator<Item = Position> {
    let bearing = |point: Point| libm::atan2(point.y - centre.y, point.x - centre.x);
    let (start, radius) = (bearing(from.point), centre.distance(from.point));
    let sweep = (sense * (bearing(to.point) - start)).rem_euclid(TAU);
    let pieces = (sweep / STEP).ceil();
    (1..pieces as u32).map(move |piece| {
        let share = f64::from(piece) / pieces;
        let (sin, cos) = libm::sincos(start + sense * sweep * share);
        let height = from.height.zip(to.height).map(|(from, to)| from + share * (to - from));
        Position::new(centre.x + radius * cos, centre.y + radius * sin, height)
    })
}
