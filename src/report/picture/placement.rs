//! Where each node goes: at its coordinates, or else where the streets' lengths put it.

use std::collections::VecDeque;

use super::position::{Bounds, Position, scattered};
use super::stress;
use crate::graph::{Streets, pieces};
use crate::model::{Arc, Length, Node, Point, Problem};

/// The metres in a degree of latitude, near enough for a drawing.
const DEGREE: f64 = 111_195.0;
const SMOOTHING_ROUNDS: usize = 50;
/// The mean street, in spacings between nodes, above which a diagram is a tangle. On a map it is near 1.
const TANGLED: f64 = 1.6;

/// What the positions stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Coordinates,
    /// They are made up, from the lengths of the streets.
    Streets,
    /// They are made up so that the designs cross themselves little, because no drawing untangles the streets.
    Designs,
}

pub(super) struct Placement {
    pub(super) positions: Vec<Position>,
    pub(super) basis: Basis,
}

impl Placement {
    /// `links` are those of the designs to be drawn.
    pub(super) fn new(problem: &Problem, links: &[Arc]) -> Self {
        let streets = Streets::of(problem);
        let known = projected(problem);
        let [width, height] = Bounds::of(known.iter().flatten()).size();
        if width > 0.0 || height > 0.0 {
            return Self { positions: completed(known, &streets), basis: Basis::Coordinates };
        }
        let positions = schematic(&problem.arcs, &streets);
        if links.is_empty() || !is_tangled(&problem.arcs, &positions) {
            return Self { positions, basis: Basis::Streets };
        }
        let forest = grown(links, &streets);
        Self { positions: schematic(&forest, &Streets::new(problem.node_count(), &forest)), basis: Basis::Designs }
    }
}

fn is_tangled(arcs: &[Arc], positions: &[Position]) -> bool {
    let [width, height] = Bounds::of(positions).size();
    let drawn = |arc: &Arc| {
        let [across, down] = Bounds::of([&positions[arc.from.index()], &positions[arc.to.index()]]).size();
        (across * across + down * down).sqrt()
    };
    let spacing = width.max(height) / (positions.len() as f64).sqrt();
    arcs.iter().map(drawn).sum::<f64>() > TANGLED * spacing * arcs.len() as f64
}

/// The links, and for every other node one street on its way to them. The links get the more room.
fn grown(links: &[Arc], streets: &Streets<'_>) -> Vec<Arc> {
    let mut forest: Vec<Arc> = links.iter().map(|link| Arc::new(link.from, link.to, Length(4))).collect();
    let mut is_joined = vec![false; streets.node_count()];
    let mut join = |node: Node| !std::mem::replace(&mut is_joined[node.index()], true);
    let ends = links.iter().flat_map(|link| [link.from, link.to]).filter(|&end| join(end));
    let mut queue: VecDeque<_> = ends.map(|node| (node, streets.around(node))).collect();
    // One street a turn, so that no node gathers all the rest.
    while let Some((node, mut around)) = queue.pop_front() {
        if let Some((far, _)) = around.find(|&(far, _)| join(far)) {
            forest.push(Arc::new(node, far, Length(1)));
            queue.extend([(node, around), (far, streets.around(far))]);
        }
    }
    forest
}

/// From coordinates to positions, with north up. Longitudes shrink with the latitude, and carry on across the 180th
/// meridian.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    /// A longitude on the map, and how much a degree of it shrinks there; `None` in a plane.
    meridian: Option<(f64, f64)>,
}

impl Projection {
    pub(super) fn new(problem: &Problem) -> Self {
        let origin = problem
            .geometry
            .points
            .iter()
            .flatten()
            .find(|point| is_finite(point))
            .filter(|_| problem.geometry.geographic);
        Self { meridian: origin.map(|origin| (origin.x, libm::cos(origin.y.to_radians()).max(0.01))) }
    }

    pub(super) fn place(self, point: Point) -> Position {
        let east = |(origin, shrink): (f64, f64)| ((point.x - origin + 180.0).rem_euclid(360.0) - 180.0) * shrink;
        [self.meridian.map_or(point.x, east), -point.y]
    }
}

fn is_finite(point: &Point) -> bool {
    (point.x + point.y).is_finite()
}

fn projected(problem: &Problem) -> Vec<Option<Position>> {
    let projection = Projection::new(problem);
    problem.geometry.points.iter().map(|point| point.filter(is_finite).map(|point| projection.place(point))).collect()
}

/// Puts each node without coordinates among its neighbours, or under the map if no street leads there.
fn completed(known: Vec<Option<Position>>, streets: &Streets<'_>) -> Vec<Position> {
    let bounds = Bounds::of(known.iter().flatten());
    let [width, height] = bounds.size();
    let step = width.max(height) / (known.len() as f64).sqrt().max(4.0) / 2.0;
    let offset = |node: usize, [x, y]: Position| [x + step * scattered(node)[0], y + step * scattered(node)[1]];

    let mut order: Vec<usize> = (0..known.len()).filter(|&node| known[node].is_some()).collect();
    let (given, mut placed, mut next) = (order.len(), known, 0);
    while let Some(&node) = order.get(next) {
        for (far, _) in streets.around(Node::from_index(node)) {
            if placed[far.index()].is_none() {
                placed[far.index()] = placed[node];
                order.push(far.index());
            }
        }
        next += 1;
    }
    let below = |node: usize| offset(node, [bounds.low[0] + width * (scattered(node)[1] + 0.5), bounds.high[1] + step]);
    let mut positions: Vec<Position> = (0..).zip(placed).map(|(node, at)| at.unwrap_or_else(|| below(node))).collect();
    for _ in 0..SMOOTHING_ROUNDS {
        for &node in &order[given..] {
            let around = streets.around(Node::from_index(node)).map(|(far, _)| positions[far.index()]);
            let [x, y, count] = around.fold([0.0; 3], |[x, y, count], at| [x + at[0], y + at[1], count + 1.0]);
            positions[node] = [x / count, y / count];
        }
    }
    order[given..].iter().for_each(|&node| positions[node] = offset(node, positions[node]));
    positions
}

/// Lays out each connected piece alone, in units of the median street, and sets the pieces in rows.
fn schematic(arcs: &[Arc], streets: &Streets<'_>) -> Vec<Position> {
    let mut lengths: Vec<i64> = arcs.iter().map(|arc| arc.length.0).filter(|&length| length > 0).collect();
    let middle = lengths.len() / 2;
    let median = if lengths.is_empty() { 1 } else { *lengths.select_nth_unstable(middle).1 };
    // Lengths are evened out, because a few very long streets would squeeze the rest into a knot.
    let drawn_length = |length: i64| (length as f64 / median as f64).sqrt().clamp(0.5, 2.0) as f32;

    let pieces = pieces(streets);
    let mut place_in_piece = vec![0; streets.node_count()];
    pieces.iter().flat_map(|piece| (0..).zip(piece)).for_each(|(place, node)| place_in_piece[node.index()] = place);
    let mut positions = vec![[0.0; 2]; streets.node_count()];
    let mut row_width = 1.5 * (pieces.len() as f64).sqrt();
    let (mut corner, mut row_height) = ([0.0; 2], 0.0_f64);
    for piece in &pieces {
        let neighbours = |&node: &Node| {
            streets.around(node).map(|(far, arc)| (place_in_piece[far.index()], drawn_length(arc.length.0))).collect()
        };
        let drawn = stress::positions(&piece.iter().map(neighbours).collect::<Vec<_>>());
        let bounds = Bounds::of(&drawn);
        let [width, height] = bounds.size();
        row_width = row_width.max(width);
        if corner[0] + width > row_width {
            (corner, row_height) = ([0.0, corner[1] + row_height + 1.0], 0.0);
        }
        for (node, at) in piece.iter().zip(drawn) {
            positions[node.index()] = [0, 1].map(|axis| at[axis] - bounds.low[axis] + corner[axis]);
        }
        corner[0] += width + 1.0;
        row_height = row_height.max(height);
    }
    positions
}

/// The unit of the lengths of a map, and how many of them make a unit of position before it is fitted to the page.
pub(super) fn unit_of(problem: &Problem) -> Option<(&'static str, f64)> {
    if problem.geometry.geographic {
        return Some(("m", DEGREE));
    }
    let survey = problem.survey().filter(|survey| survey.unit.is_some() || survey.customers.is_some())?;
    // A projection that distorts was measured on the ellipsoid, so the arcs tell its scale best.
    let (mut drawn, mut stated) = (0.0, 0.0);
    for (index, arc) in problem.arcs.iter().enumerate().take(1000) {
        drawn += problem.shape(index, arc.from)?.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
        stated += problem.scale.show_length(arc.length).to_f64();
    }
    Some((survey.unit.unwrap_or("units"), stated / drawn)).filter(|(_, ratio)| ratio.is_normal())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Demand, Parameters, Point};

    fn network(count: usize, arcs: impl IntoIterator<Item = (usize, usize, i64)>) -> Problem {
        let arc = |(a, b, length)| Arc::new(Node::from_index(a), Node::from_index(b), Length(length));
        Problem::new(Parameters::default(), vec![Demand(0); count], arcs.into_iter().map(arc).collect())
    }

    fn apart(placement: &Placement, a: usize, b: usize) -> f64 {
        let [width, height] = Bounds::of([&placement.positions[a], &placement.positions[b]]).size();
        width.hypot(height)
    }

    #[test]
    fn a_grid_comes_out_as_a_grid() {
        let side = 30;
        let across = (0..side * side).filter(|node| node % side != 0).map(|node| (node - 1, node, 7));
        let problem = network(side * side, across.chain((side..side * side).map(|node| (node - side, node, 7))));
        let placement = Placement::new(&problem, &[]);
        assert!(problem.arcs.iter().all(|arc| (0.7..1.6).contains(&apart(
            &placement,
            arc.from.index(),
            arc.to.index()
        ))));
        assert!((apart(&placement, 0, side * side - 1) / apart(&placement, 0, side - 1) - 2_f64.sqrt()).abs() < 0.1);
    }

    #[test]
    fn no_two_nodes_of_an_awkward_network_share_a_spot() {
        let mut partly_placed = network(6, [(0, 1, 1), (1, 2, 1), (1, 3, 1)]);
        partly_placed.geometry.points = vec![None; 6];
        partly_placed.geometry.points[0] = Some(Point { x: 0.0, y: 0.0 });
        partly_placed.geometry.points[2] = Some(Point { x: 4.0, y: 0.0 });
        for problem in [
            network(9, (1..9).map(|leaf| (0, leaf, 0))),
            network(8, [(0, 0, 3), (1, 2, i64::MAX), (1, 2, 1), (3, 4, 1), (4, 5, 1)]),
            partly_placed,
        ] {
            let placement = Placement::new(&problem, &[]);
            let mut pairs = (0..problem.node_count()).flat_map(|a| (0..a).map(move |b| (a, b)));
            assert!(pairs.all(|(a, b)| apart(&placement, a, b) > 0.01), "{:?}", placement.positions);
        }
    }
}
