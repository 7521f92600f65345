//! Raising a subproblem's bound by deflected subgradient steps.

use super::multipliers::Multipliers;
use super::relaxation::Relaxation;
use super::search::Context;
use super::swap::{Assignment, Solution, offer};
use super::{Subproblem, branching};

/// How hard a subproblem is worked on before it is split.
struct Schedule {
    /// The first step, as a part of the one that would close the gap if the bound were linear.
    first_step: f64,
    steps_in_a_round: usize,
    /// A round stalls unless it gains this part of the gap that it leaves.
    useful_gain: f64,
    max_stalls: usize,
    /// What a stall multiplies the step by, and the weight of each new subgradient.
    step_after_a_stall: f64,
    blend_after_a_stall: f64,
    /// How far above its multiplier a client's links are held at first, as a part of its scale.
    margin: f64,
}

// Tuned on graphs, maps and random matrices together. The root starts far from its best multipliers.
const ROOT: Schedule = Schedule {
    first_step: 0.2,
    steps_in_a_round: 21,
    useful_gain: 0.06,
    max_stalls: 6,
    step_after_a_stall: 0.95,
    blend_after_a_stall: 0.7,
    margin: 0.25,
};
const BRANCH: Schedule = Schedule {
    first_step: 0.3,
    steps_in_a_round: 9,
    useful_gain: 0.42,
    max_stalls: 4,
    step_after_a_stall: 0.5,
    blend_after_a_stall: 1.0,
    margin: 0.1,
};
/// The links are gathered again once one client in this many is held back by its reach.
const SOME_PINNED: usize = 300;
/// With one in this many held back, a round's small gain is no sign of a stall.
const MANY_PINNED: usize = 4;
/// What the step is multiplied by after one that raised the bound, and after one that did not.
const GROWTH: f64 = 1.024;
const SHRINKAGE: f64 = 0.954;
/// The weight of the latest relaxed solution in each site's share.
const SHARE_WEIGHT: f64 = 0.05;
/// The local search tries only the sites with more than this share.
const LEAST_SHARE: f64 = 0.03;

pub(super) struct Ascent<'a> {
    context: &'a Context<'a>,
    schedule: &'static Schedule,
    subproblem: Subproblem,
    relaxation: Relaxation<'a>,
    multipliers: Multipliers<'a>,
    step: f64,
    /// The bounds at the latest multipliers and at the best ones.
    latest: i64,
    highest: i64,
    pub(super) iterations: u64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(context: &'a Context<'a>, subproblem: Subproblem) -> Self {
        let schedule = if subproblem.depth == 0 { &ROOT } else { &BRANCH };
        let multipliers = Multipliers::new(subproblem.multipliers.clone(), &context.scales, schedule.margin);
        let mut relaxation = Relaxation::new(context.instance, &subproblem);
        relaxation.gather(multipliers.reaches());
        let (step, latest, highest) = (schedule.first_step, i64::MIN, i64::MIN);
        Self { context, schedule, subproblem, relaxation, multipliers, step, latest, highest, iterations: 0 }
    }

    /// Bounds the subproblem, and gives its two halves unless it holds nothing better than `best`.
    pub(super) fn run(&mut self, best: &mut Solution) -> Option<[Subproblem; 2]> {
        let mut stalls = 0;
        let rounded = loop {
            let before = self.highest;
            self.climb(best)?;
            let (gain, gap) = (self.highest as f64 - before as f64, self.cutoff(best) as f64 - self.highest as f64);
            let (pinned, clients) = (self.multipliers.widen(&self.relaxation), self.context.scales.len());
            if pinned <= clients / MANY_PINNED && gain <= self.schedule.useful_gain * gap {
                stalls += 1;
                self.step *= self.schedule.step_after_a_stall;
                self.multipliers.blend *= self.schedule.blend_after_a_stall;
            }
            let is_last = stalls == self.schedule.max_stalls || self.context.watch.expired();
            if is_last || self.subproblem.depth == 0 {
                let rounded = self.round_off(best);
                // Only the root's bound is also the whole problem's.
                let is_enough = self.subproblem.depth == 0 && self.context.is_enough(best.cost, self.subproblem.bound);
                if is_last || is_enough {
                    break rounded;
                }
            }
            if pinned > clients / SOME_PINNED {
                self.relaxation.gather(self.multipliers.reaches());
            }
        };
        self.multipliers.point.copy_from_slice(&self.subproblem.multipliers);
        self.evaluate();
        let site = branching::most_disputed_site(&self.relaxation, &rounded)?;
        Some(self.subproblem.split(site))
    }

    /// The most that a solution better than `best` can cost.
    fn cutoff(&self, best: &Solution) -> i64 {
        best.cost - self.context.instance.unit
    }

    /// Takes one round of steps. `None` if nothing better than `best` is left.
    fn climb(&mut self, best: &mut Solution) -> Option<()> {
        for _ in 0..self.schedule.steps_in_a_round {
            self.settle_if_decided(best)?;
            let (previous, cutoff) = (self.latest, self.cutoff(best));
            self.evaluate();
            if self.subproblem.bound > cutoff {
                return None;
            }
            self.relaxation.fix_sites(&mut self.subproblem, cutoff);
            if self.iterations > 1 {
                self.step *= if self.latest > previous { GROWTH } else { SHRINKAGE };
            }
            let rise = self.step * ((best.cost - self.latest) as f64 + self.context.overshoot);
            if !self.multipliers.advance(&self.relaxation, rise) || self.context.watch.expired() {
                break;
            }
        }
        self.settle_if_decided(best)
    }

    /// `None` if no choice is left, once the only solution has been offered.
    fn settle_if_decided(&self, best: &mut Solution) -> Option<()> {
        if !self.subproblem.is_decided(self.context.instance) {
            return Some(());
        }
        offer(best, self.subproblem.as_it_stands(self.context.instance));
        None
    }

    fn evaluate(&mut self) {
        self.latest = self.relaxation.evaluate(&self.multipliers.point, self.subproblem.room(self.context.instance));
        self.iterations += 1;
        let weight = (1.0 / self.iterations as f64).max(SHARE_WEIGHT);
        for column in &mut self.relaxation.columns {
            column.share += weight * (f64::from(u8::from(column.chosen)) - column.share);
        }
        if self.latest > self.highest {
            self.highest = self.latest;
            self.subproblem.bound = self.subproblem.bound.max(self.latest);
            self.subproblem.multipliers.copy_from_slice(&self.multipliers.point);
        }
    }

    /// Builds a solution from the sites that the relaxation favours, and offers it.
    fn round_off(&self, best: &mut Solution) -> Assignment<'a> {
        let instance = self.context.instance;
        let mut favoured: Vec<_> = self.relaxation.columns.iter().filter(|column| column.share > LEAST_SHARE).collect();
        favoured.sort_by(|a, b| b.share.total_cmp(&a.share));
        let candidates: Vec<usize> = favoured.iter().map(|column| column.site as usize).collect();
        let expected = favoured.iter().map(|column| column.share).sum::<f64>() as usize + 1;
        let newcomers = candidates.iter().copied().take(expected.min(self.subproblem.room(instance)));
        let open: Vec<usize> = self.subproblem.open_sites().chain(newcomers).collect();
        let mut assignment = Assignment::new(instance, if open.is_empty() { &best.open } else { &open });
        assignment.descend(&candidates, self.context.watch);
        offer(best, Some(assignment.solution()));
        assignment
    }
}
