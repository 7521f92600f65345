//! The plain Steiner tree: one layer, and no cost for flow. Far stronger reductions hold here than in general.
//!
//! `docs/model.md` proves them, under "Steiner trees".

mod ascent;
mod blocks;
mod branching;
mod cut;
mod degree;
mod distance;
mod exclusion;
mod graph;
mod heuristic;
mod improve;
mod inclusion;
mod nearest;
mod prizes;
mod reduce;
mod relaxation;
mod search;
mod separation;
mod subproblem;
#[cfg(test)]
mod tests;
mod tuning;

use self::graph::{FAR, Graph, Tree};
pub(super) use self::prizes::PrizeCollecting;
use super::shared::SearchResult;
use crate::Result;
use crate::graph::{Streets, feasible_nodes};
use crate::limits::Watch;
use crate::model::{self, Design, Link, Node, Problem, Rule};

/// A problem that asks for a Steiner tree.
pub(super) struct Steiner<'a> {
    problem: &'a Problem,
    /// It numbers the nodes as the problem does.
    streets: Graph,
}

impl<'a> Steiner<'a> {
    /// `None` if the problem is of another kind, or its costs leave too little room for sums.
    pub fn of(problem: &'a Problem) -> Result<Option<Self>> {
        let given = &problem.parameters;
        let cost = |arc: &model::Arc| given.local.fixed.saturating_mul(arc.unpaid_length().0);
        let is_plain = given.max_concentrators == 0 && given.local.variable == 0;
        let is_plain = is_plain && !problem.has(Rule::Centres) && !problem.has(Rule::Revenue);
        if !is_plain || problem.arcs.iter().map(cost).fold(0, i64::saturating_add) >= FAR {
            return Ok(None);
        }
        feasible_nodes(problem, &Streets::of(problem))?;
        let terminal = problem.nodes().map(|node| node == given.centre || problem.demands[node.index()].0 > 0);
        let edges = problem.arcs.iter().map(|arc| ([arc.from, arc.to].map(|end| end.index() as u32), cost(arc)));
        Ok(Some(Self { problem, streets: Graph::new(terminal.collect(), edges) }))
    }

    /// Stops after about as much work as the plain search does in `max_rounds`.
    pub fn solve(&self, watch: &Watch, max_rounds: u64) -> SearchResult {
        let (best, cost, bound, effort) =
            branching::search(&self.streets, 0, watch, max_rounds, |tree| (tree.cost, tree));
        SearchResult { design: self.design(&best), cost, bound, effort }
    }

    fn design(&self, tree: &Tree) -> Design {
        let centre = self.problem.parameters.centre;
        let (parents, order) = heuristic::orient(&self.streets, tree, centre.index() as u32);
        let (mut flows, mut links) = (self.problem.demands.clone(), Vec::new());
        for &node in order[1..].iter().rev() {
            let (from, to) = (parents[node as usize] as usize, node as usize);
            flows[from].0 += flows[to].0;
            links.push(Link::new(Node::from_index(from), Node::from_index(to), flows[to]));
        }
        links.reverse();
        let load = flows[centre.index()];
        Design::new(model::Tree::new(centre, load, Vec::new()), vec![model::Tree::new(centre, load, links)])
    }
}
