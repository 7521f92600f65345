//! Street-like networks: crossings on a bent, jittered grid, joined by streets that never cross.

use fastrand::Rng;

use super::GenerateOptions;
use crate::model::{Arc, Cost, Demand, Node, Parameters, Point, Problem, Tariff};
use crate::support::sets::Sets;

/// The side of a block, in metres.
const BLOCK: f64 = 100.0;
/// How far a crossing strays from the grid, in blocks. Up to a quarter, every block stays convex.
const JITTER: f64 = 0.22;
/// Every so many rows and columns is an avenue, whose streets are the last to be left out.
const AVENUE_SPACING: usize = 8;
/// The width of a district, in blocks.
const DISTRICT: f64 = 24.0;

/// Nodes numbered row by row; the last row may be short.
#[derive(Clone, Copy)]
struct Grid {
    nodes: usize,
    width: usize,
}

impl Grid {
    fn new(nodes: usize) -> Self {
        Self { nodes, width: (nodes - 1).isqrt() + 1 }
    }

    fn column_and_row(self, node: usize) -> (usize, usize) {
        (node % self.width, node / self.width)
    }

    /// The nodes to the east, north and north-east, where they exist.
    fn neighbours(self, node: usize) -> [Option<usize>; 3] {
        let inside = node % self.width + 1 < self.width;
        [inside.then_some(node + 1), Some(node + self.width), inside.then_some(node + self.width + 1)]
            .map(|far| far.filter(|&far| far < self.nodes))
    }
}

/// Every side of every block, and one diagonal of each.
pub(super) fn most_arcs(nodes: usize) -> usize {
    let grid = Grid::new(nodes);
    (0..nodes).map(|node| grid.neighbours(node).iter().flatten().count()).sum()
}

pub(super) fn network(options: &GenerateOptions) -> Problem {
    let mut rng = Rng::with_seed(options.seed.into());
    let grid = Grid::new(options.nodes);
    let points: Vec<Point> = (0..grid.nodes).map(|node| crossing(grid, node, &mut rng)).collect();
    let mut ends = choose_streets(grid, options.arcs, &mut rng);
    ends.sort_unstable();
    let arcs = ends.into_iter().map(|(from, to)| Arc::straight(&points, from as usize, to as usize)).collect();
    // Prices under which a concentrator pays for a district.
    let parameters = Parameters {
        max_concentrators: options.demands.div_ceil(20),
        centre: Node::default(),
        local: Tariff { fixed: 10, variable: 5 },
        interconnect: Tariff { fixed: 10, variable: 1 },
        site_cost: Cost(50_000),
        ..Parameters::default()
    };
    Problem::new(parameters, place_demands(grid, options.demands, &mut rng), arcs).at_points(points)
}

fn crossing(grid: Grid, node: usize, rng: &mut Rng) -> Point {
    let (column, row) = grid.column_and_row(node);
    let mut stray = |index: usize| index as f64 + JITTER * (2.0 * rng.f64() - 1.0);
    let (across, up) = (stray(column), stray(row));
    let metres = |along: f64, other: f64| (BLOCK * (along + 2.0 + 1.5 * libm::sin(other / 9.0))).round();
    Point { x: metres(across, up), y: metres(up, across) }
}

/// A spanning tree and further streets, `count` in all: avenues first, then other sides of blocks, then diagonals.
fn choose_streets(grid: Grid, count: usize, rng: &mut Rng) -> Vec<(u32, u32)> {
    let mut candidates = Vec::new();
    for node in 0..grid.nodes {
        let (column, row) = grid.column_and_row(node);
        let [east, north, north_east] = grid.neighbours(node);
        let class = |line: usize| u32::from(!line.is_multiple_of(AVENUE_SPACING));
        let diagonal = north_east.map(|far| if rng.bool() { (node, far) } else { (node + 1, far - 1) });
        let sides = [(class(row), east.map(|far| (node, far))), (class(column), north.map(|far| (node, far)))];
        for (class, ends) in sides.into_iter().chain([(2, diagonal)]) {
            candidates.extend(ends.map(|(from, to)| (class << 30 | rng.u32(..1 << 30), from as u32, to as u32)));
        }
    }
    candidates.sort_unstable();
    let mut pieces = Sets::new(grid.nodes);
    let mut spare = count - (grid.nodes - 1);
    let mut keep = |&(from, to): &(u32, u32)| {
        let joins_two = pieces.join(from, to);
        let closes_a_block = !joins_two && spare > 0;
        spare -= usize::from(closes_a_block);
        joins_two || closes_a_block
    };
    candidates.into_iter().map(|(_, from, to)| (from, to)).filter(|ends| keep(ends)).collect()
}

/// A weighted sample without replacement: each node waits an exponential time, shorter where the town is dense.
fn place_demands(grid: Grid, count: usize, rng: &mut Rng) -> Vec<Demand> {
    let side = (grid.width as f64 / DISTRICT) as usize + 2;
    let districts: Vec<f64> = (0..side * side).map(|_| rng.f64()).collect();
    let density = |node: usize| {
        let (column, row) = grid.column_and_row(node);
        let (x, y) = (column as f64 / DISTRICT, row as f64 / DISTRICT);
        let blend = |corner: usize| districts[corner] + x.fract() * (districts[corner + 1] - districts[corner]);
        let corner = y as usize * side + x as usize;
        let level = blend(corner) + y.fract() * (blend(corner + side) - blend(corner));
        0.05 + level * level * level
    };
    let mut waits: Vec<(f64, usize)> =
        (0..grid.nodes).map(|node| (-libm::log(1.0 - rng.f64()) / density(node), node)).collect();
    if count < waits.len() {
        waits.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    let mut demands = vec![Demand(0); grid.nodes];
    waits[..count].iter().for_each(|&(_, node)| demands[node] = Demand(1));
    demands
}
