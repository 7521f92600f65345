//! Which part of the network each commodity sees, and where its numbers are kept.
//!
//! Neighbouring terminals are taken [`LANES`] at a time, as a block that shares one region. Outside its region a
//! block's potentials are zero, as at the root, so flow may enter from there for nothing. Regions follow the flow.

use std::ops::Range;

use rayon::prelude::*;

use super::lanes::LANES;
use super::{Commodity, Estimate};
use crate::design::plain::network::{FlowNetwork, starts};
use crate::design::shared::NONE;

/// The slot that stands for every node outside a region.
pub(super) const OUTSIDE: u32 = 0;
/// Fewer are not worth a thread.
pub(super) const BLOCKS_PER_TASK: usize = 32;

/// A slot is one block at one node. An entry is one block on one arc, and there is one for each slot of the arc's head.
pub(super) struct Regions {
    /// Each block's nodes, with their slots.
    pub nodes: Vec<Vec<(u32, u32)>>,
    slot_starts: Vec<u32>,
}

impl Regions {
    /// `feeders` gives each node an entering arc that leads back to the root. Also returns each slot's block.
    pub fn new(network: &FlowNetwork, estimate: &Estimate, feeders: &[u32], max_entries: usize) -> (Self, Vec<u32>) {
        let budget = max_entries / network.terminals.len().div_ceil(LANES).max(1);
        let empty =
            || Region { network, nodes: Vec::new(), inside: vec![false; network.node_count()], entries: 0, budget };
        let blocks = estimate.commodities.par_chunks(LANES).zip(network.terminals.par_chunks(LANES));
        let node_lists: Vec<Vec<u32>> = blocks
            .with_min_len(BLOCKS_PER_TASK)
            .map_init(empty, |region, (commodities, terminals)| {
                terminals.iter().for_each(|terminal| region.force(terminal.node));
                region.cover(commodities, feeders)
            })
            .collect();

        let mut slot_starts = starts(network.node_count(), node_lists.iter().flatten().copied());
        slot_starts.iter_mut().for_each(|start| *start += 1);
        let mut next = slot_starts.clone();
        let mut blocks = vec![NONE; next[network.node_count()] as usize];
        let mut take_slot = |block: u32, node: u32| {
            let slot = next[node as usize];
            next[node as usize] += 1;
            blocks[slot as usize] = block;
            (node, slot)
        };
        let nodes =
            (0..).zip(node_lists).map(|(block, nodes)| nodes.iter().map(|&node| take_slot(block, node)).collect());
        (Self { nodes: nodes.collect(), slot_starts }, blocks)
    }

    pub fn slots(&self, nodes: Range<u32>) -> Range<usize> {
        self.slot_starts[nodes.start as usize] as usize..self.slot_starts[nodes.end as usize] as usize
    }

    /// For each slot at `head`, the slot of the same block at `tail`.
    pub fn tails(&self, blocks: &[u32], tail: u32, head: u32) -> impl Iterator<Item = u32> {
        let mut candidates = self.slots(tail..tail + 1).peekable();
        blocks[self.slots(head..head + 1)].iter().map(move |&block| {
            while candidates.next_if(|&other| blocks[other] < block).is_some() {}
            candidates.next_if(|&other| blocks[other] == block).map_or(OUTSIDE, |slot| slot as u32)
        })
    }

    /// Cuts the nodes into ranges with about `size` entries each, and returns their limits. Neighbours have nearby
    /// numbers, so few arcs join two ranges.
    pub fn borders(&self, network: &FlowNetwork, size: usize, max_count: usize) -> Vec<u32> {
        let nodes = 0..network.node_count() as u32;
        let entries = |node: u32| self.slots(node..node + 1).len() * network.entering_range(node).len();
        let total: usize = nodes.clone().map(entries).sum();
        let count = (total / size).next_power_of_two().min(max_count);
        let (mut borders, mut passed) = (vec![0], 0);
        for node in nodes.clone() {
            if borders.len() < count && passed * count >= total * borders.len() {
                borders.push(node);
            }
            passed += entries(node);
        }
        borders.push(nodes.end);
        borders
    }
}

struct Region<'a> {
    network: &'a FlowNetwork,
    nodes: Vec<u32>,
    inside: Vec<bool>,
    /// How many arcs enter its nodes, and how many may.
    entries: usize,
    budget: usize,
}

impl Region<'_> {
    fn force(&mut self, node: u32) {
        if !std::mem::replace(&mut self.inside[node as usize], true) {
            self.nodes.push(node);
            self.entries += self.network.entering_range(node).len();
        }
    }

    /// Returns whether the node is new.
    fn add(&mut self, node: u32) -> bool {
        let fits = self.entries + self.network.entering_range(node).len() <= self.budget;
        let admitted = node != self.network.root && !self.inside[node as usize] && fits;
        if admitted {
            self.force(node);
        }
        admitted
    }

    /// Takes the nodes with potential or flow, the ways back to the root from where flow enters, and a margin.
    fn cover(&mut self, commodities: &[Commodity], feeders: &[u32]) -> Vec<u32> {
        let network = self.network;
        for &(node, _) in commodities.iter().flat_map(|commodity| &commodity.potentials) {
            self.add(node);
        }
        let used = || commodities.iter().flat_map(|commodity| &commodity.flows).map(|&(arc, _)| network.arc(arc));
        for arc in used() {
            self.add(arc.head);
        }
        let core = self.nodes.len();
        for mut node in used().map(|arc| arc.tail) {
            while self.add(node) && feeders[node as usize] != NONE {
                node = network.arc(feeders[node as usize]).tail;
            }
        }
        for position in core..self.nodes.len() {
            for (_, arc) in network.entering(self.nodes[position]) {
                self.add(arc.tail);
            }
        }
        self.nodes.iter().for_each(|&node| self.inside[node as usize] = false);
        self.entries = 0;
        std::mem::take(&mut self.nodes)
    }
}
