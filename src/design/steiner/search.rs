//! What every step of one search shares: the best tree, the work so far, and whether to stop.

use fastrand::Rng;

use super::graph::{FAR, Graph, Tree};
use crate::limits::{Effort, Watch};

/// Hears of each better tree or bound, and says whether they are good enough.
pub(super) type Listener<'a> = &'a mut dyn FnMut(Option<&Tree>, i64) -> bool;

/// Searches a graph, and returns a bound on all its trees.
type Solver = fn(&mut Search<'_>, Graph) -> i64;

pub(super) struct Search<'a> {
    /// A step hands parts of its graph back to the method that called it.
    solver: Solver,
    pub watch: &'a Watch,
    /// Only the search of the whole problem has one.
    listener: Option<Listener<'a>>,
    pub random: Rng,
    /// The best tree, unfolded. Until one is found it has no edges, and costs `FAR`.
    pub best: Tree,
    pub effort: Effort,
    /// In steps of a nanosecond or two.
    pub work: u64,
    most_work: u64,
    /// Whether it only looks for a good tree, on behalf of another search.
    pub is_heuristic: bool,
    is_satisfied: bool,
}

impl<'a> Search<'a> {
    pub fn new(solver: Solver, watch: &'a Watch, listener: Option<Listener<'a>>, most_work: u64) -> Self {
        Self {
            solver,
            watch,
            listener,
            random: Rng::with_seed(0),
            best: Tree { cost: FAR, edges: Vec::new() },
            effort: Effort { subproblems: 1, iterations: 0 },
            work: 0,
            most_work,
            is_heuristic: false,
            is_satisfied: false,
        }
    }

    /// The best tree on some edges that so much work finds, and whether it is the cheapest.
    pub fn solve_part(&mut self, graph: &Graph, edges: &[u32], work: u64, is_heuristic: bool) -> (Tree, bool) {
        let mut search = Search::new(self.solver, self.watch, None, work.min(self.most_work.saturating_sub(self.work)));
        (search.random, search.is_heuristic) = (Rng::with_seed(self.random.u64(..)), is_heuristic);
        let is_solved = (self.solver)(&mut search, graph.part(edges)) >= search.best.cost;
        self.work += search.work;
        self.effort.iterations += search.effort.iterations;
        (search.best, is_solved)
    }

    pub fn is_outermost(&self) -> bool {
        self.listener.is_some()
    }

    pub fn must_stop(&self) -> bool {
        self.is_satisfied || self.work >= self.most_work || self.watch.expired()
    }

    /// Counts so much work for each edge.
    pub fn count(&mut self, graph: &Graph, work: u64) {
        self.work += work * graph.edge_count() as u64;
    }

    pub fn offer(&mut self, graph: &Graph, tree: &Tree) {
        if graph.offset + tree.cost < self.best.cost {
            self.best = graph.unfold(tree);
            self.is_satisfied |= self.listener.as_mut().is_some_and(|listener| listener(Some(&self.best), 0));
        }
    }

    /// Tells the listener of a bound on all trees that beat the best.
    pub fn announce(&mut self, bound: i64) {
        let bound = bound.min(self.best.cost);
        self.is_satisfied |= self.listener.as_mut().is_some_and(|listener| listener(None, bound));
    }
}
