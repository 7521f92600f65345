//! Shrinks a network once some arcs are ruled out: drops what has become useless and contracts what has become certain.

use super::bound::{Commodity, Estimate};
use super::network::{Arc, FlowNetwork, Terminal};
use crate::design::shared::NONE;

/// A smaller network with the same trees, and how the old one maps to it.
pub(super) struct Reduction {
    pub network: FlowNetwork,
    /// The origins of the contracted arcs, which every tree has.
    pub forced: Vec<u32>,
    nodes: Vec<u32>,
    arcs: Vec<u32>,
    /// Each old terminal's new position.
    terminals: Vec<u32>,
    /// How much longer each new node's shortest path has become.
    detours: Vec<i64>,
}

/// Keeps only the `live` arcs, and makes `visit` a terminal. `None` if no tree is left.
pub(super) fn reduce(network: &FlowNetwork, live: Vec<bool>, visit: Option<u32>) -> Option<Reduction> {
    let mut reducer = Reducer::new(network, live, visit);
    while reducer.drop_unreached()? | reducer.drop_turnbacks() | reducer.fix_sole_entries()? {}
    Some(reducer.finish(visit))
}

struct Reducer<'a> {
    network: &'a FlowNetwork,
    live: Vec<bool>,
    /// The nodes that every tree has.
    needed: Vec<bool>,
    /// Each node's entering arc, where that is certain.
    fixed: Vec<u32>,
    max_sites: usize,
}

impl<'a> Reducer<'a> {
    fn new(network: &'a FlowNetwork, live: Vec<bool>, visit: Option<u32>) -> Self {
        let mut needed = vec![false; network.node_count()];
        network.terminals.iter().map(|it| it.node).chain(visit).for_each(|node| needed[node as usize] = true);
        Self { network, live, needed, fixed: vec![NONE; network.node_count()], max_sites: network.max_sites }
    }

    fn entering(&self, node: u32) -> impl Iterator<Item = (u32, &'a Arc)> {
        self.network.entering(node).filter(|&(index, _)| self.live[index as usize])
    }

    fn leaving(&self, node: u32) -> impl Iterator<Item = (u32, &'a Arc)> {
        self.network.leaving(node).filter(|&(index, _)| self.live[index as usize])
    }

    fn nodes(&self) -> std::ops::Range<u32> {
        0..self.network.node_count() as u32
    }

    /// Drops the arcs that are cut off from the root or that lead to no needed node. Returns whether there were any.
    fn drop_unreached(&mut self) -> Option<bool> {
        let fed = self.network.flood(vec![self.network.root], |node| self.leaving(node).map(|(_, arc)| arc.head));
        let needed: Vec<u32> = self.nodes().filter(|&node| self.needed[node as usize]).collect();
        if needed.iter().any(|&node| !fed[node as usize]) {
            return None;
        }
        let feeding = self.network.flood(needed, |node| self.entering(node).map(|(_, arc)| arc.tail));
        let mut changed = false;
        for (live, arc) in self.live.iter_mut().zip(&self.network.arcs) {
            if !(fed[arc.tail as usize] && feeding[arc.head as usize]) {
                changed |= std::mem::take(live);
            }
        }
        Some(changed)
    }

    /// Drops the arcs that could only be used by going straight back.
    fn drop_turnbacks(&mut self) -> bool {
        let mut changed = false;
        let mut pending: Vec<u32> = self.nodes().filter(|&node| node != self.network.root).collect();
        while let Some(node) = pending.pop() {
            let source = only(self.entering(node).map(|(_, arc)| arc.tail));
            let sink = only(self.leaving(node).map(|(_, arc)| arc.head)).filter(|_| !self.needed[node as usize]);
            let out = self.network.leaving(node).filter(|(_, arc)| Some(arc.head) == source);
            for (index, arc) in out.chain(self.network.entering(node).filter(|(_, arc)| Some(arc.tail) == sink)) {
                if std::mem::take(&mut self.live[index as usize]) {
                    pending.extend([arc.tail, arc.head].into_iter().filter(|&end| end != self.network.root));
                    changed = true;
                }
            }
        }
        changed
    }

    /// Fixes the arc into each needed node that has only one.
    fn fix_sole_entries(&mut self) -> Option<bool> {
        let mut changed = false;
        for mut node in self.nodes() {
            while self.needed[node as usize] && self.fixed[node as usize] == NONE {
                let Some(index) = only(self.entering(node).map(|(index, _)| index)) else { break };
                let arc = self.network.arc(index);
                self.fixed[node as usize] = index;
                self.max_sites = self.max_sites.checked_sub(usize::from(arc.site))?;
                node = arc.tail;
                self.needed[node as usize] = true;
                changed = true;
            }
        }
        if self.max_sites == 0 {
            for (index, arc) in (0..).zip(&self.network.arcs).filter(|(_, arc)| arc.site) {
                changed |= self.fixed[arc.head as usize] != index && std::mem::take(&mut self.live[index as usize]);
            }
        }
        Some(changed)
    }

    /// For each node, the new node that it merges into and the variable cost from there. Also the new node count.
    fn contract(&self) -> (Vec<(u32, i64)>, usize) {
        let mut merged = vec![(NONE, 0_i64); self.network.node_count()];
        let is_top = |node: u32| self.fixed[node as usize] == NONE && self.entering(node).next().is_some();
        let mut pending: Vec<u32> = self.nodes().filter(|&node| node == self.network.root || is_top(node)).collect();
        (0..).zip(&pending).for_each(|(new, &node)| merged[node as usize].0 = new);
        let count = pending.len();
        while let Some(node) = pending.pop() {
            let (top, depth) = merged[node as usize];
            for (_, arc) in self.leaving(node).filter(|&(index, arc)| self.fixed[arc.head as usize] == index) {
                merged[arc.head as usize] = (top, depth.saturating_add(arc.variable));
                pending.push(arc.head);
            }
        }
        (merged, count)
    }

    fn finish(self, visit: Option<u32>) -> Reduction {
        let old = self.network;
        let (merged, node_count) = self.contract();
        let (mut arcs, mut arc_positions) = (Vec::new(), vec![NONE; old.arcs.len()]);
        let (mut forced, mut offset) = (Vec::new(), old.offset);
        for (index, arc) in old.arcs.iter().enumerate().filter(|&(index, _)| self.live[index]) {
            let ((tail, depth), (head, _)) = (merged[arc.tail as usize], merged[arc.head as usize]);
            if self.fixed[arc.head as usize] != NONE {
                forced.push(arc.origin);
                offset = offset.saturating_add(arc.fixed);
            } else if tail != head {
                arc_positions[index] = arcs.len() as u32;
                arcs.push(Arc { tail, head, variable: arc.variable.saturating_add(depth), ..*arc });
            }
        }
        let mut network = FlowNetwork::new(node_count, merged[old.root as usize].0, arcs);
        let (mut positions, mut terminals) = (vec![NONE; node_count], Vec::new());
        for terminal in old.terminals.iter().copied().chain(visit.map(|node| Terminal { node, demand: 0 })) {
            let (node, depth) = merged[terminal.node as usize];
            offset = offset.saturating_add(terminal.demand.saturating_mul(depth));
            let position = &mut positions[node as usize];
            if *position != NONE {
                network.terminals[*position as usize].demand += terminal.demand;
            } else if node != network.root {
                *position = network.terminals.len() as u32;
                network.terminals.push(Terminal { node, ..terminal });
            }
            terminals.push(*position);
        }
        (network.offset, network.max_sites) = (offset, self.max_sites);
        let detours = network.charge_shortest_paths();
        let nodes = merged.iter().zip(&self.fixed).map(|(&(new, _), &fixed)| if fixed == NONE { new } else { NONE });
        Reduction { network, forced, nodes: nodes.collect(), arcs: arc_positions, terminals, detours }
    }
}

/// The one value that all `items` have, if there are any.
fn only(mut items: impl Iterator<Item = u32>) -> Option<u32> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}

impl Reduction {
    /// An estimate for the old network as one for the new. Merged terminals add their potentials.
    pub fn carry(&self, old: &Estimate) -> Estimate {
        let mut groups = vec![Vec::new(); self.network.terminals.len()];
        for (commodity, &position) in old.commodities.iter().zip(&self.terminals).filter(|(_, new)| **new != NONE) {
            groups[position as usize].push(commodity);
        }
        let mut sums = vec![0.0; self.network.node_count()];
        let merge = |(group, terminal): (&Vec<&Commodity>, &Terminal)| {
            let mut potentials = Vec::new();
            for &(node, value) in group.iter().flat_map(|commodity| &commodity.potentials) {
                let new = self.nodes[node as usize];
                if let Some(sum) = sums.get_mut(new as usize) {
                    potentials.extend((*sum == 0.0).then_some((new, 0.0)));
                    *sum += f64::from(value);
                }
            }
            potentials.retain_mut(|(node, value)| {
                let charged = terminal.demand as f64 * self.detours[*node as usize] as f64;
                *value = (std::mem::take(&mut sums[*node as usize]) - charged) as f32;
                *value > 0.0
            });
            let flows = group.iter().take(1).flat_map(|commodity| &commodity.flows);
            let flows = flows.map(|&(arc, share)| (self.arcs[arc as usize], share)).filter(|&(arc, _)| arc != NONE);
            Commodity { potentials, flows: flows.collect() }
        };
        Estimate {
            row_multipliers: Vec::new(),
            commodities: groups.iter().zip(&self.network.terminals).map(merge).collect(),
            built: old.built.iter().zip(&self.arcs).filter(|(_, new)| **new != NONE).map(|(&built, _)| built).collect(),
            multiplier: if self.network.limits_sites() { old.multiplier } else { 0.0 },
            multiplier_step: old.multiplier_step,
            primal_step: old.primal_step,
        }
    }
}
