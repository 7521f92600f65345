//! The checker's own pricing of trees.

use super::{ArcIndex, Rooted, TOO_COSTLY};
use crate::Result;
use crate::model::{Arc, Level};

fn cable(index: &ArcIndex<'_>, level: Level, arc: &Arc, flow: i128) -> Option<i64> {
    let tariff = index.problem.parameters.tariff(level);
    let fixed = i128::from(tariff.fixed) * i128::from(arc.length.0 - arc.paid_length.0);
    let variable = (i128::from(tariff.variable) * i128::from(arc.length.0)).checked_mul(flow)?;
    let sized = index.cable_price(level, flow)?.checked_mul(arc.length.0.into())?;
    i64::try_from(fixed.checked_add(variable)?.checked_add(sized)?).ok()
}

/// The index of the arc that leads to one place of a tree, and the cost of its cable.
pub(super) fn arc_into(index: &ArcIndex<'_>, tree: &Rooted, place: usize, flow: i128) -> Result<(usize, i64)> {
    let (problem, from, to) = (index.problem, tree.parent_node(place), tree.nodes[place]);
    let arcs = index.between(from, to);
    let order = |arc: usize| (problem.arcs[arc].length, problem.arcs[arc].paid_length, problem.trench_price(arc), arc);
    let priced = |arc: usize| Some((arc, cable(index, tree.level, &problem.arcs[arc], flow)?));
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
pub(super) fn tree_costs(index: &ArcIndex<'_>, trees: &[Rooted], flows: &[Vec<i128>]) -> Result<Vec<i128>> {
    trees.iter().zip(flows).map(|(tree, flows)| tree_cost(index, tree, flows)).collect()
}

fn tree_cost(index: &ArcIndex<'_>, tree: &Rooted, flows: &[i128]) -> Result<i128> {
    (1..tree.nodes.len()).map(|place| Ok(i128::from(arc_into(index, tree, place, flows[place])?.1))).sum()
}
