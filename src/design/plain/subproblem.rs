//! One node of the search tree, and the rounds that tighten its bound and shrink it.

use super::ascent::max_region;
use super::bound::{Dual, Estimate, Relaxation};
use super::context::Context;
use super::heuristic::{Improver, Solution};
use super::network::FlowNetwork;
use super::reduce::reduce;
use super::tuning::Tuning;
use crate::limits::Effort;
use crate::support::open_list::Open;

pub(super) struct Subproblem {
    network: FlowNetwork,
    /// The origins of the arcs that all its trees have besides their own.
    forced: Vec<u32>,
    estimate: Estimate,
    /// None of its trees costs less, of those that beat the best design known.
    bound: i64,
    rounds: u32,
    /// How many rounds in a row have closed little of the gap.
    slow_rounds: u32,
    depth: u32,
    /// Whether a split has made it, and no round has counted it yet.
    is_new: bool,
}

/// What the relaxation came to in one round.
#[derive(Clone, Copy)]
struct Relaxed {
    size: usize,
    value: f64,
}

/// What a round leaves.
#[derive(Default)]
pub(super) struct Outcome {
    /// A design better than any before.
    pub solution: Option<Solution>,
    /// What is still to be searched.
    pub rest: Vec<Subproblem>,
    pub work: u64,
    pub effort: Effort,
}

impl Outcome {
    /// Keeps `solution` if it beats `upper_bound`, which it then lowers.
    fn offer(&mut self, solution: Option<Solution>, upper_bound: &mut i64) {
        if let Some(solution) = solution.filter(|it| it.cost < *upper_bound) {
            *upper_bound = solution.cost;
            self.solution = Some(solution);
        }
    }
}

impl Open for Subproblem {
    type Bound = i64;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> usize {
        self.estimate.bytes() + 2 * size_of_val(&*self.network.arcs) + size_of_val(&*self.forced)
    }
}

impl Subproblem {
    /// The whole problem, starting from the `dual` that an ascent left.
    pub fn root(mut dual: Dual<'_>, mut upper_bound: i64, context: &Context) -> Outcome {
        let (network, bound) = (dual.network, dual.bound());
        let mut outcome = Outcome::default();
        if bound < upper_bound {
            let guided = Improver::guided(network, &dual.guide(context), 0, context);
            outcome.offer(guided.and_then(|it| it.tree.solution()), &mut upper_bound);
        }
        if bound >= upper_bound {
            return outcome;
        }
        let estimate = dual.estimate(context.tuning.root_step * natural_step(network, bound, upper_bound));
        let root = Self {
            network: network.clone(),
            forced: Vec::new(),
            estimate,
            bound,
            rounds: 0,
            slow_rounds: 0,
            depth: 0,
            is_new: false,
        };
        outcome.rest.extend(root.shrunk(dual.useful_arcs(upper_bound, context)));
        outcome.work = dual.work();
        outcome
    }

    /// Improves the bound, looks for a design cheaper than `upper_bound`, and branches if the bound has stalled.
    pub fn round(mut self, mut upper_bound: i64, context: &Context) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.effort.subproblems = std::mem::take(&mut self.is_new).into();
        if self.network.terminals.is_empty() {
            outcome.offer(Some(Solution { cost: self.network.offset, arcs: self.forced }), &mut upper_bound);
            return outcome;
        }
        if self.refits_cones(&context.tuning) {
            self.estimate.refit_cones(&self.network, (upper_bound - self.bound) as f64, context);
        }
        let Some(relaxed) = self.relax(context, &mut outcome) else {
            outcome.rest.push(self);
            return outcome;
        };
        let polished = || {
            let mut dual = Dual::from_estimate(&self.network, upper_bound, &self.estimate);
            dual.polish(max_region(&self.network, context), context);
            dual
        };
        // A long round is far from a proof, so its design will be wanted, and is worth some local search.
        let is_long = outcome.work >= context.tuning.long_round;
        let work = (context.tuning.rounding_share * outcome.work as f64) as u64;
        let (mut dual, rounded) =
            if is_long { rayon::join(polished, || self.rounded(Some(work), context)) } else { (polished(), None) };
        let (before, proved) = (self.bound, dual.bound());
        self.bound = before.max(proved);
        if self.bound < upper_bound {
            outcome.offer(if is_long { rounded } else { self.rounded(None, context) }, &mut upper_bound);
        }
        if self.bound >= upper_bound {
            return outcome;
        }
        let useful = dual.useful_arcs(upper_bound, context);
        outcome.work += dual.work();
        let has_stalled = self.count_round(relaxed, [before, proved], upper_bound, &context.tuning);
        self.limit_step(
            if useful.is_some() { context.tuning.shrunk_step } else { context.tuning.max_step },
            upper_bound,
        );
        outcome.rest = match self.shrunk(useful) {
            Some(shrunk) if has_stalled => shrunk.branch(upper_bound, &context.tuning),
            shrunk => shrunk.into_iter().collect(),
        };
        outcome
    }

    /// Only the root's first rounds do, and more of them the more potentials there are.
    fn refits_cones(&self, tuning: &Tuning) -> bool {
        let potentials = || self.estimate.commodities.iter().map(|it| it.potentials.len()).sum::<usize>();
        let rounds = self.rounds as usize;
        self.depth == 0 && rounds < tuning.max_refits && rounds < potentials() / tuning.potentials_per_refit
    }

    /// Counts a round that began with one bound and proved another. Returns whether too many in a row were slow.
    fn count_round(&mut self, relaxed: Relaxed, [before, proved]: [i64; 2], upper_bound: i64, tuning: &Tuning) -> bool {
        let is_slow = ((self.bound - before) as f64) < tuning.slow_gain * (upper_bound - before) as f64;
        let error = (relaxed.value - proved as f64).abs();
        let has_converged = error < tuning.converged_error * (upper_bound - proved) as f64 && proved >= before;
        self.rounds += 1;
        self.slow_rounds = if is_slow { self.slow_rounds + 1 } else { 0 };
        let patience = if self.depth == 0 { tuning.root_patience } else { tuning.branch_patience }
            + (relaxed.size / tuning.entries_per_slow_round) as u32
            + if has_converged { 0 } else { tuning.unconverged_patience };
        self.slow_rounds >= patience
    }

    /// Improves the estimate, and adds its effort to `outcome`. `None` if the search was stopped meanwhile.
    fn relax(&mut self, context: &Context, outcome: &mut Outcome) -> Option<Relaxed> {
        let tuning = &context.tuning;
        let steps = (tuning.first_steps + tuning.more_steps * self.rounds as usize).min(tuning.max_steps);
        let (relaxation, taken) = Relaxation::round(&self.network, std::mem::take(&mut self.estimate), steps, context);
        outcome.effort.iterations += taken;
        if context.expired() {
            return None;
        }
        let relaxed = Relaxed { size: relaxation.size(), value: relaxation.value() };
        outcome.work += (relaxed.size * steps) as u64 / tuning.entries_per_work;
        self.estimate = relaxation.into_estimate();
        Some(relaxed)
    }

    /// A design that follows the relaxation. With `work` for local search, it starts from the relaxation's sites.
    fn rounded(&self, work: Option<u64>, context: &Context) -> Option<Solution> {
        let (network, guide) = (&self.network, self.estimate.guide(&self.network));
        let seed = self.bound as u64 + u64::from(self.rounds);
        let through_sites = |work| {
            let mut improver = Improver::guided_through(network, &guide, &self.estimate.sites(network), seed, context)?;
            improver.ruin_and_recreate(work);
            Some(improver)
        };
        let improver = work.and_then(through_sites).or_else(|| Improver::guided(network, &guide, seed, context))?;
        let mut solution = improver.tree.solution()?;
        solution.arcs.extend(&self.forced);
        Some(solution)
    }

    /// A converged relaxation has slowed its potentials, which any change to the network upsets.
    fn limit_step(&mut self, share: f64, upper_bound: i64) {
        let longest = share * natural_step(&self.network, self.bound, upper_bound);
        self.estimate.primal_step = self.estimate.primal_step.min(longest);
    }

    fn shrunk(self, useful: Option<Vec<bool>>) -> Option<Self> {
        match useful {
            Some(useful) => self.restricted(useful, None),
            None => Some(self),
        }
    }

    fn restricted(&self, live: Vec<bool>, visit: Option<u32>) -> Option<Self> {
        let reduction = reduce(&self.network, live, visit)?;
        Some(Self {
            estimate: reduction.carry(&self.estimate),
            forced: [self.forced.as_slice(), &reduction.forced].concat(),
            bound: self.bound.max(reduction.network.offset),
            network: reduction.network,
            ..*self
        })
    }

    /// Splits on an arc: either it is not used, or its head is in the tree and is entered by it.
    fn branch(mut self, upper_bound: i64, tuning: &Tuning) -> Vec<Self> {
        self.limit_step(tuning.branch_step, upper_bound);
        let network = &self.network;
        let mut flows = vec![0.0; network.arcs.len()];
        for commodity in &self.estimate.commodities {
            commodity.flows.iter().for_each(|&(arc, share)| flows[arc as usize] += f64::from(share));
        }
        let score = |index: usize| {
            let (arc, built) = (&network.arcs[index], f64::from(self.estimate.built[index]));
            let fractionality = built.min(1.0 - built).max(0.0) + 1e-6 * built;
            fractionality * ((1.0 + self.estimate.lagrangean_cost(arc)) * flows[index]).sqrt()
        };
        let Some(chosen) = (0..network.arcs.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))) else {
            return vec![self];
        };
        let head = network.arcs[chosen].head;
        let without = (0..network.arcs.len()).map(|index| index != chosen).collect();
        let with = network.arcs.iter().enumerate().map(|(index, arc)| index == chosen || arc.head != head).collect();
        let children = [self.restricted(without, None), self.restricted(with, Some(head))].into_iter().flatten();
        children.map(|child| Self { depth: self.depth + 1, rounds: 1, slow_rounds: 0, is_new: true, ..child }).collect()
    }
}

/// Flows move by about one, and the potentials together by something between the gap and the whole cost.
pub(super) fn natural_step(network: &FlowNetwork, bound: i64, upper_bound: i64) -> f64 {
    let distance = ((upper_bound - bound).max(1) as f64 * (upper_bound - network.offset).max(1) as f64).sqrt();
    network.terminals.len() as f64 / distance
}
