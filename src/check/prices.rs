//! The checker's own index of arcs, and its own pricing.

use super::{Rooted, TOO_COSTLY};
use crate::Result;
use crate::model::{Arc, Level, Node, Problem};

pub(super) struct Prices<'a> {
    pub(super) problem: &'a Problem,
    /// Each arc from both its ends: the near end, the far end and the arc's index, sorted.
    ends: Vec<(Node, Node, u32)>,
}

impl<'a> Prices<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let both_ways = |(arc, index): (&Arc, u32)| [(arc.from, arc.to, index), (arc.to, arc.from, index)];
        let mut ends: Vec<_> = problem.arcs.iter().zip(0..).flat_map(both_ways).collect();
        ends.sort_unstable();
        Self { problem, ends }
    }

    /// The arcs at `near`, from the first whose far end is `far` or later.
    fn from(&self, near: Node, far: Node) -> impl Iterator<Item = (Node, &'a Arc)> {
        let start = self.ends.partition_point(|entry| (entry.0, entry.1) < (near, far));
        let at_near = self.ends[start..].iter().take_while(move |entry| entry.0 == near);
        at_near.map(|&(_, far, index)| (far, &self.problem.arcs[index as usize]))
    }

    pub(super) fn around(&self, node: Node) -> impl Iterator<Item = (Node, &'a Arc)> {
        self.from(node, Node::default())
    }

    pub(super) fn between(&self, a: Node, b: Node) -> impl Iterator<Item = &'a Arc> {
        self.from(a, b).take_while(move |&(far, _)| far == b).map(|(_, arc)| arc)
    }

    /// The cost and the length of the cheapest arc for a link.
    pub(super) fn link(&self, level: Level, from: Node, to: Node, flow: i128) -> Result<(i64, i64)> {
        let tariff = self.problem.parameters.tariff(level);
        let price = |arc: &Arc| {
            let trench = i128::from(tariff.fixed) * i128::from(arc.length.0 - arc.paid_length.0);
            let cable = (i128::from(tariff.variable) * i128::from(arc.length.0)).checked_mul(flow)?;
            Some((i64::try_from(trench.checked_add(cable)?).ok()?, arc.length.0))
        };
        self.between(from, to).filter_map(price).min().ok_or(TOO_COSTLY)
    }

    /// The cost of each tree, given the flow into each of its nodes.
    pub(super) fn trees(&self, trees: &[Rooted], flows: &[Vec<i128>]) -> Result<Vec<i128>> {
        trees.iter().zip(flows).map(|(tree, flows)| self.tree(tree, flows)).collect()
    }

    fn tree(&self, tree: &Rooted, flows: &[i128]) -> Result<i128> {
        let link = |place: usize| self.link(tree.level, tree.parent_node(place), tree.nodes[place], flows[place]);
        (1..tree.nodes.len()).map(|place| Ok(i128::from(link(place)?.0))).sum()
    }
}
