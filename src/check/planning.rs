//! Holding a design to the rules beyond the thesis's model, and pricing its sizes, trenches and centres.

use super::prices::arc_into;
use super::sets::PriceList;
use super::{ArcIndex, Rooted, TOO_COSTLY, amount, bid};
use crate::Result;
use crate::model::{Cost, CostBreakdown, Decimal, Length, Node, Problem, Rule, Size};

/// Trees with the flow into each of their nodes, the interconnection first.
type Trees<'a> = (&'a [Rooted], &'a [Vec<i128>]);

/// Adds to the `costs` and the `faults` of trees that have these local `loads`.
///
/// No rule is skipped for not being in force, so that a wrong answer to that question cannot sway the verdict.
pub(super) fn apply(
    arc_index: &ArcIndex<'_>,
    trees: Trees<'_>,
    loads: &[i128],
    mut costs: CostBreakdown,
    faults: &mut Vec<String>,
) -> Result<CostBreakdown> {
    let (problem, arcs) = (arc_index.problem, arcs_taken(arc_index, trees)?);
    let (mut trenches, mut sizes, mut centres) = (0, 0, 0);
    let first_local = trees.0.len() - loads.len();
    let local = (&trees.0[first_local..], &trees.1[first_local..]);
    // Backwards, which is the order that faults are listed in.
    for rule in Rule::ALL.iter().rev() {
        match rule {
            // A PRSOLUT is held to these too, by `site_faults`, `tree_costs` and `breakdown`.
            Rule::SiteTerms | Rule::Ducts | Rule::Drops => {}
            Rule::Capacities => sizes = size_costs(problem, local.0, loads, faults),
            Rule::Reach => faults.extend(beyond_reach(problem, local, &arcs[first_local..])),
            Rule::Trenches => trenches = trench_costs(problem, &arcs),
            Rule::Centres => centres = bid::centre_costs(problem, trees.0, loads),
            // `bid::settle` follows, once the investment is known.
            Rule::Revenue | Rule::Budget | Rule::Cover => {}
            // These are part of `tree_costs`, `feed_concentrators` and `size_costs`.
            Rule::Cables | Rule::Split | Rule::Units => {}
        }
    }
    let raised =
        |cost: Cost, more: i128| i64::try_from(more.saturating_add(cost.0.into())).map(Cost).map_err(|_| TOO_COSTLY);
    (costs.sites, costs.trenches) = (raised(costs.sites, sizes)?, raised(Cost(0), trenches)?);
    let total = raised(costs.total, sizes.saturating_add(trenches).saturating_add(centres))?;
    Ok(CostBreakdown { centres: raised(Cost(0), centres)?, total, ..costs })
}

/// For each tree, the index of the arc into each place after the root.
fn arcs_taken(arc_index: &ArcIndex<'_>, (trees, flows): Trees<'_>) -> Result<Vec<Vec<usize>>> {
    let of_tree = |(tree, flows): (&Rooted, &Vec<i128>)| {
        (1..tree.nodes.len()).map(|place| Ok(arc_into(arc_index, tree, place, flows[place])?.0)).collect()
    };
    trees.iter().zip(flows).map(of_tree).collect()
}

fn trench_costs(problem: &Problem, arcs: &[Vec<usize>]) -> i128 {
    let mut is_dug = vec![false; problem.arcs.len()];
    let cost = |&index: &usize| {
        let arc = &problem.arcs[index];
        i128::from(problem.trench_price(index)) * i128::from(arc.length.0 - arc.paid_length.0)
    };
    let once = arcs.iter().flatten().filter(|&&index| !std::mem::replace(&mut is_dug[index], true));
    once.map(cost).fold(0, i128::saturating_add)
}

fn beyond_reach(problem: &Problem, (trees, flows): Trees<'_>, arcs: &[Vec<usize>]) -> Vec<String> {
    let Some(reach) = problem.parameters.reach else { return Vec::new() };
    let mut ways: Vec<Option<(&Rooted, i128)>> = vec![None; problem.node_count()];
    trees.iter().for_each(|tree| ways[tree.root().index()] = Some((tree, 0)));
    for ((tree, flows), arcs) in trees.iter().zip(flows).zip(arcs) {
        let (mut distances, left) = (vec![0_i128; tree.nodes.len()], tree.left_at_nodes(flows));
        for (place, &arc) in (1..).zip(arcs) {
            distances[place] = distances[tree.parents[place]] + i128::from(problem.arcs[arc].length.0);
            if left[place] > 0 {
                ways[tree.nodes[place].index()] = Some((tree, distances[place]));
            }
        }
    }
    let fault = |node: Node| {
        let (tree, distance) = ways[node.index()]?;
        let whole = i64::try_from(distance + i128::from(problem.drop(node).0)).unwrap_or(i64::MAX);
        let whole = problem.scale.show_length(Length(whole));
        whole.exceeds(reach).then(|| {
            format!("node {} is {whole} along {}, but the reach is {reach}", problem.label(node), tree.name(problem))
        })
    };
    problem.demanding_nodes().filter_map(fault).collect()
}

fn size_costs(problem: &Problem, local: &[Rooted], loads: &[i128], faults: &mut Vec<String>) -> i128 {
    let free = problem.parameters.capacity.map(|capacity| Size::new(capacity, 0.into()));
    let sizes: Vec<Size> = problem.sizes().iter().copied().chain(free).collect();
    let (places, enough) = ([problem.scale.demand, problem.scale.cost], loads.iter().copied().max().unwrap_or(0));
    let enough = enough.min(problem.total_demand().map_or(0, |total| total.0.into()));
    let (list, mut costs) = (PriceList::new(&sizes, problem.parameters.units.or(Some(1)), places, enough), 0);
    for (tree, &load) in local.iter().zip(loads).filter(|_| problem.parameters.max_concentrators > 0) {
        match size_cost(problem, &list, tree, load) {
            Ok(_) if problem.sites.get(&tree.root()).is_some_and(|site| site.is_built) => {}
            Ok(cost) => costs += cost,
            Err(limit) => faults.push(format!("{} serves {}, but {limit}", tree.name(problem), amount(problem, load))),
        }
    }
    costs
}

/// The cost of the cheapest sizes that hold a load, or the limit that it breaks.
fn size_cost(problem: &Problem, sizes: &PriceList, tree: &Rooted, load: i128) -> std::result::Result<i128, String> {
    let shown = Decimal::new(i64::try_from(load).unwrap_or(i64::MAX), problem.scale.demand);
    if let Some(own) = problem.sites.get(&tree.root()).and_then(|site| site.capacity).filter(|&own| shown.exceeds(own))
    {
        return Err(format!("its site holds {own}"));
    }
    sizes.price(load).or(sizes.is_empty().then_some(0)).ok_or_else(|| match problem.parameters.units {
        Some(units @ 2..) => format!("no {units} sizes hold that much"),
        _ => "no size holds that much".to_owned(),
    })
}
