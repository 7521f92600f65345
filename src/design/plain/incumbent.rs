//! The best tree so far, and the local search that works on it while bounds are sought.

use super::context::Context;
use super::fold::Fold;
use super::heuristic::{Improver, Solution, Tree};
use super::network::FlowNetwork;
use super::tuning::Tuning;
use crate::limits::Effort;
use crate::model::Cost;

/// The best real tree found, and a bound on all.
pub(super) struct Found {
    pub best: Solution,
    pub bound: i64,
    pub rounds: u64,
    pub effort: Effort,
    /// The rounds, the cost and the bound at the latest report.
    reported: Option<(u64, Cost, Cost)>,
}

impl Found {
    pub fn new(best: Solution, bound: i64, effort: Effort) -> Self {
        Self { best, bound, rounds: 0, effort, reported: None }
    }

    /// Says whether the search should end, and reports the progress since this was last asked, if there is any.
    pub fn is_enough(&mut self, context: &Context) -> bool {
        let (cost, bound) = (Cost(self.best.cost), Cost(self.bound));
        let progress = Some((self.rounds, cost, bound));
        if std::mem::replace(&mut self.reported, progress) != progress {
            context.watch.report(cost, bound);
        }
        context.watch.close_enough(cost, bound) || context.expired() || self.rounds >= context.max_rounds
    }
}

pub(super) struct Incumbent<'a> {
    pub network: &'a FlowNetwork,
    /// The best tree of `network`, which discounts may make cheaper than any real one.
    pub best: Solution,
    pub found: &'a mut Found,
    /// The way back to the real network, if this one is folded.
    fold: Option<(&'a Fold, &'a FlowNetwork)>,
    context: &'a Context,
    /// The work given to local search, relative to the most that it gets.
    work_share: f64,
}

impl<'a> Incumbent<'a> {
    pub fn new(network: &'a FlowNetwork, found: &'a mut Found, context: &'a Context) -> Self {
        Self { network, best: found.best.clone(), found, fold: None, context, work_share: 1.0 }
    }

    pub fn folded(
        network: &'a FlowNetwork,
        start: Solution,
        fold: (&'a Fold, &'a FlowNetwork),
        found: &'a mut Found,
        context: &'a Context,
    ) -> Self {
        let none = Solution { cost: i64::MAX, arcs: Vec::new() };
        let mut incumbent = Self { best: none, fold: Some(fold), ..Self::new(network, found, context) };
        incumbent.offer(start);
        incumbent
    }

    /// Only trees that cost less are of interest.
    pub fn upper_bound(&self) -> i64 {
        self.best.cost.min(self.found.best.cost)
    }

    pub fn raise_bound(&mut self, bound: i64) {
        self.found.bound = self.found.bound.max(bound);
    }

    /// Whether the search should end, or go on with a tighter fold because discounts make up most of the gap.
    pub fn is_done(&mut self) -> bool {
        let (real, upper_bound) = (self.found.best.cost, self.upper_bound());
        self.found.is_enough(self.context) || real - upper_bound > 2 * (upper_bound - self.found.bound).max(0)
    }

    /// The real tree that a solution of this network leads to, if that may be news.
    fn realised(&self, solution: &Solution) -> Option<Solution> {
        let Some((fold, real)) = self.fold else { return Some(solution.clone()) };
        (solution.cost < self.best.cost).then(|| {
            let mut improver = Improver::new(fold.unfold(real, &solution.arcs), 0, self.context);
            improver.descend_at_sites();
            improver.tree.solution()
        })?
    }

    /// Keeps `solution` unless it is worse.
    pub fn offer(&mut self, solution: Solution) {
        if solution.cost <= self.best.cost {
            if let Some(real) = self.realised(&solution).filter(|real| real.cost <= self.found.best.cost) {
                self.found.best = real;
            }
            self.best = solution;
        }
    }

    /// Runs `bounding` while `improve` works on the best tree.
    pub fn beside<T: Send>(
        &mut self,
        bounding: impl FnOnce() -> T + Send,
        improve: impl FnOnce(&mut Improver<'a>) + Send,
    ) -> T {
        self.found.rounds += 1;
        let improving = || {
            let mut improver = Improver::new(self.best.tree(self.network), self.found.rounds, self.context);
            improve(&mut improver);
            improver.tree.solution()
        };
        let (improved, result) = rayon::join(improving, bounding);
        if let Some(improved) = improved {
            let halved = (self.work_share / 2.0).max(self.context.tuning.least_work_share);
            self.work_share = if improved.cost < self.best.cost { 1.0 } else { halved };
            self.offer(improved);
        }
        result
    }

    /// Local search for as long as bounds take for `work`, or less once it stops gaining.
    pub fn local_search(&self, work: u64) -> impl FnOnce(&mut Improver<'a>) + use<'a> {
        let Tuning { work_between_reports, share_near_a_proof, share_far_from_a_proof, .. } = self.context.tuning;
        let share = if work < work_between_reports { share_near_a_proof } else { share_far_from_a_proof };
        let (work, context) = ((share * work as f64 * self.work_share) as u64, self.context);
        let (bound, real_cost) = (Cost(self.found.bound), self.fold.map(|_| self.found.best.cost));
        move |improver| {
            for done in (0..work).step_by(work_between_reports as usize).take_while(|_| !context.expired()) {
                improver.ruin_and_recreate((work - done).min(work_between_reports));
                context.watch.report(Cost(real_cost.unwrap_or(improver.tree.cost() as i64)), bound);
            }
        }
    }

    pub fn improve_until_done(&mut self) {
        while !self.is_done() {
            self.improve_both_halves();
        }
    }

    /// Two local searches, each on half of the terminals, whose trees are then joined.
    fn improve_both_halves(&mut self) {
        self.found.rounds += 1;
        let tree = self.best.tree(self.network);
        let mut terminals = tree.terminals_in_preorder();
        // The seam moves from round to round.
        let count = terminals.len();
        terminals.rotate_left(self.found.rounds as usize * (count / 7 + 1) % count);
        let (first, second) = terminals.split_at(count / 2);
        let improved = |half: &[u32]| {
            let mut improver = Improver::new(tree.clone(), self.found.rounds, self.context);
            improver.focus = half.to_vec();
            improver.ruin_and_recreate(self.context.tuning.work_per_node_of_a_half * self.network.node_count() as u64);
            improver.tree
        };
        let (one, other) = rayon::join(|| improved(first), || improved(second));
        let joined = one.graft(first, &other);
        let best = [joined, one, other].iter().filter_map(Tree::solution).min_by_key(|solution| solution.cost);
        best.into_iter().for_each(|best| self.offer(best));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::plain::layers::Layers;
    use crate::design::plain::stages::first_design;
    use crate::limits::Watch;
    use crate::{GenerateOptions, Limits, NetworkKind, check, generate};

    #[test]
    fn halves_that_are_improved_apart_join_into_a_valid_design() {
        let options = GenerateOptions { kind: NetworkKind::Streets, ..GenerateOptions::new(3000, 4500, 300) };
        let problem = generate(&options).unwrap();
        let context =
            Context { watch: Watch::start(&Limits::default()), max_rounds: u64::MAX, tuning: Tuning::default() };
        let (layers, network) = Layers::new(&problem).unwrap();
        let (first, _) = first_design(&layers, &network, &context).unwrap();
        let mut found = Found::new(first.clone(), 0, Effort::default());
        let mut incumbent = Incumbent::new(&network, &mut found, &context);
        for _ in 0..8 {
            incumbent.improve_both_halves();
            let verdict = check(&problem, &layers.design(&network, &incumbent.best.tree(&network))).unwrap();
            assert_eq!((verdict.faults, verdict.cost.unwrap().total.0), (vec![], incumbent.best.cost));
        }
        assert!(incumbent.best.cost < first.cost);
    }
}
