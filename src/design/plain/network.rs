//! The one problem that every part of the plain search works on: a directed fixed-charge flow tree from one root.

use std::ops::Range;

use super::side_rules::SideRules;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

/// Designs must cost less than this, which leaves room for sums of a few costs.
pub(super) const COST_LIMIT: i64 = 1 << 61;

/// A directed arc. Prices saturate, which only ever happens to an arc too dear to use.
#[derive(Clone, Copy, Debug)]
pub(in crate::design) struct Arc {
    pub tail: u32,
    pub head: u32,
    pub fixed: i64,
    /// The cost of a unit of flow.
    pub variable: i64,
    /// What this arc stands for, in the numbering of whoever built the network.
    pub origin: u32,
    /// Whether it counts towards the limit on concentrators.
    pub site: bool,
    /// Whether it leaves a customer out. It then leads from the root to a terminal that no arc leaves.
    pub waiver: bool,
}

/// A node that the tree must have. Its demand may be zero.
#[derive(Clone, Copy, Debug)]
pub(in crate::design) struct Terminal {
    pub node: u32,
    pub demand: i64,
}

impl Arc {
    /// One that costs nothing and stands for nothing.
    pub fn free(tail: u32, head: u32) -> Self {
        Self { tail, head, fixed: 0, variable: 0, origin: NONE, site: false, waiver: false }
    }
}

/// Find a tree from the root to every terminal, with at most `max_sites` site arcs, at the least cost.
#[derive(Clone, Debug)]
pub(in crate::design) struct FlowNetwork {
    pub root: u32,
    /// Sorted by head.
    pub arcs: Vec<Arc>,
    /// On distinct nodes other than the root.
    pub terminals: Vec<Terminal>,
    pub max_sites: usize,
    /// What every tree pays besides its arcs.
    pub offset: i64,
    pub has_waivers: bool,
    /// With these it is a relaxation of another problem, and is only bounded.
    pub side_rules: Option<std::sync::Arc<SideRules>>,
    entering_starts: Vec<u32>,
    leaving_starts: Vec<u32>,
    leaving: Vec<u32>,
}

impl FlowNetwork {
    /// A network with no terminals yet. Arcs that are already sorted by head keep their positions.
    pub fn new(node_count: usize, root: u32, mut arcs: Vec<Arc>) -> Self {
        if !arcs.is_sorted_by_key(|arc| arc.head) {
            arcs.sort_by_key(|arc| arc.head);
        }
        let entering_starts = starts(node_count, arcs.iter().map(|arc| arc.head));
        let leaving_starts = starts(node_count, arcs.iter().map(|arc| arc.tail));
        let mut next = leaving_starts.clone();
        let mut leaving = vec![0; arcs.len()];
        for (index, arc) in (0..).zip(&arcs) {
            leaving[next[arc.tail as usize] as usize] = index;
            next[arc.tail as usize] += 1;
        }
        let has_waivers = arcs.iter().any(|arc| arc.waiver);
        Self {
            root,
            arcs,
            terminals: Vec::new(),
            max_sites: 0,
            offset: 0,
            has_waivers,
            side_rules: None,
            entering_starts,
            leaving_starts,
            leaving,
        }
    }

    pub fn node_count(&self) -> usize {
        self.entering_starts.len() - 1
    }

    pub fn arc(&self, index: u32) -> &Arc {
        &self.arcs[index as usize]
    }

    pub fn entering_range(&self, node: u32) -> Range<usize> {
        self.entering_starts[node as usize] as usize..self.entering_starts[node as usize + 1] as usize
    }

    pub fn entering(&self, node: u32) -> impl Iterator<Item = (u32, &Arc)> {
        let range = self.entering_range(node);
        (range.start as u32..).zip(&self.arcs[range])
    }

    pub fn leaving(&self, node: u32) -> impl Iterator<Item = (u32, &Arc)> {
        let range = self.leaving_starts[node as usize] as usize..self.leaving_starts[node as usize + 1] as usize;
        self.leaving[range].iter().map(|&index| (index, self.arc(index)))
    }

    /// The arc that leaves out the customer at a terminal, if it may be.
    pub fn waiver(&self, terminal: u32) -> Option<(u32, &Arc)> {
        self.entering(terminal).find(|(_, arc)| arc.waiver)
    }

    /// Whether a side rule keeps a commodity off an arc.
    #[inline]
    pub fn bars(&self, commodity: usize, arc: u32) -> bool {
        self.side_rules.as_ref().is_some_and(|rules| rules.barriers.bars(commodity, arc))
    }

    pub fn mean_demand(&self) -> f64 {
        self.terminals.iter().map(|it| it.demand as f64).sum::<f64>() / self.terminals.len().max(1) as f64
    }

    pub fn site_arcs(&self) -> Vec<u32> {
        (0..).zip(&self.arcs).filter(|(_, arc)| arc.site).map(|(index, _)| index).collect()
    }

    /// Whether there are more site arcs than may be used.
    pub fn limits_sites(&self) -> bool {
        self.arcs.iter().filter(|arc| arc.site).nth(self.max_sites).is_some()
    }

    /// Marks the `pending` nodes, and all that `next` leads to from them.
    pub fn flood<I: Iterator<Item = u32>>(&self, mut pending: Vec<u32>, next: impl Fn(u32) -> I) -> Vec<bool> {
        let mut reached = vec![false; self.node_count()];
        pending.iter().for_each(|&node| reached[node as usize] = true);
        while let Some(node) = pending.pop() {
            pending.extend(next(node).filter(|&far| !std::mem::replace(&mut reached[far as usize], true)));
        }
        reached
    }

    /// The root, and the nodes from which a site arc can be reached: what is left of the interconnection level.
    pub fn upper_nodes(&self) -> Vec<bool> {
        let tails = self.arcs.iter().filter(|arc| arc.site).map(|arc| arc.tail);
        self.flood(tails.chain([self.root]).collect(), |node| self.entering(node).map(|(_, arc)| arc.tail))
    }

    /// Shortest paths from the root.
    pub fn paths_from_root(&self, length: impl Fn(u32, &Arc) -> i64) -> Dijkstra {
        let mut frontier = Dijkstra::new(self.node_count());
        frontier.offer(self.root, 0, NONE);
        while let Some((node, distance)) = frontier.settle() {
            for (index, arc) in self.leaving(node) {
                frontier.offer(arc.head, distance.saturating_add(length(index, arc)), index);
            }
        }
        frontier
    }

    /// Moves the variable cost of each terminal's shortest path into the offset, and returns each node's distance.
    ///
    /// Arcs are left with the cost of their detour alone. No tree's cost changes, but a search from a terminal now
    /// heads for the root, and a bound may treat any node as the root.
    pub fn charge_shortest_paths(&mut self) -> Vec<i64> {
        if self.arcs.iter().all(|arc| arc.variable == 0) {
            return vec![0; self.node_count()];
        }
        let mut distances = self.paths_from_root(|_, arc| arc.variable).into_labels();
        for distance in &mut distances {
            *distance = if *distance == UNREACHED { COST_LIMIT } else { COST_LIMIT.min(*distance) };
        }
        for arc in &mut self.arcs {
            arc.variable = arc.variable.saturating_add(distances[arc.tail as usize] - distances[arc.head as usize]);
        }
        for terminal in &self.terminals {
            self.offset = self.offset.saturating_add(terminal.demand.saturating_mul(distances[terminal.node as usize]));
        }
        distances
    }
}

/// Where each key's run begins once `keys` are sorted, and where the last one ends.
pub(super) fn starts(key_count: usize, keys: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut starts = vec![0; key_count + 1];
    for key in keys {
        starts[key as usize + 1] += 1;
    }
    for key in 0..key_count {
        starts[key + 1] += starts[key];
    }
    starts
}
