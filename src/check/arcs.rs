//! The checker's own index of arcs.

use crate::model::{Arc, Node, Problem};

pub(super) struct ArcIndex<'a> {
    pub(super) problem: &'a Problem,
    /// Each arc from both its ends: the near end, the far end and the arc's index, sorted.
    ends: Vec<(Node, Node, u32)>,
}

impl<'a> ArcIndex<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let both_ways = |(arc, index): (&Arc, u32)| [(arc.from, arc.to, index), (arc.to, arc.from, index)];
        let mut ends: Vec<_> = problem.arcs.iter().zip(0..).flat_map(both_ways).collect();
        ends.sort_unstable();
        Self { problem, ends }
    }

    /// The far end and the index of each arc at `near`, from the first whose far end is `far` or later.
    fn from(&self, near: Node, far: Node) -> impl Iterator<Item = (Node, usize)> + Clone {
        let start = self.ends.partition_point(|entry| (entry.0, entry.1) < (near, far));
        let at_near = self.ends[start..].iter().take_while(move |entry| entry.0 == near);
        at_near.map(|&(_, far, index)| (far, index as usize))
    }

    pub(super) fn around(&self, node: Node) -> impl Iterator<Item = (Node, &'a Arc)> {
        self.from(node, Node::default()).map(|(far, index)| (far, &self.problem.arcs[index]))
    }

    /// The index of each arc that joins two nodes.
    pub(super) fn between(&self, a: Node, b: Node) -> impl Iterator<Item = usize> + Clone {
        self.from(a, b).take_while(move |&(far, _)| far == b).map(|(_, index)| index)
    }
}
