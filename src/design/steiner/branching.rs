//! Branch and bound, twice over: by ascents, which are quick, and by the relaxation, which is strong.
//!
//! Either search alone is a proof. They share the best tree, and take turns by counted work.

use super::graph::Graph;
use super::search::Search;
use super::subproblem::Subproblem;
use super::tuning::{MOST_FAVOUR, MOST_OPEN_BYTES};

/// Finds a tree of a graph that has one and has no free edges, and returns a bound on all.
pub(super) fn solve(search: &mut Search<'_>, graph: Graph) -> i64 {
    let mut root = Subproblem::new(graph, search.is_outermost());
    if !root.prepare(search) {
        return search.best.cost;
    }
    if search.must_stop() {
        return root.bound.min(search.best.cost);
    }
    let mut frontiers = [root.relaxed(), root].map(|root| Frontier { open: vec![(root, 0)], work: 0 });
    loop {
        let bounds = frontiers.each_mut().map(|frontier| frontier.bound(search.best.cost));
        let bound = bounds[0].max(bounds[1]);
        search.announce(bound);
        if bound >= search.best.cost || search.must_stop() {
            return bound;
        }
        // The nearer a search is to its proof, the larger its share of the work.
        let debt = |which: usize| {
            let gap = (search.best.cost - bounds[which]).min((search.best.cost - bound).saturating_mul(MOST_FAVOUR));
            u128::from(frontiers[which].work) * gap as u128
        };
        frontiers[usize::from(debt(1) < debt(0))].advance(search);
    }
}

/// Subproblems that together hold every tree that beats the best, each with its memory.
struct Frontier {
    open: Vec<(Subproblem, usize)>,
    work: u64,
}

impl Frontier {
    fn bound(&mut self, ceiling: i64) -> i64 {
        self.open.retain(|(it, _)| it.bound < ceiling);
        self.open.iter().map(|(it, _)| it.bound).fold(ceiling, i64::min)
    }

    /// Gives the most urgent subproblem a round, or splits it.
    fn advance(&mut self, search: &mut Search<'_>) {
        let is_crowded = self.open.iter().map(|(_, memory)| memory).sum::<usize>() > MOST_OPEN_BYTES;
        let urgency = |it: &Subproblem| (if is_crowded { it.depth } else { 0 }, -it.bound);
        let Some(next) = (0..self.open.len()).max_by_key(|&at| urgency(&self.open[at].0)) else { return };
        let (mut subproblem, before) = (self.open.remove(next).0, search.work);
        let rest = if subproblem.has_stalled() {
            subproblem.split(search)
        } else {
            subproblem.round(search).then_some(subproblem).into_iter().collect()
        };
        for subproblem in rest {
            let memory = subproblem.memory();
            self.open.push((subproblem, memory));
        }
        self.work += search.work - before;
    }
}
