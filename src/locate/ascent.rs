//! Raising a subproblem's bound by deflected subgradient steps.

use super::relaxation::Relaxation;
use super::swap::{Assignment, Solution};
use super::{Instance, Subproblem};
use crate::anytime::Watch;

/// What all the subproblems of one search share.
pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) watch: &'a Watch,
    /// The size of each client's costs, so that a step moves heavy and light clients in proportion.
    pub(super) scales: Vec<f64>,
}

pub(super) struct Ascent<'a> {
    context: &'a Context<'a>,
    subproblem: Subproblem,
    relaxation: Relaxation<'a>,
    point: Vec<f64>,
    rounded: Vec<i64>,
    covers: Vec<i32>,
    direction: Vec<f64>,
    margins: Vec<f64>,
    best_value: i64,
    pub(super) iterations: u64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(context: &'a Context<'a>, subproblem: Subproblem) -> Self {
        let clients = context.instance.client_count();
        let margin = if subproblem.depth == 0 { 0.3 } else { 0.1 };
        let mut ascent = Self {
            context,
            relaxation: Relaxation::new(context.instance, &subproblem),
            point: subproblem.multipliers.clone(),
            rounded: vec![0; clients],
            covers: vec![0; clients],
            direction: vec![0.0; clients],
            margins: context.scales.iter().map(|scale| scale * margin).collect(),
            best_value: i64::MIN,
            iterations: 0,
            subproblem,
        };
        ascent.gather();
        ascent
    }

    fn gather(&mut self) {
        self.relaxation.gather(self.point.iter().zip(&self.margins).map(|(value, margin)| (value + margin) as i64));
    }

    fn widen(&mut self) {
        let mut pinned = 0;
        for client in 0..self.point.len() {
            let reach = self.relaxation.reaches[client];
            if self.point[client] >= reach as f64
                && reach < self.relaxation.ceilings[client]
                && self.direction[client] > 0.0
            {
                self.margins[client] *= 2.0;
                pinned += 1;
            }
        }
        if pinned > 0 {
            self.gather();
        }
    }

    /// Bounds the subproblem, and gives its two halves unless it holds nothing better than `best`.
    pub(super) fn run(mut self, best: &mut Solution, iterations: &mut u64) -> Option<[Subproblem; 2]> {
        let site = self.climb(best);
        *iterations += self.iterations;
        Some(self.subproblem.split(site?))
    }

    fn climb(&mut self, best: &mut Solution) -> Option<u32> {
        let instance = self.context.instance;
        let root = self.subproblem.depth == 0;
        let mut factor = if root { 0.2 } else { 0.3 };
        let round = (if root { 30.0 } else { 10.0 }) as u64;
        let blend = if root { 0.3 } else { 0.3 };
        let mut stalls = 0;
        let mut before = i64::MIN;
        loop {
            for _ in 0..round {
                if self.subproblem.is_decided(instance) {
                    offer(best, self.subproblem.as_it_stands(instance));
                    return None;
                }
                let value = self.evaluate();
                let cutoff = best.cost - instance.unit;
                if self.subproblem.bound > cutoff {
                    return None;
                }
                self.relaxation.fix_sites(&mut self.subproblem, cutoff);
                if !self.step(factor * (best.cost - value) as f64, blend) {
                    break;
                }
            }
            if self.subproblem.is_decided(instance) {
                continue;
            }
            if root {
                self.repair(best);
                let (cost, bound) = (instance.original_cost(best.cost), instance.original_cost(self.subproblem.bound));
                self.context.watch.report(cost, bound.min(cost));
                if self.subproblem.bound > best.cost - instance.unit {
                    return None;
                }
                if self.context.watch.close_enough(cost, bound) {
                    break;
                }
            }
            let gained = self.best_value as f64 - before as f64;
            let left = (best.cost - instance.unit) as f64 - self.best_value as f64;
            before = self.best_value;
            if gained <= left * if root { 0.05 } else { 0.15 } {
                stalls += 1;
                factor *= if root { 0.5 } else { 0.5 };
                if stalls as f64 >= if root { 6.0 } else { 3.0 } {
                    break;
                }
            }
            if self.context.watch.expired() {
                break;
            }
            self.widen();
        }
        if !root {
            self.repair(best);
        }
        let aim = 0.5_f64;
        let distance = |column: &&super::relaxation::Column| ((column.share - aim).abs() * 1e9) as i64;
        self.relaxation.columns.iter().min_by_key(distance).map(|column| column.site)
    }

    fn evaluate(&mut self) -> i64 {
        for ((rounded, &value), &reach) in self.rounded.iter_mut().zip(&self.point).zip(&self.relaxation.reaches) {
            *rounded = (value as i64).min(reach);
        }
        let room = self.subproblem.room(self.context.instance);
        let value = self.relaxation.evaluate(&self.rounded, room, &mut self.covers);
        self.iterations += 1;
        let weight = (1.0 / self.iterations as f64).max(0.05);
        for column in &mut self.relaxation.columns {
            column.share += weight * (f64::from(u8::from(column.chosen)) - column.share);
        }
        if value > self.best_value {
            self.best_value = value;
            self.subproblem.bound = self.subproblem.bound.max(value);
            self.subproblem.multipliers.copy_from_slice(&self.point);
        }
        value
    }

    fn step(&mut self, rise: f64, blend: f64) -> bool {
        let mut norm = 0.0;
        for client in 0..self.point.len() {
            let slope = f64::from(1 - self.covers[client]);
            let blended = self.direction[client] + blend * (slope - self.direction[client]);
            let blocked = self.rounded[client] >= self.relaxation.reaches[client] && blended > 0.0;
            self.direction[client] = blended;
            norm += if blocked { 0.0 } else { blended * blended * self.context.scales[client] };
        }
        if norm < 1e-9 {
            return false;
        }
        let length = rise / norm;
        for client in 0..self.point.len() {
            let moved = self.point[client] + length * self.direction[client] * self.context.scales[client];
            self.point[client] = moved.min(self.relaxation.reaches[client] as f64).max(0.0);
        }
        true
    }

    /// Builds a solution from the sites that the relaxation favours.
    fn repair(&self, best: &mut Solution) {
        let instance = self.context.instance;
        let mut favoured: Vec<_> = self.relaxation.columns.iter().filter(|column| column.share > 0.02).collect();
        favoured.sort_by(|a, b| b.share.total_cmp(&a.share));
        let candidates: Vec<usize> = favoured.iter().map(|column| column.site as usize).collect();
        let count =
            (favoured.iter().map(|column| column.share).sum::<f64>() as usize + 1).min(self.subproblem.room(instance));
        let open: Vec<usize> = self.subproblem.open_sites().chain(candidates.iter().copied().take(count)).collect();
        if !open.is_empty() {
            let mut assignment = Assignment::new(instance, &open);
            assignment.descend(&candidates, self.context.watch);
            offer(best, Some(assignment.solution()));
        }
    }
}

pub(super) fn offer(best: &mut Solution, found: Option<Solution>) {
    if let Some(found) = found.filter(|found| found.cost < best.cost) {
        *best = found;
    }
}
