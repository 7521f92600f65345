//! Holding a design to the terms of a bid: who may be left out, which centres are paid for, the budget and the cover.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Rooted, TOO_COSTLY, amount};
use crate::Result;
use crate::model::{Cost, CostBreakdown, Decimal, Demand, Level, Node, Problem};

/// What a customer brings; `None` if it must be served.
fn revenue(problem: &Problem, node: Node) -> Option<i128> {
    let (scale, demand) = (problem.scale, i128::from(problem.demands[node.index()].0));
    match (problem.bid.revenues.get(&node), problem.parameters.revenue) {
        (Some(own), _) => own.units(scale.cost).map(i128::from),
        (None, Some(each)) => each.units(scale.cost - scale.demand).map(|each| i128::from(each) * demand),
        (None, None) => problem.parameters.cover.map(|_| 0),
    }
}

/// The problem without the demands that are left out and may be, which the trees must then serve in full.
pub(super) fn served<'a>(problem: &'a Problem, left_out: &[Node], faults: &mut Vec<String>) -> Cow<'a, Problem> {
    let mut served = Cow::Borrowed(problem);
    for &node in left_out {
        if served.demands.get(node.index()).is_none_or(|demand| demand.0 == 0) {
            faults.push(format!("node {} is left out, but is no customer or is listed twice", problem.label(node)));
        } else if revenue(problem, node).is_none() {
            faults.push(format!("node {} is left out, but has no revenue and so must be served", problem.label(node)));
        } else {
            served.to_mut().demands[node.index()] = Demand(0);
        }
    }
    served
}

/// The cost of the centres that feed anything, given the trees and the local ones' loads.
pub(super) fn centre_costs(problem: &Problem, trees: &[Rooted], loads: &[i128]) -> i128 {
    let of_level = |level| trees.iter().filter(move |tree| tree.level == level);
    let entered: FxHashSet<Node> = of_level(Level::Interconnect).flat_map(|tree| &tree.nodes[1..]).copied().collect();
    let is_used = |(tree, load): &(&Rooted, &i128)| {
        !entered.contains(&tree.root())
            && (problem.parameters.max_concentrators > 0 || **load > 0 || tree.nodes.len() > 1)
    };
    let at_centres = of_level(Level::Local).zip(loads).filter(is_used).map(|(tree, _)| tree);
    let linked = of_level(Level::Interconnect).filter(|tree| tree.nodes.len() > 1);
    let roots: FxHashSet<Node> = at_centres.chain(linked).map(Rooted::root).collect();
    let costs = problem.centres().filter(|it| roots.contains(it)).filter_map(|it| problem.bid.centre_costs.get(&it));
    costs.filter_map(|cost| cost.units(problem.scale.cost)).map(i128::from).sum()
}

/// Adds the revenue to `costs`, which hold the investment, and holds both to their limits.
pub(super) fn settle(
    problem: &Problem,
    served: &Problem,
    costs: CostBreakdown,
    faults: &mut Vec<String>,
) -> Result<CostBreakdown> {
    let (investment, parameters) = (problem.scale.show_cost(costs.total), &problem.parameters);
    if let Some(budget) = parameters.budget.filter(|&budget| investment.exceeds(budget)) {
        faults.push(format!("the investment is {investment}, but the budget is {budget}"));
    }
    let demand = |problem: &Problem| problem.demands.iter().map(|demand| i128::from(demand.0)).sum::<i128>();
    if let Some(cover) = parameters.cover
        && let (part, whole) = (demand(served), demand(problem))
        && part.saturating_mul(10_i128.pow(cover.places())) < whole.saturating_mul(cover.floor(cover.places()).into())
    {
        let percent = Decimal::new(cover.floor(cover.places() + 2), cover.places());
        let (part, whole) = (amount(problem, part), amount(problem, whole));
        faults.push(format!("a demand of {part} is served out of {whole}, but the cover is {percent}%"));
    }
    let revenues =
        |problem: &Problem| problem.demanding_nodes().filter_map(|node| revenue(problem, node)).sum::<i128>();
    let (earned, lost) = (revenues(served), revenues(problem) - revenues(served));
    let cost = |value: i128| i64::try_from(value).map(Cost).map_err(|_| TOO_COSTLY);
    let total = cost(lost + i128::from(costs.total.0))?;
    Ok(CostBreakdown { revenue: cost(earned)?, lost_revenue: cost(lost)?, total, ..costs })
}

/// What a concentrator with this load needs from the interconnection.
pub(super) fn uplink(problem: &Problem, load: i128) -> i128 {
    let Some(split) = problem.parameters.split.filter(|_| load > 0) else { return load };
    let unit = 10_i128.pow(problem.scale.demand);
    ((load - 1) / (unit * i128::from(split)) + 1) * unit
}
