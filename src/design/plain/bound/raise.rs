//! Dual ascent: one commodity after another takes the best potentials that the others leave room for.
//!
//! Commodities far apart are raised at once, against the same slacks. One that then finds its slack taken is raised
//! again, so the outcome is that of some order that does not depend on the number of threads.

use rayon::prelude::*;

use super::Dual;
use crate::design::plain::context::Context;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;

/// How many commodities are raised at once.
const WIDTH: usize = 4;

/// The room to raise a commodity in, and what came of the latest.
struct Raiser {
    frontier: Dijkstra,
    /// The commodity's old potentials while it is worked on, and otherwise zeros.
    old: Vec<i64>,
    potentials: Vec<(u32, i64)>,
    /// What it would pay more, by arc.
    changes: Vec<(u32, i64)>,
    /// Whether a larger region would gain nothing.
    is_rooted: bool,
    settled: u64,
}

impl Raiser {
    fn new(node_count: usize) -> Self {
        let (frontier, old) = (Dijkstra::new(node_count), vec![0; node_count]);
        Self { frontier, old, potentials: Vec::new(), changes: Vec::new(), is_rooted: false, settled: 0 }
    }

    /// Finds potentials by a shortest-path search over at most `max_region` nodes from the commodity's terminal.
    fn propose(&mut self, dual: &Dual<'_>, commodity: usize, max_region: usize) {
        let (network, weight, known) = (dual.network, dual.weight(commodity), &dual.potentials[commodity]);
        let Self { frontier, old, potentials, changes, .. } = self;
        known.iter().for_each(|&(node, value)| old[node as usize] = value);
        potentials.clear();
        frontier.clear();
        frontier.offer(network.terminals[commodity].node, 0, NONE);
        let radius;
        (radius, self.is_rooted) = loop {
            let Some((node, distance)) = frontier.settle() else { break (dual.max_potential, true) };
            if node == network.root || potentials.len() >= max_region || distance >= dual.max_potential {
                break (distance.min(dual.max_potential), potentials.len() < max_region);
            }
            potentials.push((node, distance));
            let (range, at_head) = (network.entering_range(node), old[node as usize]);
            for ((index, arc), &slack) in network.entering(node).zip(&dual.slacks[range]) {
                if network.bars(commodity, index) {
                    continue;
                }
                // What it pays already is its own to spend again.
                let detour = arc.variable.saturating_mul(weight);
                let length = detour.max(at_head - old[arc.tail as usize]).saturating_add(slack).max(detour);
                frontier.offer(arc.tail, distance.saturating_add(length), NONE);
            }
        };
        self.settled += potentials.len() as u64;
        potentials.truncate(potentials.partition_point(|&(_, distance)| distance < radius));
        potentials.iter_mut().for_each(|(_, value)| *value = radius - *value);

        let new = |node: u32| (radius - frontier.label(node)).max(0);
        changes.clear();
        for &(node, _) in potentials.iter().chain(known.iter().filter(|&&(node, _)| new(node) == 0)) {
            let heads = [new(node), old[node as usize]];
            for (index, arc) in network.entering(node).filter(|&(index, _)| !network.bars(commodity, index)) {
                let payment = |rise: i64| rise.saturating_sub(arc.variable.saturating_mul(weight)).max(0);
                let change = payment(heads[0] - new(arc.tail)) - payment(heads[1] - old[arc.tail as usize]);
                changes.extend((change != 0).then_some((index, change)));
            }
        }
        known.iter().for_each(|&(node, _)| old[node as usize] = 0);
    }
}

impl Dual<'_> {
    /// Raises all commodities in turn over ever larger regions, as Wong's ascent does, up to `max_region` nodes each.
    /// Regions grow by one part in `slowness` at a time; slower growth shares the arcs more evenly.
    pub fn ascend(&mut self, max_region: usize, slowness: usize, context: &Context) {
        let mut rising: Vec<usize> = (0..self.potentials.len()).collect();
        let (mut size, mut raisers) = (1_usize, Vec::new());
        while !rising.is_empty() && size < max_region && !context.expired() {
            size = (size + size.div_ceil(slowness)).min(max_region);
            let mut spared = false;
            let mut is_rising = vec![false; self.potentials.len()];
            self.raise_all(&rising, size, &mut raisers, context, |commodity, is_rooted, has_gained| {
                // Neighbours that gain nothing are crossing the same paid-up region, which a few can do for all.
                let idle = !is_rooted && size >= context.tuning.crowded_region && !has_gained;
                spared ^= idle;
                is_rising[commodity] = !is_rooted && (!idle || spared);
            });
            rising.retain(|&commodity| is_rising[commodity]);
        }
    }

    /// Gives each commodity the best potentials that the others leave room for, which also mends overpaid arcs.
    pub fn polish(&mut self, max_region: usize, context: &Context) {
        let all: Vec<usize> = (0..self.potentials.len()).collect();
        self.raise_all(&all, max_region, &mut Vec::new(), context, |_, _, _| {});
    }

    /// Tells `raised` each commodity, whether it reached the root, and whether it gained.
    fn raise_all(
        &mut self,
        commodities: &[usize],
        max_region: usize,
        raisers: &mut Vec<Raiser>,
        context: &Context,
        mut raised: impl FnMut(usize, bool, bool),
    ) {
        let size: usize = commodities.iter().map(|&commodity| self.potentials[commodity].len()).sum();
        let (least_count, least_size) = context.tuning.parallel_ascent;
        let width = if commodities.len() >= least_count && size >= least_size * commodities.len() { WIDTH } else { 1 };
        raisers.resize_with(raisers.len().max(width), || Raiser::new(self.network.node_count()));
        let propose = |dual: &Self, raiser: &mut Raiser, commodity: usize| {
            raiser.propose(dual, commodity, max_region.max(dual.potentials[commodity].len() + 1));
        };
        let stride = commodities.len().div_ceil(width);
        for first in (0..stride).take_while(|_| !context.expired()) {
            let batch = &commodities[first..];
            let proposals = raisers.par_iter_mut().zip(batch.par_iter().step_by(stride));
            proposals.for_each(|(raiser, &commodity)| propose(self, raiser, commodity));
            for (raiser, &commodity) in raisers.iter_mut().zip(batch.iter().step_by(stride)) {
                if raiser.changes.iter().any(|&(arc, change)| change > self.slacks[arc as usize].max(0)) {
                    propose(self, raiser, commodity);
                }
                raiser.changes.iter().for_each(|&(arc, change)| self.slacks[arc as usize] -= change);
                raiser.potentials.clone_into(&mut self.potentials[commodity]);
                self.settled += std::mem::take(&mut raiser.settled);
                let at_terminal = raiser.potentials.first().map_or(0, |&(_, value)| value);
                let before = std::mem::replace(&mut self.terminal_potentials[commodity], at_terminal);
                raised(commodity, raiser.is_rooted, at_terminal > before);
            }
        }
    }
}
