//! Branch and bound, with local search on the best design beside it.
//!
//! Work is handed out in rounds whose size is counted, not timed, and whose results are taken in a fixed order. So the
//! answer does not depend on the number of threads.

use rayon::prelude::*;

use super::heuristic::{Improver, Solution, Tree, shortest_path_tree};
use super::knob;
use super::network::Network;
use super::subproblem::{Outcome, Subproblem};
use crate::anytime::Watch;
use crate::model::Cost;

/// The best tree found and a bound on all. `None` if every tree's cost is out of range.
pub(super) fn solve(network: &Network, watch: &Watch) -> Option<(Solution, i64)> {
    let (best, toll) = first_design(network, watch)?;
    let mut search = Search { network, watch, best, open: Vec::new(), rounds: 0, eagerness: 1.0 };
    if knob("LOG", 0.0) > 0.0 {
        eprintln!(
            "{:.4} first {} offset {} nodes {} arcs {}",
            watch.elapsed().as_secs_f64(),
            search.best.cost,
            network.offset,
            network.node_count(),
            network.arcs.len()
        );
    }
    watch.report(Cost(search.best.cost), Cost(network.offset));
    if watch.expired() || watch.close_enough(Cost(search.best.cost), Cost(network.offset)) {
        return Some((search.best, network.offset));
    }
    let outcome = Subproblem::root(search.with_terminals_in_tree_order(), toll, search.best.cost, watch);
    let mut work = search.absorb(vec![outcome]);
    while !search.is_done() {
        work = search.round(work);
    }
    let bound = search.bound();
    if knob("LOG", 0.0) != 0.0 {
        eprintln!("rounds {}", search.rounds);
    }
    Some((search.best, bound))
}

fn first_design(network: &Network, watch: &Watch) -> Option<(Solution, i64)> {
    let built = || Improver::from_scratch(network, 0, watch).and_then(|(it, toll)| Some((it.tree.solution()?, toll)));
    let (plain, built) = rayon::join(|| shortest_path_tree(network), built);
    built.into_iter().chain(plain.map(|plain| (plain, 0))).min_by_key(|(solution, _)| solution.cost)
}

struct Search<'a> {
    network: &'a Network,
    watch: &'a Watch,
    best: Solution,
    /// The most promising last.
    open: Vec<Subproblem>,
    rounds: u64,
    /// The work given to local search, for each unit given to bounds.
    eagerness: f64,
}

impl<'a> Search<'a> {
    fn best_tree(&self) -> Tree<'a> {
        Tree::from_arcs(self.network, self.best.arcs.iter().copied())
    }

    /// Terminals that are neighbours in a good tree see much the same part of the network.
    fn with_terminals_in_tree_order(&self) -> Network {
        let mut ranks = vec![0; self.network.node_count()];
        (0_u32..).zip(self.best_tree().preorder()).for_each(|(rank, node)| ranks[node as usize] = rank);
        let mut network = self.network.clone();
        network.terminals.sort_by_key(|terminal| ranks[terminal.node as usize]);
        network
    }

    fn bound(&self) -> i64 {
        self.open.iter().map(|subproblem| subproblem.bound).fold(self.best.cost, i64::min)
    }

    fn is_done(&self) -> bool {
        let (cost, bound) = (Cost(self.best.cost), Cost(self.bound()));
        self.watch.report(cost, bound);
        self.watch.close_enough(cost, bound) || self.watch.expired()
    }

    /// Advances the most promising subproblems, while local search gets its share of the last round's `work`.
    fn round(&mut self, work: u64) -> u64 {
        self.rounds += 1;
        let batch = self.open.split_off(self.open.len().saturating_sub(2));
        let (ceiling, watch) = (self.best.cost, self.watch);
        let (outcomes, improved) = rayon::join(
            || batch.into_par_iter().map(|subproblem| subproblem.round(ceiling, watch)).collect(),
            || {
                let t = watch.elapsed();
                let mut improver = Improver::new(self.best_tree(), self.rounds, watch);
                improver.ruin_and_recreate((work as f64 * self.eagerness * knob("LNS", 0.5)) as u64);
                if knob("LOG", 0.0) > 0.0 {
                    eprintln!(
                        "   lns {:.1} ms {} ",
                        (watch.elapsed() - t).as_secs_f64() * 1e3,
                        improver.tree.cost() - i128::from(ceiling)
                    );
                }
                improver.tree.solution()
            },
        );
        let gained = improved.as_ref().is_some_and(|it| it.cost < ceiling);
        self.eagerness = if gained { 1.0 } else { (self.eagerness / 2.0).max(0.05) };
        self.best = improved.unwrap_or_else(|| self.best.clone());
        self.absorb(outcomes)
    }

    fn absorb(&mut self, outcomes: Vec<Outcome>) -> u64 {
        let mut work = 0;
        for outcome in outcomes {
            if let Some(solution) = outcome.solution.filter(|it| it.cost < self.best.cost) {
                self.best = solution;
            }
            self.open.extend(outcome.rest);
            work += outcome.work;
        }
        self.open.retain(|subproblem| subproblem.bound < self.best.cost);
        self.open.sort_by_key(|subproblem| std::cmp::Reverse(subproblem.bound));
        work
    }
}
