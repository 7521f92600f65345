//! Branch and bound, in rounds whose content does not depend on the number of threads.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::ascent::{Ascent, Context, offer};
use super::swap::{Assignment, Solution};
use super::{Instance, Subproblem};
use crate::anytime::Watch;

/// The most subproblems that a round starts from, and so the most threads that can be busy.
const ROUND_WIDTH: usize = 16;
/// Waiting subproblems may always take this much memory, however small the matrix.
const MIN_POOL_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub(super) subproblems: u64,
    pub(super) iterations: u64,
}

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
    let context = Context { instance, watch, scales: scales(instance, &start) };
    let mut found = Found { best: start.solution(), lower_bound: 0, effort: Effort::default() };
    let mut pool = vec![Subproblem::root(instance, &start)];
    for round in 0.. {
        pool.retain(|subproblem| instance.round_up(subproblem.bound) < found.best.cost);
        let weakest = pool.iter().map(|subproblem| instance.round_up(subproblem.bound)).min();
        found.lower_bound = weakest.unwrap_or(found.best.cost);
        if pool.is_empty() || context.is_enough(found.best.cost, found.lower_bound) {
            break;
        }
        let starts = next_round(instance, &mut pool);
        let length = if round == 0 { 1 } else { 8.0 as u64 };
        let explore = |subproblem| dive(&context, subproblem, found.best.clone(), length);
        for dive in starts.into_par_iter().with_max_len(1).map(explore).collect::<Vec<_>>() {
            offer(&mut found.best, Some(dive.best));
            pool.extend(dive.waiting);
            found.effort.subproblems += dive.effort.subproblems;
            found.effort.iterations += dive.effort.iterations;
        }
    }
    found
}

impl Context<'_> {
    /// Reports progress, and says whether the search should stop.
    pub(super) fn is_enough(&self, cost: i64, bound: i64) -> bool {
        if self.instance.leaves_a_client_out(cost) {
            return self.instance.leaves_a_client_out(bound) || self.watch.expired();
        }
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
    let mut rng = fastrand::Rng::with_seed(0);
    (1..candidates.len()).for_each(|last| candidates.swap(last, rng.u32(..=last as u32) as usize));
    start.descend(&candidates, watch);
    start
}

fn scales(instance: &Instance, start: &Assignment) -> Vec<f64> {
    let mean = start.second_costs.iter().map(|&cost| cost as f64).sum::<f64>() / instance.client_count() as f64;
    let own = 0.8_f64;
    start.second_costs.iter().map(|&cost| (own * cost as f64 + (1.0 - own) * mean).max(instance.unit as f64)).collect()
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
            let halves = Ascent::new(context, subproblem).run(&mut dive.best, &mut dive.effort.iterations);
            dive.waiting.extend(halves.into_iter().flatten());
        }
    }
    dive
}
