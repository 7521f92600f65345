//! The checker's own index of arcs.

use super::sets::PriceList;
use crate::model::{Arc, Level, Node, Problem};

pub(super) struct ArcIndex<'a> {
    pub(super) problem: &'a Problem,
    /// Each arc from both its ends: the near end, the far end and the arc's index, sorted.
    ends: Vec<(Node, Node, u32)>,
    /// Those of the interconnection, and the local ones.
    cables: [PriceList; 2],
}

impl<'a> ArcIndex<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let both_ways = |(arc, index): (&Arc, u32)| [(arc.from, arc.to, index), (arc.to, arc.from, index)];
        let mut ends: Vec<_> = problem.arcs.iter().zip(0..).flat_map(both_ways).collect();
        ends.sort_unstable();
        let cables = [Level::Interconnect, Level::Local].map(|level| match problem.cables(level) {
            [] => PriceList::default(),
            cables => {
                let places = [problem.scale.demand, problem.scale.fixed_price()];
                PriceList::new(cables, None, places, problem.most_flow(level).map_or(0, |most| most.0.into()))
            }
        });
        Self { problem, ends, cables }
    }

    /// The price of a unit of length of the cables that hold a flow; `None` if no design has such a flow.
    pub(super) fn cable_price(&self, level: Level, flow: i128) -> Option<i128> {
        let list = &self.cables[usize::from(level == Level::Local)];
        if flow == 0 || list.is_empty() { Some(0) } else { list.price(flow) }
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
