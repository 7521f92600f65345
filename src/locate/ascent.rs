//! Raising a subproblem's bound: rounds of primal-dual steps, each followed by an exact evaluation.

use super::instance::Instance;
use super::relaxation::Relaxation;
use super::saddle::Saddle;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution, offer};
use super::tuning::{FAVOURED_SHARE, FEWEST_NEWCOMERS, LEAST_BALANCE, RETREAT, Schedule};
use crate::limits::Watch;

/// What came of working on a subproblem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// It holds nothing better than the best solution.
    Exhausted,
    Converged,
    Unfinished,
}

pub(super) struct Ascent<'a> {
    pub(super) instance: &'a Instance,
    pub(super) watch: &'a Watch,
    pub(super) iterations: u64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(instance: &'a Instance, watch: &'a Watch) -> Self {
        Self { instance, watch, iterations: 0 }
    }

    pub(super) fn run(&mut self, subproblem: &mut Subproblem, best: &mut Solution, schedule: Schedule) -> Outcome {
        let (instance, mut cost_of_shares) = (self.instance, f64::INFINITY);
        let (mut previous_bound, mut previous_balance) = (i64::MIN, 0.0);
        for round in 0.. {
            let cutoff = best.cost - instance.unit;
            let mut relaxation = Relaxation::new(instance, subproblem);
            let (reduced, price) = (relaxation.reduced.clone(), relaxation.price());
            if relaxation.bound < previous_bound {
                subproblem.balance = subproblem.balance.min(previous_balance * RETREAT).max(LEAST_BALANCE);
            }
            (previous_bound, previous_balance) = (relaxation.bound, subproblem.balance);
            if round > 0 {
                relaxation.centre(subproblem, price);
            }
            subproblem.bound = subproblem.bound.max(relaxation.bound);
            if subproblem.bound > cutoff {
                return Outcome::Exhausted;
            }
            relaxation.fix_sites(subproblem, cutoff);
            if subproblem.room(instance) == 0 || subproblem.sites(State::Free).next().is_none() {
                let open: Vec<usize> = subproblem.sites(State::Open).collect();
                offer(best, Solution { cost: instance.cost_of(&open), open });
                return Outcome::Exhausted;
            }
            let bound = subproblem.bound as f64;
            if (cost_of_shares - bound).abs() <= schedule.tolerance * (cutoff as f64 - bound) {
                return Outcome::Converged;
            }
            if round == schedule.max_rounds || self.watch.expired() {
                break;
            }
            let sites = sites_in_question(subproblem, &reduced);
            cost_of_shares =
                Saddle::new(instance, subproblem, &sites, price).advance(subproblem, schedule.steps_in_a_round);
            self.iterations += u64::from(schedule.steps_in_a_round);
        }
        Outcome::Unfinished
    }

    /// Builds a solution from the sites that the relaxation favours.
    pub(super) fn round_off(&self, subproblem: &Subproblem) -> Solution {
        let shares = &subproblem.shares;
        let mut favoured: Vec<usize> = (0..shares.len()).filter(|&site| shares[site] > 0.0).collect();
        favoured.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let start = favoured.partition_point(|&site| shares[site] > FAVOURED_SHARE);
        Assignment::descend(self.instance, &favoured[..start], &favoured, self.watch).solution()
    }
}

/// The free sites that have a share, and some more of the least reduced cost.
fn sites_in_question(subproblem: &Subproblem, reduced: &[i64]) -> Vec<usize> {
    let (mut sites, mut idle): (Vec<_>, Vec<_>) =
        subproblem.sites(State::Free).partition(|&site| subproblem.shares[site] > 0.0);
    let newcomers = sites.len() + FEWEST_NEWCOMERS;
    if idle.len() > newcomers {
        idle.select_nth_unstable_by_key(newcomers, |&site| (reduced[site], site));
        idle.truncate(newcomers);
    }
    sites.extend(idle);
    sites.sort_unstable();
    sites
}
