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

    fn cable(&self, level: Level, arc: &Arc, flow: i128) -> Option<i64> {
        let tariff = self.problem.parameters.tariff(level);
        let fixed = i128::from(tariff.fixed) * i128::from(arc.length.0 - arc.paid_length.0);
        let variable = (i128::from(tariff.variable) * i128::from(arc.length.0)).checked_mul(flow)?;
        i64::try_from(fixed.checked_add(variable)?).ok()
    }

    /// The index of the arc that leads to one place of a tree, and the cost of its cable.
    pub(super) fn arc_into(&self, tree: &Rooted, place: usize, flow: i128) -> Result<(usize, i64)> {
        let (problem, from, to) = (self.problem, tree.parent_node(place), tree.nodes[place]);
        let arcs = self.between(from, to);
        let order =
            |arc: usize| (problem.arcs[arc].length, problem.arcs[arc].paid_length, problem.trench_price(arc), arc);
        let priced = |arc: usize| Some((arc, self.cable(tree.level, &problem.arcs[arc], flow)?));
        let chosen = match tree.parallels.get(&to) {
            Some(&number) => arcs
                .clone()
                .find(|&arc| arcs.clone().filter(|&other| order(other) <= order(arc)).count() == number as usize)
                .and_then(priced),
            None => arcs.filter_map(priced).min_by_key(|&(arc, cost)| (cost, order(arc))),
        };
        chosen.ok_or(TOO_COSTLY)
    }

    /// The cost of each tree, given the flow into each of its nodes.
    pub(super) fn trees(&self, trees: &[Rooted], flows: &[Vec<i128>]) -> Result<Vec<i128>> {
        trees.iter().zip(flows).map(|(tree, flows)| self.tree(tree, flows)).collect()
    }

    fn tree(&self, tree: &Rooted, flows: &[i128]) -> Result<i128> {
        (1..tree.nodes.len()).map(|place| Ok(i128::from(self.arc_into(tree, place, flows[place])?.1))).sum()
    }
}
