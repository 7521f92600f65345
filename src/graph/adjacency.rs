//! A problem's arcs, indexed by node.

use crate::model::{Arc, Length, Node, Problem};

/// Adjacency lists of a valid problem. Loops are left out; parallel arcs are all kept, in their given order.
pub(crate) struct Streets<'a> {
    arcs: &'a [Arc],
    starts: Vec<u32>,
    /// The far end and the arc's index.
    entries: Vec<(Node, u32)>,
}

impl<'a> Streets<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Self {
        Self::new(problem.node_count(), &problem.arcs)
    }

    pub(crate) fn new(node_count: usize, arcs: &'a [Arc]) -> Self {
        let proper = || (0_u32..).zip(arcs).filter(|(_, arc)| arc.from != arc.to);
        let mut starts = vec![0_u32; node_count + 1];
        for (_, arc) in proper() {
            starts[arc.from.index() + 1] += 1;
            starts[arc.to.index() + 1] += 1;
        }
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut next = starts.clone();
        let mut entries = vec![(Node::default(), 0); starts[node_count] as usize];
        for (index, arc) in proper() {
            for (near, far) in [(arc.from, arc.to), (arc.to, arc.from)] {
                entries[next[near.index()] as usize] = (far, index);
                next[near.index()] += 1;
            }
        }
        Self { arcs, starts, entries }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The far end of each arc at `node`, with the arc's index.
    pub(crate) fn indexed(&self, node: Node) -> &[(Node, u32)] {
        &self.entries[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }

    /// The far end of each arc at `node`, with the arc.
    pub(crate) fn around(&self, node: Node) -> impl Iterator<Item = (Node, &'a Arc)> {
        self.indexed(node).iter().map(|&(far, index)| (far, &self.arcs[index as usize]))
    }
}

/// Neighbours and lengths side by side, the shortest first, which a search reads faster than [`Streets`].
pub(crate) struct Adjacency {
    starts: Vec<usize>,
    entries: Vec<(Node, Length)>,
}

impl Adjacency {
    pub(crate) fn new(streets: &Streets) -> Self {
        let mut adjacency = Self { starts: vec![0], entries: Vec::new() };
        for node in (0..streets.node_count()).map(Node::from_index) {
            adjacency.entries.extend(streets.around(node).map(|(far, arc)| (far, arc.length)));
            adjacency.entries[adjacency.starts[node.index()]..].sort_unstable_by_key(|&(_, length)| length);
            adjacency.starts.push(adjacency.entries.len());
        }
        adjacency
    }

    pub(crate) fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn around(&self, node: Node) -> &[(Node, Length)] {
        &self.entries[self.starts[node.index()]..self.starts[node.index() + 1]]
    }
}
