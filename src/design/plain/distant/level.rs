//! A small copy of the local level, for searches that are bound by memory.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::payments::Payments;
use crate::design::plain::network::Arc;
use crate::design::shared::NONE;
use crate::graph::UNREACHED;

/// Where an arc into a local node comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Street(u32),
    Site(u32),
    /// A required site, or a waiver. Neither has to be opened.
    Root,
}

/// An arc into a local node.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub source: Source,
    pub variable: i64,
}

pub(super) struct LocalLevel {
    /// By the network's nodes and arcs; `NONE` on the other level.
    pub nodes: Vec<u32>,
    pub positions: Vec<u32>,
    starts: Vec<u32>,
    pub steps: Vec<Step>,
}

impl LocalLevel {
    /// `sites` has all site arcs, sorted.
    pub fn new(Payments { network, is_upper, .. }: &Payments<'_>, sites: &[u32]) -> Self {
        let local = || (0..network.node_count() as u32).filter(|&node| !is_upper[node as usize]);
        let (mut nodes, mut positions) = (vec![NONE; network.node_count()], vec![NONE; network.arcs.len()]);
        (0..).zip(local()).for_each(|(number, node)| nodes[node as usize] = number);
        let (mut starts, mut steps) = (vec![0], Vec::new());
        for node in local() {
            for (index, arc) in network.entering(node) {
                let source = match arc.site {
                    true => Source::Site(sites.partition_point(|&site| site < index) as u32),
                    false if is_upper[arc.tail as usize] => Source::Root,
                    false => Source::Street(nodes[arc.tail as usize]),
                };
                positions[index as usize] = steps.len() as u32;
                steps.push(Step { source, variable: arc.variable });
            }
            starts.push(steps.len() as u32);
        }
        Self { nodes, positions, starts, steps }
    }

    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The steps into a node, each with its position.
    #[inline]
    pub fn entering(&self, node: u32) -> impl Iterator<Item = (u32, &Step)> {
        let [start, end] = [node, node + 1].map(|node| self.starts[node as usize]);
        (start..).zip(&self.steps[start as usize..end as usize])
    }
}

/// For each terminal, the variable cost of a unit of flow to it from the `count`-th nearest of the `open` and required
/// sites. It is `UNREACHED` if there are not so many.
pub(super) fn radii(Payments { network, is_upper, .. }: &Payments<'_>, open: &[u32], count: usize) -> Vec<i64> {
    let is_required =
        |arc: &&Arc| is_upper[arc.tail as usize] && !is_upper[arc.head as usize] && !arc.site && !arc.waiver;
    let sources = open.iter().map(|&arc| network.arc(arc)).chain(network.arcs.iter().filter(is_required));
    let mut queue: BinaryHeap<_> =
        (0..).zip(sources).map(|(source, arc)| Reverse((arc.variable, arc.head, source))).collect();
    let (mut met, mut radii) = (vec![NONE; network.node_count() * count], vec![UNREACHED; network.node_count()]);
    let vacancy = |met: &[u32], node: u32, source: u32| {
        let own = &met[node as usize * count..][..count];
        own.iter().position(|&it| it == NONE || it == source).filter(|&at| own[at] == NONE)
    };
    while let Some(Reverse((distance, node, source))) = queue.pop() {
        let Some(at) = vacancy(&met, node, source) else { continue };
        met[node as usize * count + at] = source;
        radii[node as usize] = if at + 1 == count { distance } else { UNREACHED };
        let onward = network.leaving(node).filter(|(_, arc)| vacancy(&met, arc.head, source).is_some());
        queue.extend(onward.map(|(_, arc)| Reverse((distance.saturating_add(arc.variable), arc.head, source))));
    }
    network.terminals.iter().map(|terminal| radii[terminal.node as usize]).collect()
}
