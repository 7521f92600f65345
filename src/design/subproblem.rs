//! One node of the search tree, and the rounds that tighten its bound and shrink it.

use super::bound::{Dual, Estimate, Relaxation};
use super::heuristic::{Improver, Solution};
use super::knob;
use super::network::Network;
use super::reduce::reduce;
use crate::anytime::Watch;

/// The most potentials that are kept for all commodities together, which caps memory and the time of a round.
const MAX_POTENTIALS: usize = 24_000_000;

#[derive(Clone)]
pub(super) struct Subproblem {
    pub network: Network,
    /// The origins of the arcs that all its trees have besides their own.
    forced: Vec<u32>,
    estimate: Estimate,
    /// None of its trees costs less, of those that beat the best design known.
    pub bound: i64,
    pace: f64,
    rounds: u32,
    /// How many rounds in a row have closed little of the gap.
    slow_rounds: u32,
    pub depth: u32,
}

/// What a round leaves.
#[derive(Default)]
pub(super) struct Outcome {
    /// A design better than any before.
    pub solution: Option<Solution>,
    /// What is still to be searched.
    pub rest: Vec<Subproblem>,
    pub work: u64,
}

impl Subproblem {
    /// The whole problem, bounded by dual ascent with `toll` on each site.
    pub fn root(network: Network, toll: i64, ceiling: i64, watch: &Watch) -> Outcome {
        let mut dual = Dual::new(&network, ceiling, toll as f64 * knob("TOLL0", 0.7));
        dual.ascend(reach(&network), watch);
        let (bound, estimate) = (dual.bound(), dual.estimate());
        let mut outcome = Outcome::default();
        let mut ceiling = ceiling;
        if bound < ceiling && knob("ROOTH", 1.0) > 0.0 {
            let guide: Vec<i64> = (network.arcs.iter().enumerate())
                .map(|(index, arc)| dual.slack(index).saturating_add(arc.fixed / 8))
                .collect();
            outcome.solution = Improver::guided(&network, &guide, 0, watch)
                .and_then(|it| it.tree.solution())
                .filter(|it| it.cost < ceiling);
            ceiling = outcome.solution.as_ref().map_or(ceiling, |it| it.cost);
        }
        if knob("LOG", 0.0) > 0.0 {
            eprintln!("{:.4} ascent {bound} ub {ceiling} toll {toll}", watch.elapsed().as_secs_f64());
        }
        if bound >= ceiling {
            return outcome;
        }
        let useful = dual.useful_arcs(ceiling, watch);
        outcome.work = 40 * dual.work;
        let root = Self {
            network,
            forced: Vec::new(),
            estimate,
            bound,
            pace: knob("PACE", 1.0),
            rounds: 0,
            slow_rounds: 0,
            depth: 0,
        };
        outcome.rest.extend(match useful {
            Some(useful) => root.restricted(useful, None),
            None => Some(root),
        });
        outcome
    }

    /// Improves the bound, looks for a design cheaper than `ceiling`, and branches if the bound has stalled.
    pub fn round(mut self, mut ceiling: i64, watch: &Watch) -> Outcome {
        let mut outcome = Outcome::default();
        if self.network.terminals.is_empty() {
            outcome.solution =
                Some(Solution { cost: self.network.offset, arcs: self.forced }).filter(|it| it.cost < ceiling);
            return outcome;
        }
        let t0 = watch.elapsed().as_secs_f64();
        let (size, steps) = self.relax(watch);
        outcome.work = (size * steps) as u64;
        let t1 = watch.elapsed().as_secs_f64();
        let mut dual = Dual::from_estimate(&self.network, ceiling, &self.estimate);
        let raw = dual.bound();
        dual.polish(reach(&self.network), watch);
        let before = self.bound;
        let now = dual.bound();
        self.bound = self.bound.max(now);
        let t2 = watch.elapsed().as_secs_f64();
        let mut found = 0;
        if self.bound < ceiling {
            outcome.solution = self.rounded(watch).inspect(|it| found = it.cost).filter(|it| it.cost < ceiling);
            ceiling = outcome.solution.as_ref().map_or(ceiling, |it| it.cost);
        }
        let t3 = watch.elapsed().as_secs_f64();
        let useful = if self.bound < ceiling { dual.useful_arcs(ceiling, watch) } else { None };
        if knob("LOG", 0.0) > 0.0 {
            let frac = self.estimate.built.iter().filter(|&&y| y > 0.05 && y < 0.95).count();
            eprintln!(
                "{t0:.4} d{} r{} arcs {} k {} size {size}x{steps} pace {:.2} toll {:.0} frac {frac} raw {} now {} lb {} ub {ceiling} found +{} ms lp {:.1} pol {:.1} heu {:.1} fix {:.1}",
                self.depth,
                self.rounds,
                self.network.arcs.len(),
                self.network.terminals.len(),
                self.pace,
                self.estimate.toll,
                ceiling - raw,
                ceiling - now,
                self.bound,
                found - ceiling,
                (t1 - t0) * 1e3,
                (t2 - t1) * 1e3,
                (t3 - t2) * 1e3,
                (watch.elapsed().as_secs_f64() - t3) * 1e3
            );
        }
        if self.bound >= ceiling {
            return outcome;
        }
        self.rounds += 1;
        let slow = ((self.bound - before) as f64) < knob("SLOW", 0.1) * (ceiling - before) as f64;
        self.slow_rounds = if slow { self.slow_rounds + 1 } else { 0 };
        let shrunk = match useful {
            Some(useful) => self.restricted(useful, None),
            None => Some(self),
        };
        if let Some(shrunk) = shrunk {
            let patience =
                if shrunk.depth == 0 { knob("PAT0", 3.0) } else { knob("PAT", 1.0) } as u32 + (size / 20_000) as u32;
            outcome.rest = if shrunk.slow_rounds >= patience { shrunk.branch() } else { vec![shrunk] };
        }
        outcome
    }

    fn relax(&mut self, watch: &Watch) -> (usize, usize) {
        let mut relaxation = Relaxation::new(&self.network, &self.estimate, reach(&self.network), self.pace);
        let steps =
            (knob("STEPS", 100.0) + knob("STEPG", 20.0) * f64::from(self.rounds)).min(knob("STEPM", 500.0)) as usize;
        let runs = knob("RUNS", 1.0) as usize;
        for _ in 0..runs {
            relaxation.run(steps / runs, watch);
        }
        let (primal, dual) = relaxation.movement();
        if primal > 0.0 && dual > 0.0 && self.rounds > 0 {
            self.pace *= (primal / dual * knob("BAL", 1.0)).clamp(0.1, 10.0).powf(knob("ADAPT", 0.5));
        }
        self.estimate = relaxation.estimate();
        (relaxation.size(), steps)
    }

    /// A design that follows the relaxation.
    fn rounded(&self, watch: &Watch) -> Option<Solution> {
        let price = |(arc, &built): (&super::network::Arc, &f32)| {
            let fixed = arc.fixed as f64 + if arc.site { self.estimate.toll } else { 0.0 };
            (fixed * f64::from(1.0 - built.min(1.0))) as i64
        };
        let guide: Vec<i64> = self.network.arcs.iter().zip(&self.estimate.built).map(price).collect();
        let improver = Improver::guided(&self.network, &guide, self.bound as u64 + u64::from(self.rounds), watch)?;
        let mut solution = improver.tree.solution()?;
        solution.arcs.extend(&self.forced);
        Some(solution)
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
    fn branch(self) -> Vec<Self> {
        let network = &self.network;
        let mut flows = vec![0.0; network.arcs.len()];
        for commodity in &self.estimate.commodities {
            commodity.flows.iter().for_each(|&(arc, share)| flows[arc as usize] += f64::from(share));
        }
        let (fw, cw) = (knob("BRF", 0.5), knob("BRC", 0.5));
        let score = |index: usize| {
            let (arc, built) = (&network.arcs[index], f64::from(self.estimate.built[index]));
            let fixed = 1.0 + arc.fixed as f64 + if arc.site { self.estimate.toll } else { 0.0 };
            (built.min(1.0 - built).max(0.0) + 1e-6 * built) * fixed.powf(cw) * flows[index].powf(fw)
        };
        let Some(chosen) = (0..network.arcs.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))) else {
            return vec![self];
        };
        let head = network.arcs[chosen].head;
        let without = (0..network.arcs.len()).map(|index| index != chosen).collect();
        let with = network.arcs.iter().enumerate().map(|(index, arc)| index == chosen || arc.head != head).collect();
        let children = [self.restricted(without, None), self.restricted(with, Some(head))].into_iter().flatten();
        children
            .map(|child| Self { depth: self.depth + 1, rounds: knob("R0", 1.0) as u32, slow_rounds: 0, ..child })
            .collect()
    }
}

/// How many nodes may have a potential for each commodity.
fn reach(network: &Network) -> usize {
    (knob("MAXPOT", MAX_POTENTIALS as f64) as usize / network.terminals.len().max(1)).max(2)
}
