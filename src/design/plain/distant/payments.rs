//! What each demand pays towards the fixed costs of local streets.

use rayon::prelude::*;

use crate::design::plain::bound::Dual;
use crate::design::plain::network::{COST_LIMIT, FlowNetwork};

/// Fewer are not worth a thread.
const COMMODITIES_PER_TASK: usize = 256;

/// No street is paid more than its fixed cost. Payments are multiples of 2^-shift, and at most `most`.
pub(super) struct Payments<'a> {
    pub network: &'a FlowNetwork,
    pub is_upper: Vec<bool>,
    pub shift: u32,
    pub most: i64,
    /// By commodity, each with its arc.
    pub lists: Vec<Vec<(u32, i64)>>,
    /// By arc, its fixed cost less the payments.
    slacks: Vec<i64>,
}

impl<'a> Payments<'a> {
    /// None yet. `upper_bound` is the cost of some design, which sets the precision.
    pub fn new(network: &'a FlowNetwork, upper_bound: i64) -> Self {
        let Dual { shift, max_potential, .. } = Dual::new(network, upper_bound, 0.0);
        Self {
            network,
            is_upper: network.upper_nodes(),
            shift,
            most: max_potential / 2,
            lists: vec![Vec::new(); network.terminals.len()],
            slacks: network.arcs.iter().map(|arc| arc.fixed.saturating_mul(1 << shift).min(COST_LIMIT)).collect(),
        }
    }

    /// Adds those of a dual whose network has the same terminals, and arcs of this one as its origins.
    pub fn add(&mut self, dual: &Dual<'_>) {
        let list = |dense: &mut Vec<i64>, commodity: usize| {
            let mut list = Vec::new();
            dual.payments(commodity, dense, |index, payment| {
                let arc = dual.network.arc(index);
                let payment = ((i128::from(payment) << self.shift) >> dual.shift).min(self.most.into()) as i64;
                list.extend((payment > 0 && !self.is_upper[arc.tail as usize]).then_some((arc.origin, payment)));
            });
            list
        };
        let commodities = (0..self.lists.len()).into_par_iter().with_min_len(COMMODITIES_PER_TASK);
        let lists: Vec<_> = commodities.map_init(|| vec![0; self.network.node_count()], list).collect();
        for (known, list) in self.lists.iter_mut().zip(lists) {
            for (arc, payment) in list {
                let slack = &mut self.slacks[arc as usize];
                known.push((arc, payment.min(*slack)));
                *slack -= payment.min(*slack);
            }
        }
    }

    /// Makes them their mean with so many `times` the `others`, which must be in a unit no finer. It is rounded down, and
    /// no more may be added.
    pub fn blend(&mut self, others: &Self, times: i64) {
        let (finer, most) = (self.shift - others.shift, i128::from(self.most));
        self.lists.par_iter_mut().zip(&others.lists).for_each(|(list, others)| {
            let weighted =
                others.iter().map(|&(arc, payment)| (arc, (i128::from(payment) << finer) * i128::from(times)));
            let mut all: Vec<_> = list.drain(..).map(|(arc, payment)| (arc, payment.into())).chain(weighted).collect();
            all.sort_unstable();
            let mean = |same: &[(u32, i128)]| same.iter().map(|it| it.1).sum::<i128>() / i128::from(times + 1);
            list.extend(all.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, mean(same).min(most) as i64)));
        });
    }

    /// What is unpaid of each arc's fixed cost.
    pub fn unpaid(&self) -> Vec<i64> {
        self.slacks.iter().map(|slack| slack >> self.shift).collect()
    }

    /// The network with those fixed costs.
    pub fn rest(&self) -> FlowNetwork {
        let mut rest = self.network.clone();
        rest.arcs.iter_mut().zip(self.unpaid()).for_each(|(arc, unpaid)| arc.fixed = unpaid);
        rest
    }
}
