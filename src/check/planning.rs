//! Holding a design to the capacities and the reach, and pricing its sizes and trenches.

use super::{Prices, Rooted, TOO_COSTLY, amount};
use crate::Result;
use crate::model::{Cost, CostBreakdown, Decimal, Length, Problem};

/// Adds to the `costs` and the `faults` of trees with these flows, the interconnection first, and these local `loads`.
pub(super) fn apply(
    prices: &Prices<'_>,
    (trees, flows): (&[Rooted], &[Vec<i128>]),
    loads: &[i128],
    mut costs: CostBreakdown,
    faults: &mut Vec<String>,
) -> Result<CostBreakdown> {
    let problem = prices.problem;
    if problem.planning_rule().is_none() {
        return Ok(costs);
    }
    let (mut is_dug, mut trenches, mut sizes) = (vec![false; problem.arcs.len()], 0_i128, 0_i128);
    let mut ways: Vec<Option<(usize, i128)>> = vec![None; problem.node_count()];
    trees.iter().enumerate().skip(1).for_each(|(number, tree)| ways[tree.root().index()] = Some((number, 0)));
    for (number, (tree, flows)) in trees.iter().zip(flows).enumerate() {
        let (mut distances, left) = (vec![0_i128; tree.nodes.len()], tree.left_at_nodes(flows));
        for place in 1..tree.nodes.len() {
            let index = prices.arc_into(tree, place, flows[place])?.0;
            let arc = &problem.arcs[index];
            if !std::mem::replace(&mut is_dug[index], true) {
                trenches = trenches.saturating_add(
                    i128::from(problem.trench_price(index)) * i128::from(arc.length.0 - arc.paid_length.0),
                );
            }
            distances[place] = distances[tree.parents[place]] + i128::from(arc.length.0);
            if number > 0 && left[place] > 0 {
                ways[tree.nodes[place].index()] = Some((number, distances[place]));
            }
        }
    }
    for node in problem.demanding_nodes() {
        let Some((reach, (number, distance))) = problem.parameters.reach.zip(ways[node.index()]) else { continue };
        let whole = i64::try_from(distance + i128::from(problem.drop(node).0)).unwrap_or(i64::MAX);
        let (whole, tree) = (problem.scale.show_length(Length(whole)), &trees[number]);
        if whole.exceeds(reach) {
            faults.push(format!(
                "node {} is {whole} along {}, but the reach is {reach}",
                problem.label(node),
                tree.name(problem)
            ));
        }
    }
    for (tree, &load) in trees[1..].iter().zip(loads).filter(|_| problem.parameters.max_concentrators > 0) {
        match size_cost(problem, tree, load) {
            Ok(cost) => sizes += i128::from(cost),
            Err(limit) => faults.push(format!("{} serves {}, but {limit}", tree.name(problem), amount(problem, load))),
        }
    }
    let raised =
        |cost: Cost, more: i128| i64::try_from(more.saturating_add(cost.0.into())).map(Cost).map_err(|_| TOO_COSTLY);
    (costs.sites, costs.trenches) = (raised(costs.sites, sizes)?, raised(Cost(0), trenches)?);
    Ok(CostBreakdown { total: raised(costs.total, sizes.saturating_add(trenches))?, ..costs })
}

/// The cost of the cheapest size that holds a load, or the limit that it breaks.
fn size_cost(problem: &Problem, tree: &Rooted, load: i128) -> std::result::Result<i64, String> {
    let load = Decimal::new(i64::try_from(load).unwrap_or(i64::MAX), problem.scale.demand);
    if let Some(own) = problem.sites.get(&tree.root()).and_then(|site| site.capacity).filter(|&own| load.exceeds(own)) {
        return Err(format!("its site holds {own}"));
    }
    let free = problem.parameters.capacity.map(|capacity| (capacity, Decimal::default()));
    let sizes: Vec<_> = problem.sizes().iter().map(|size| (size.capacity, size.cost)).chain(free).collect();
    let holding = sizes.iter().filter(|(capacity, _)| !load.exceeds(*capacity));
    let cheapest = holding.filter_map(|(_, cost)| cost.units(problem.scale.cost)).min();
    cheapest.or(sizes.is_empty().then_some(0)).ok_or_else(|| "no size holds that much".to_owned())
}
