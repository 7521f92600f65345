//! The thesis's random networks, draw for draw (section 4.3).

use rustc_hash::FxHashSet;

use crate::model::{Arc, Demand, Parameters, Point, Problem, Tariff};
use crate::thesis::urand::{MAX_SEED, Urand};
use crate::{Error, Result};

/// URAND has 24 bits, so beyond some millions of nodes there are nodes that it never draws.
const MAX_NODES: usize = 1_000_000;
/// Few enough that drawing pairs until a new one turns up ends quickly, even for a complete graph.
const MAX_ARCS: usize = 5_000_000;

struct Draws {
    urand: Urand,
    nodes: usize,
}

impl Draws {
    fn coordinate(&mut self) -> f64 {
        self.urand.draw() * self.nodes as f64
    }

    /// The index of the first node drawn that `wanted` accepts.
    fn node(&mut self, wanted: impl Fn(usize) -> bool) -> usize {
        loop {
            match (self.coordinate().round() as usize).checked_sub(1) {
                Some(index) if wanted(index) => return index,
                _ => {}
            }
        }
    }
}

/// A network with the prices of the tables' test 4, and no centre chosen. The counts must allow a connected one.
pub(crate) fn network(nodes: usize, arcs: usize, demand_count: usize, seed: u32) -> Result<Problem> {
    for (what, value, limit) in [("nodes", nodes, MAX_NODES), ("arcs", arcs, MAX_ARCS)] {
        let reason = "URAND is too coarse to draw more; the kind `streets` goes further";
        Error::unless_within(what, value as u64, limit as u64, reason)?;
    }
    if seed > MAX_SEED {
        return Err(Error::invalid("seed", format!("{seed} is more than URAND's largest, {MAX_SEED}")));
    }
    let mut draws = Draws { urand: Urand::new(seed), nodes };
    let mut demands = vec![Demand(0); nodes];
    for _ in 0..demand_count {
        let node = draws.node(|node| demands[node].0 == 0);
        demands[node] = Demand(1);
    }
    let points: Vec<Point> = demands.iter().map(|_| Point { x: draws.coordinate(), y: draws.coordinate() }).collect();
    let mut ends = spanning_path(&mut draws);
    add_further_arcs(&mut draws, &mut ends, arcs);
    let arcs = ends.into_iter().map(|(from, to)| Arc::straight(&points, from, to)).collect();
    let parameters = Parameters {
        max_concentrators: demand_count,
        local: Tariff { fixed: 1, variable: 20 },
        interconnect: Tariff { fixed: 1, variable: 10 },
        ..Parameters::default()
    };
    Ok(Problem::new(parameters, demands, arcs).at_points(points))
}

fn spanning_path(draws: &mut Draws) -> Vec<(usize, usize)> {
    let count = draws.nodes;
    let mut on_path = vec![false; count];
    let mut last = draws.node(|_| true);
    let extend = |_| {
        on_path[last] = true;
        let next = draws.node(|node| !on_path[node]);
        (std::mem::replace(&mut last, next), next)
    };
    (1..count).map(extend).collect()
}

fn add_further_arcs(draws: &mut Draws, ends: &mut Vec<(usize, usize)>, count: usize) {
    let unordered = |a: usize, b: usize| (a.min(b) as u32, a.max(b) as u32);
    let mut existing: FxHashSet<_> = ends.iter().map(|&(from, to)| unordered(from, to)).collect();
    while ends.len() < count {
        let from = draws.node(|_| true);
        let to = draws.node(|node| node != from);
        if existing.insert(unordered(from, to)) {
            ends.push((from, to));
        }
    }
}
