//! Reduced-cost fixing: which arcs can still be in a tree that beats the best one known.
//!
//! A tree costs at least the bound plus the reduced cost of its path to any one terminal. So an arc is needed only if
//! it lies on a path to some terminal whose reduced cost is within the gap.

use rayon::prelude::*;

use super::Dual;
use crate::design::plain::context::Context;
use crate::design::plain::network::{Arc, COST_LIMIT};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

/// How many groups of commodities mark their arcs at once, where there are this many for each.
const GROUPS: usize = 4;
const LEAST_GROUP: usize = 64;

impl Dual<'_> {
    /// Marks the arcs that a tree cheaper than `upper_bound` may use, or gives up once that is nearly all of them.
    pub fn useful_arcs(&mut self, upper_bound: i64, context: &Context) -> Option<Vec<bool>> {
        let network = self.network;
        let gap = (i128::from(upper_bound - 1 - network.offset) << self.shift) - self.value();
        let gap = i64::try_from(gap).ok().filter(|&gap| gap < COST_LIMIT)?;
        let least_from_root = network.paths_from_root(|index, _| self.slacks[index as usize].max(0)).into_labels();
        let mut order: Vec<u32> = (0..self.potentials.len() as u32).collect();
        // Terminals far apart mark different arcs, so a hopeless case shows early.
        order.sort_by_key(|commodity| commodity.reverse_bits());
        let groups = (order.len() / LEAST_GROUP).clamp(1, GROUPS);
        let mut markers: Vec<Marker> = (0..groups).map(|_| Marker::new(self, gap, &least_from_root)).collect();
        let (mut useful, mut rest, mut count) = (vec![false; network.arcs.len()], &order[..], groups);
        let mut unmarked = useful.len();
        let is_hopeless = |unmarked| unmarked < network.arcs.len() / context.tuning.least_fixed_divisor;
        while !rest.is_empty() && !is_hopeless(unmarked) && !context.expired() {
            let batch;
            (batch, rest) = rest.split_at(count.min(rest.len()));
            markers.par_iter_mut().zip(batch.par_chunks(count / groups)).for_each(|(marker, commodities)| {
                commodities.iter().for_each(|&commodity| marker.mark(commodity as usize, &useful));
            });
            for arc in markers.iter_mut().flat_map(|marker| marker.marked.drain(..)) {
                unmarked -= usize::from(!std::mem::replace(&mut useful[arc as usize], true));
            }
            count = (2 * count).min(8 * groups);
        }
        self.settled += markers.iter().map(|marker| marker.settled).sum::<u64>();
        (rest.is_empty() && !is_hopeless(unmarked)).then_some(useful)
    }
}

struct Marker<'a> {
    dual: &'a Dual<'a>,
    gap: i64,
    /// No commodity's reduced distance from the root is less.
    least_from_root: &'a [i64],
    /// One commodity's potentials while it is worked on, and otherwise zeros.
    dense: Vec<i64>,
    backward: Dijkstra,
    forward: Dijkstra,
    marked: Vec<u32>,
    settled: u64,
}

impl<'a> Marker<'a> {
    fn new(dual: &'a Dual<'a>, gap: i64, least_from_root: &'a [i64]) -> Self {
        let count = dual.network.node_count();
        let (backward, forward) = (Dijkstra::new(count), Dijkstra::new(count));
        Self { dual, gap, least_from_root, dense: vec![0; count], backward, forward, marked: Vec::new(), settled: 0 }
    }

    /// Lists the arcs on the commodity's paths within the gap, unless they are `known`.
    fn mark(&mut self, commodity: usize, known: &[bool]) {
        let Self { dual, gap, least_from_root, dense, backward, forward, marked, settled } = self;
        let (network, weight, potentials) = (dual.network, dual.weight(commodity), &dual.potentials[commodity]);
        potentials.iter().for_each(|&(node, value)| dense[node as usize] = value);
        let reduced_cost = |index: u32, arc: &Arc| {
            let rise = dense[arc.head as usize] - dense[arc.tail as usize];
            let detour = arc.variable.saturating_mul(weight).saturating_sub(rise).max(0);
            detour.saturating_add(dual.slacks[index as usize].max(0))
        };

        backward.clear();
        backward.offer(network.terminals[commodity].node, 0, NONE);
        while let Some((node, distance)) = backward.settle() {
            *settled += 1;
            for (index, arc) in network.entering(node) {
                let through = distance.saturating_add(reduced_cost(index, arc));
                if through.saturating_add(least_from_root[arc.tail as usize]) <= *gap {
                    backward.offer(arc.tail, through, index);
                }
            }
        }

        forward.clear();
        forward.offer(network.root, 0, NONE);
        while let Some((node, distance)) = forward.settle() {
            for (index, arc) in network.leaving(node).filter(|(_, arc)| backward.label(arc.head) != UNREACHED) {
                let through = distance.saturating_add(reduced_cost(index, arc));
                if through.saturating_add(backward.label(arc.head)) <= *gap {
                    marked.extend((!known[index as usize]).then_some(index));
                    forward.offer(arc.head, through, index);
                }
            }
        }
        potentials.iter().for_each(|&(node, _)| dense[node as usize] = 0);
    }
}
