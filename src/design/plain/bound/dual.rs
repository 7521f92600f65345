//! Dual solutions in exact fixed-point arithmetic. Every bound that is reported comes from here.

use rayon::prelude::*;

use super::{Commodity, Estimate, MultiplierStep};
use crate::design::plain::network::{Arc, COST_LIMIT, FlowNetwork};

/// Potentials finer than this part of a unit of cost would not improve a bound.
const MAX_FRACTION_BITS: u32 = 20;
/// Fewer are not worth a thread.
const COMMODITIES_PER_TASK: usize = 256;

pub(in crate::design::plain) struct Dual<'a> {
    pub network: &'a FlowNetwork,
    /// Values are multiples of 2^-shift.
    pub shift: u32,
    /// No potential is higher, so that their sum cannot overflow.
    pub max_potential: i64,
    multiplier: i64,
    /// Each arc's fixed cost and multiplier, less what the commodities pay. It may be negative.
    pub(super) slacks: Vec<i64>,
    /// Each commodity's positive potentials.
    pub(super) potentials: Vec<Vec<(u32, i64)>>,
    /// Each commodity's potential at its terminal.
    pub(super) terminal_potentials: Vec<i64>,
    /// Nodes settled so far.
    pub(super) settled: u64,
}

impl<'a> Dual<'a> {
    /// Zero potentials. `upper_bound` is the cost of some design, which sets the precision.
    pub fn new(network: &'a FlowNetwork, upper_bound: i64, multiplier: f64) -> Self {
        let count = network.terminals.len();
        let max_potential = COST_LIMIT / (count as i64 + 1);
        let range = (upper_bound - network.offset).max(1);
        let shift = (max_potential / range / 4).checked_ilog2().unwrap_or(0).min(MAX_FRACTION_BITS);
        let multiplier = ((multiplier * f64::from(1 << shift)) as i64).clamp(0, max_potential / 2);
        let slack =
            |arc: &Arc| arc.fixed.saturating_mul(1 << shift).min(COST_LIMIT) + if arc.site { multiplier } else { 0 };
        Self {
            network,
            shift,
            max_potential,
            multiplier,
            slacks: network.arcs.iter().map(slack).collect(),
            potentials: vec![Vec::new(); count],
            terminal_potentials: vec![0; count],
            settled: 0,
        }
    }

    /// The estimate's potentials, rounded.
    pub fn from_estimate(network: &'a FlowNetwork, upper_bound: i64, estimate: &Estimate) -> Self {
        let mut dual = Self::new(network, upper_bound, estimate.multiplier);
        let (unit, most) = (f64::from(1 << dual.shift), dual.max_potential);
        let rounded = |known: &Commodity| {
            let all =
                known.potentials.iter().map(|&(node, value)| (node, ((f64::from(value) * unit) as i64).min(most)));
            all.filter(|&(node, value)| value > 0 && node != network.root).collect()
        };
        dual.potentials = estimate.commodities.par_iter().with_min_len(COMMODITIES_PER_TASK).map(rounded).collect();
        let (mut dense, mut slacks) = (vec![0; network.node_count()], std::mem::take(&mut dual.slacks));
        for (commodity, terminal) in network.terminals.iter().enumerate() {
            dual.payments(commodity, &mut dense, |arc, payment| slacks[arc as usize] -= payment);
            let at_terminal = dual.potentials[commodity].iter().find(|&&(node, _)| node == terminal.node);
            dual.terminal_potentials[commodity] = at_terminal.map_or(0, |&(_, value)| value);
        }
        dual.slacks = slacks;
        dual
    }

    pub fn estimate(&self, primal_step: f64) -> Estimate {
        let unit = f64::from(1 << self.shift);
        let commodity = |potentials: &Vec<(u32, i64)>| Commodity {
            potentials: potentials.iter().map(|&(node, value)| (node, (value as f64 / unit) as f32)).collect(),
            flows: Vec::new(),
        };
        Estimate {
            commodities: self.potentials.iter().map(commodity).collect(),
            built: vec![0.0; self.network.arcs.len()],
            multiplier: self.multiplier as f64 / unit,
            multiplier_step: MultiplierStep::default(),
            primal_step,
            row_multipliers: Vec::new(),
        }
    }

    /// The bound in fixed point, without the network's offset.
    pub fn value(&self) -> i128 {
        let overpaid = self.slacks.iter().map(|&slack| i128::from(slack.min(0))).sum::<i128>();
        let terminal_potentials =
            self.terminal_potentials.iter().map(|&terminal_potential| i128::from(terminal_potential)).sum::<i128>();
        terminal_potentials + overpaid - i128::from(self.multiplier) * self.network.max_sites as i128
    }

    /// No tree costs less.
    pub fn bound(&self) -> i64 {
        whole_bound(self.network, self.value(), self.shift)
    }

    /// The effort so far, in the local search's units.
    pub fn work(&self) -> u64 {
        40 * self.settled
    }

    /// How many potentials are positive.
    pub fn size(&self) -> usize {
        self.potentials.iter().map(Vec::len).sum()
    }

    /// What is left of an arc's fixed cost and multiplier, in whole units.
    pub fn slack(&self, arc: usize) -> i64 {
        self.slacks[arc].max(0) >> self.shift
    }

    /// The commodity's demand in fixed point.
    pub(super) fn weight(&self, commodity: usize) -> i64 {
        self.network.terminals[commodity].demand.saturating_mul(1 << self.shift)
    }

    /// Lowers the multiplier to what the commodities pay at as many sites as may open, and returns it.
    pub fn trim_multiplier(&mut self) -> f64 {
        let sites = self.network.site_arcs();
        let mut slacks: Vec<i64> = sites.iter().map(|&arc| self.slacks[arc as usize]).collect();
        if let Some(last) = self.network.max_sites.checked_sub(1).filter(|&last| last < slacks.len()) {
            let unpaid = (*slacks.select_nth_unstable(last).1).clamp(0, self.multiplier);
            sites.iter().for_each(|&arc| self.slacks[arc as usize] -= unpaid);
            self.multiplier -= unpaid;
        }
        self.multiplier as f64 / f64::from(1 << self.shift)
    }

    /// Tells `paid` each arc that a commodity pays for, and how much. `dense` has a zero for each node.
    pub fn payments(&self, commodity: usize, dense: &mut [i64], mut paid: impl FnMut(u32, i64)) {
        let (weight, potentials) = (self.weight(commodity), &self.potentials[commodity]);
        potentials.iter().for_each(|&(node, value)| dense[node as usize] = value);
        for &(node, potential) in potentials {
            for (index, arc) in self.network.entering(node).filter(|&(index, _)| !self.network.bars(commodity, index)) {
                let rise = potential - dense[arc.tail as usize];
                paid(index, rise.saturating_sub(arc.variable.saturating_mul(weight)).max(0));
            }
        }
        potentials.iter().for_each(|&(node, _)| dense[node as usize] = 0);
    }
}

/// A bound in fixed point, rounded up and with the network's offset.
pub(in crate::design::plain) fn whole_bound(network: &FlowNetwork, value: i128, shift: u32) -> i64 {
    let rounded_up = (value + (1 << shift) - 1) >> shift;
    network.offset.saturating_add(rounded_up.clamp(0, COST_LIMIT.into()) as i64)
}
