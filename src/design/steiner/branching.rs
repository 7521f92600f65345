//! Branch and bound, twice over: by ascents, which are quick, and by the relaxation, which is strong.
//!
//! Either search alone is a proof. They share the best tree, and take turns by counted work.

use super::graph::{Graph, Tree};
use super::search::Search;
use super::subproblem::Subproblem;
use super::tuning::{MOST_FAVOUR, MOST_OPEN_BYTES, WORK_PER_ROUND};
use super::{degree, heuristic};
use crate::limits::{Effort, Watch};
use crate::model::Cost;
use crate::support::open_list::{OpenList, Order};

/// Finds a tree of a graph that has one and has no free edges, and returns a bound on all.
pub(super) fn solve(search: &mut Search<'_>, graph: Graph) -> i64 {
    let mut root = Subproblem::new(graph, search.is_outermost());
    if !root.prepare(search) {
        return search.best.cost;
    }
    if search.must_stop() {
        return root.bound.min(search.best.cost);
    }
    let mut frontiers =
        [root.relaxed(), root].map(|root| Frontier { open: OpenList::new([root], MOST_OPEN_BYTES), work: 0 });
    loop {
        let bounds = frontiers.each_mut().map(|frontier| frontier.open.prune(search.best.cost));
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

/// One of the two searches, with the work that it has had.
struct Frontier {
    open: OpenList<Subproblem>,
    work: u64,
}

impl Frontier {
    /// Gives the most urgent subproblem a round, or splits it.
    fn advance(&mut self, search: &mut Search<'_>) {
        let order = if self.open.is_crowded() { Order::DeepestThenLeastBound } else { Order::LeastBound };
        let Some(mut subproblem) = self.open.pop(order) else { return };
        let before = search.work;
        if subproblem.has_stalled() {
            self.open.extend(subproblem.split(search));
        } else if subproblem.round(search) {
            self.open.extend([subproblem]);
        }
        self.work += search.work - before;
    }
}

/// Searches a whole problem, whose costs are `offset` more than those of the graph. `priced` makes a solution of a tree,
/// and gives its cost. Returns the best solution, its cost, a bound and the effort.
pub(super) fn search<T: Default>(
    whole: &Graph,
    offset: i64,
    watch: &Watch,
    max_rounds: u64,
    priced: impl Fn(Tree) -> (i64, T),
) -> (T, i64, i64, Effort) {
    let mut graph = whole.clone();
    degree::contract_free_edges(&mut graph);
    let (mut best, mut cost, mut bound) = (T::default(), i64::MAX, 0);
    let mut listener = |tree: Option<&Tree>, proved: i64| {
        if let Some(better) = tree.map(|tree| priced(heuristic::tidy(whole, tree))).filter(|it| it.0 < cost) {
            (cost, best) = better;
        }
        bound = (proved + offset).max(bound);
        watch.report(Cost(cost), Cost(bound));
        watch.close_enough(Cost(cost), Cost(bound))
    };
    let most_work = max_rounds.saturating_mul(WORK_PER_ROUND);
    let mut search = Search::new(solve, watch, Some(&mut listener), most_work);
    let proved = solve(&mut search, graph);
    search.announce(proved);
    let effort = search.effort;
    (best, cost, bound, effort)
}
