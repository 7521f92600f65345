//! Branch and bound, in rounds whose content does not depend on the number of threads.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::ascent::Ascent;
use super::swap::{Assignment, Solution, offer};
use super::{Instance, Subproblem};
use crate::chance::shuffle;
use crate::limits::{Effort, Watch};

/// The most subproblems that a round starts from, and so the most threads that can be busy.
const ROUND_WIDTH: usize = 16;
/// The most subproblems that one thread bounds between two rounds.
const DIVE_LENGTH: u64 = 8;
/// How much of a client's scale is its own second cost; the rest is the mean of all.
const OWN_SCALE: f64 = 0.63;
/// How far past the best cost the steps aim, as a part of that mean, so that they do not vanish with the gap.
const OVERSHOOT: f64 = 0.02;
/// Waiting subproblems may always take this much memory, however small the matrix.
const MIN_POOL_BYTES: usize = 8 << 20;

pub(super) struct Found {
    pub(super) best: Solution,
    pub(super) lower_bound: i64,
    pub(super) effort: Effort,
}

/// What came of exploring below one subproblem.
struct Dive {
    best: Solution,
    waiting: Vec<Subproblem>,
    effort: Effort,
}

pub(super) fn branch_and_bound(instance: &Instance, watch: &Watch) -> Found {
    let start = first_solution(instance, watch);
    let second_costs = start.plausible_second_costs();
    let context = Context::new(instance, watch, &second_costs);
    let mut found = Found { best: start.solution(), lower_bound: 0, effort: Effort::default() };
    let mut pool = vec![Subproblem::root(instance, &start, &second_costs)];
    for round in 0.. {
        pool.retain(|subproblem| instance.round_up(subproblem.bound) < found.best.cost);
        let weakest = pool.iter().map(|subproblem| instance.round_up(subproblem.bound)).min();
        found.lower_bound = weakest.unwrap_or(found.best.cost);
        if pool.is_empty() || context.is_enough(found.best.cost, found.lower_bound) {
            break;
        }
        let starts = next_round(instance, &mut pool);
        let length = if round == 0 { 1 } else { DIVE_LENGTH };
        let explore = |subproblem| dive(&context, subproblem, found.best.clone(), length);
        for dive in starts.into_par_iter().with_max_len(1).map(explore).collect::<Vec<_>>() {
            offer(&mut found.best, Some(dive.best));
            pool.extend(dive.waiting);
            found.effort += dive.effort;
        }
    }
    found
}

/// What all the subproblems of one search share.
pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) watch: &'a Watch,
    /// The size of each client's costs.
    pub(super) scales: Vec<f64>,
    pub(super) overshoot: f64,
}

impl<'a> Context<'a> {
    fn new(instance: &'a Instance, watch: &'a Watch, second_costs: &[i64]) -> Self {
        let costs = || second_costs.iter().map(|&cost| cost as f64);
        let mean = costs().sum::<f64>() / instance.client_count().max(1) as f64;
        let scales = costs().map(|cost| (mean + OWN_SCALE * (cost - mean)).max(instance.unit as f64)).collect();
        Self { instance, watch, scales, overshoot: OVERSHOOT * mean }
    }

    /// Reports progress, and says whether the search should stop.
    pub(super) fn is_enough(&self, cost: i64, bound: i64) -> bool {
        if self.instance.leaves_a_client_out(cost) {
            return self.instance.leaves_a_client_out(bound) || self.watch.expired();
        }
        // Once sites are fixed, a bound holds only for solutions cheaper than the best, so the lesser holds for all.
        let (cost, bound) = (self.instance.original_cost(cost), self.instance.original_cost(bound.min(cost)));
        self.watch.report(cost, bound);
        self.watch.close_enough(cost, bound) || self.watch.expired()
    }
}

fn first_solution<'a>(instance: &'a Instance, watch: &Watch) -> Assignment<'a> {
    let seed = if instance.required.is_empty() { &[0][..] } else { &instance.required };
    let mut start = Assignment::new(instance, seed);
    // Neighbouring sites often have neighbouring numbers, and would replace each other one small step at a time.
    let mut candidates: Vec<usize> = (0..instance.site_count()).collect();
    shuffle(&mut fastrand::Rng::with_seed(0), &mut candidates);
    start.descend(&candidates, watch);
    start
}

/// Takes the weakest subproblems, which lifts the bound, or the deepest once the pool is full, which empties it.
fn next_round(instance: &Instance, pool: &mut Vec<Subproblem>) -> Vec<Subproblem> {
    let matrix_bytes = instance.site_count() * instance.client_count() * size_of::<i64>();
    if pool.iter().map(Subproblem::bytes).sum::<usize>() > matrix_bytes.max(MIN_POOL_BYTES) {
        pool.sort_by_key(|subproblem| subproblem.depth);
    } else {
        pool.sort_by_key(|subproblem| Reverse(subproblem.bound));
    }
    pool.split_off(pool.len().saturating_sub(ROUND_WIDTH))
}

/// Explores depth first, open sites before closed ones, for at most `length` subproblems.
fn dive(context: &Context, start: Subproblem, best: Solution, length: u64) -> Dive {
    let mut dive = Dive { best, waiting: vec![start], effort: Effort::default() };
    while dive.effort.subproblems < length
        && !context.watch.expired()
        && let Some(subproblem) = dive.waiting.pop()
    {
        if context.instance.round_up(subproblem.bound) < dive.best.cost {
            dive.effort.subproblems += 1;
            let mut ascent = Ascent::new(context, subproblem);
            dive.waiting.extend(ascent.run(&mut dive.best).into_iter().flatten());
            dive.effort.iterations += ascent.iterations;
        }
    }
    dive
}
