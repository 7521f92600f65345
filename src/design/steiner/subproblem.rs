//! One node of the search, and the rounds of reductions and bounds that shrink it.

use super::ascent::{Dual, Surcharges};
use super::graph::{Graph, Tree};
use super::relaxation::{Prices, Relaxation};
use super::search::Search;
use super::tuning::{
    DEEP, FAST_GAIN, GAINED_SHARE, LEAST_DISCOUNTED_DIVISOR, LEAST_GAIN, QUICK, ROOTS, SLOW_SHARE, SLOW_STEPS, STALLS,
    STEPS, Thoroughness,
};
use super::{blocks, degree, heuristic, improve, inclusion, reduce};
use crate::support::chance;
use crate::support::open_list::Open;

/// A step that returns false has closed the subproblem: none of its trees beats the best.
#[derive(Clone)]
pub(super) struct Subproblem {
    /// Between steps it is compact, and has two terminals or more.
    pub graph: Graph,
    pub bound: i64,
    /// `None` if its bounds come from ascents.
    prices: Option<Prices>,
    pub depth: u32,
    /// How many rounds have gained little.
    stalls: u32,
    is_discounting: bool,
}

impl Open for Subproblem {
    type Bound = i64;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    /// It shares most of its cuts' nodes with other subproblems.
    fn bytes(&self) -> usize {
        let cuts = self.prices.iter().flatten().map(|(names, _)| 40 + 2 * names.len());
        1000 + 100 * self.graph.edge_count() + cuts.sum::<usize>()
    }
}

impl Subproblem {
    /// Only the outermost search may discount leaves, since only its trees are priced again on the streets.
    pub fn new(graph: Graph, is_outermost: bool) -> Self {
        Self { graph, bound: 0, prices: None, depth: 0, stalls: 0, is_discounting: is_outermost }
    }

    /// Finds a first tree, even after a stop, and gives the root the rounds that shrink it fast.
    pub fn prepare(&mut self, search: &mut Search<'_>) -> bool {
        if !self.simplify(search) {
            return false;
        }
        improve::recall(&mut self.graph, search);
        let (mut is_open, mut before) = (true, usize::MAX);
        if self.is_discounting {
            // One ascent settles many a problem, and gives any other a bound before the long passes begin.
            self.discount(search);
            let duals = self.ascend(1, search);
            is_open = self.pass(duals, QUICK, search);
        }
        while is_open && !search.must_stop() && self.has_shrunk(before, FAST_GAIN) {
            before = self.graph.edge_count();
            is_open = self.round(search);
        }
        (self.stalls, self.is_discounting) = (0, false);
        is_open
    }

    /// A copy whose bounds come from the relaxation.
    pub fn relaxed(&self) -> Self {
        Self { prices: Some(Prices::new()), ..self.clone() }
    }

    pub fn has_stalled(&self) -> bool {
        self.stalls >= STALLS[usize::from(self.depth > 0)]
    }

    fn has_shrunk(&self, before: usize, percent: usize) -> bool {
        self.graph.edge_count() * 100 <= before.saturating_mul(100 - percent)
    }

    /// Reduces the graph, bounds it, and reduces it by the bound.
    pub fn round(&mut self, search: &mut Search<'_>) -> bool {
        let (before, bound, mut last) = (self.graph.edge_count(), self.bound, usize::MAX);
        while self.has_shrunk(last, LEAST_GAIN) {
            last = self.graph.edge_count();
            self.discount(search);
            if !self.pass(Vec::new(), QUICK, search) {
                return false;
            }
        }
        if !search.must_stop() {
            blocks::solve_all_but_the_largest(&mut self.graph, search);
            if !self.simplify(search) {
                return false;
            }
        }
        let (duals, has_converged) =
            if self.prices.is_some() { self.relax(search) } else { (self.ascend(ROOTS, search), true) };
        let how =
            Thoroughness { depth: DEEP.depth + self.stalls, patience: DEEP.patience << (2 * self.stalls), ..DEEP };
        let is_open = self.pass(duals, how, search);
        self.stalls += u32::from((has_converged || self.bound == bound) && !self.has_shrunk(before, LEAST_GAIN));
        is_open
    }

    fn simplify(&mut self, search: &mut Search<'_>) -> bool {
        search.count(&self.graph, 30);
        if !degree::simplify(&mut self.graph) {
            return false;
        }
        if self.graph.terminal_count() <= 1 {
            search.offer(&self.graph, &Tree::default());
        }
        self.graph.offset < search.best.cost
    }

    fn discount(&mut self, search: &Search<'_>) {
        if self.is_discounting && !search.must_stop() {
            let count = inclusion::discount_leaves(&mut self.graph, search.watch);
            self.is_discounting = count * LEAST_DISCOUNTED_DIVISOR > self.graph.terminal_count();
        }
    }

    fn pass(&mut self, duals: Vec<Dual>, how: Thoroughness, search: &mut Search<'_>) -> bool {
        if self.bound >= search.best.cost || search.must_stop() {
            return self.bound < search.best.cost;
        }
        let surcharges = |dual| Surcharges::new(&self.graph, dual, search.best.cost, search.watch);
        let Some(duals) = duals.into_iter().map(surcharges).collect::<Option<Vec<_>>>() else { return true };
        search.count(&self.graph, 300 + 150 * duals.len() as u64);
        search.work += 120 * reduce::pass(&mut self.graph, &duals, how, &mut search.random, search.watch);
        self.simplify(search)
    }

    /// Ascends from so many roots, and returns the duals.
    fn ascend(&mut self, roots: usize, search: &mut Search<'_>) -> Vec<Dual> {
        let (graph, mut duals) = (&mut self.graph, Vec::new());
        while duals.len() < roots && self.bound < search.best.cost && !search.must_stop() {
            let root = graph.terminals().nth(chance::below(&mut search.random, graph.terminal_count()));
            let mut dual = Dual::new(graph, root.unwrap_or(0));
            search.work += dual.ascend(graph, search.watch, &mut |_, _, _| {});
            self.bound = self.bound.max(dual.bound(graph));
            if self.depth == 0 {
                search.announce(self.bound);
            }
            duals.push(dual);
        }
        duals.sort_by_key(|dual| -dual.paid);
        if let Some(best) = duals.first() {
            // The relaxation keeps the root that did best.
            graph.rename(best.root);
            let length = |graph: &Graph, dual: &Dual, arc: u32| {
                let (cost, slack) = (graph.edge(arc / 2).cost, dual.slacks[arc as usize] / dual.unit);
                cost + if slack > 0 { cost + 4 * slack } else { 0 }
            };
            improve::along(graph, &duals, length, self.bound, self.depth == 0, search);
        }
        duals
    }

    /// Improves the relaxation until it has closed much of the gap, or has converged, which it then says.
    fn relax(&mut self, search: &mut Search<'_>) -> (Vec<Dual>, bool) {
        let (graph, Some(prices), false) = (&mut self.graph, &mut self.prices, search.must_stop()) else {
            return (Vec::new(), false);
        };
        if prices.is_empty() {
            let (tree, root) = (improve::recall(graph, search), graph.nodes().find(|&node| graph.name(node) == 0));
            let parents = heuristic::orient(graph, &tree, root.unwrap_or(0)).0;
            let is_built = |arc: u32| f32::from(parents[graph.tail(arc ^ 1) as usize] == graph.tail(arc));
            graph.set_built(&(0..2 * graph.edge_numbers() as u32).map(is_built).collect::<Vec<_>>());
        }
        let mut relaxation = Relaxation::new(graph, std::mem::take(prices), search.watch);
        let (mut best, mut gaps) = (relaxation.dual(), Vec::new());
        let window = SLOW_STEPS[usize::from(self.depth > 0)];
        let has_converged = loop {
            search.work += std::mem::take(&mut relaxation.work);
            self.bound = self.bound.max(best.bound(graph));
            if self.depth == 0 {
                search.announce(self.bound);
            }
            let (gap, steps) = (best.gap(graph, search.best.cost) as f64, gaps.len());
            gaps.push(gap);
            if steps >= window && gap >= gaps[steps - window] * SLOW_SHARE {
                break true;
            }
            let has_gained = steps >= STEPS.start && gap < gaps[0] * GAINED_SHARE;
            if has_gained || steps >= STEPS.end || self.bound >= search.best.cost || search.must_stop() {
                break false;
            }
            relaxation.step(&mut search.random);
            search.effort.iterations += 1;
            best = std::cmp::max_by_key(best, relaxation.dual(), |dual| dual.paid);
        };
        let built;
        (built, *prices) = relaxation.finish();
        graph.set_built(&built);
        let length = |graph: &Graph, _: &Dual, arc: u32| {
            let (cost, unbuilt) = (graph.edge(arc / 2).cost, 1.0 - graph.built(arc) - graph.built(arc ^ 1));
            (cost as f64 * f64::from(unbuilt.max(0.0))) as i64 + cost / 16
        };
        let duals = vec![best];
        improve::along(graph, &duals, length, self.bound, self.depth == 0, search);
        (duals, has_converged)
    }

    /// The subproblems with and without the node that is most fractional, less those that have no better tree.
    pub fn split(mut self, search: &mut Search<'_>) -> Vec<Self> {
        let graph = &self.graph;
        let fractionality = |node: u32| {
            let links = graph.links(node).iter();
            if self.prices.is_none() {
                return links.filter(|link| graph.edge(link.edge()).favoured).map(|link| link.cost as f32).sum();
            }
            let built: f32 = links.clone().map(|link| graph.built(link.arc ^ 1)).sum();
            let around = links.map(|link| (graph.built(link.arc) + graph.built(link.arc ^ 1)) * link.cost as f32);
            (built.min(1.0 - built).max(0.0) + 1e-3) * around.sum::<f32>()
        };
        let optional = graph.nodes().filter(|&node| !graph.is_terminal(node)).map(|node| (fractionality(node), node));
        let Some((_, node)) = optional.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            search.offer(graph, &heuristic::span(graph, &vec![true; graph.node_count()]));
            return Vec::new();
        };
        (self.depth, self.stalls) = (self.depth + 1, 0);
        search.effort.subproblems += 2;
        let mut without = self.clone();
        without.graph.isolate(node);
        self.graph.set_terminal(node, true);
        [without, self].into_iter().filter_map(|mut child| child.simplify(search).then_some(child)).collect()
    }
}
