//! A bound for a town of any size, from two problems without the rules: its trenches alone, and all the rest.
//!
//! The trenches join the centre to every customer, so they cost at least a Steiner tree. The cables and sites cost at
//! least the best design without capacities or a reach. What the load forces on the concentrators is added to that.

use super::layout::Layout;
use super::town::{LOCAL, Town};
use crate::Result;
use crate::design::shared::SearchResult;
use crate::limits::{Effort, Limits};
use crate::model::{Arc, Cost, Demand, Length, Parameters, Problem, Rule, Tariff};

/// The table of loads has at most this many entries.
const MOST_LOADS: i64 = 100_000;

/// Solves a problem without planning rules, within some limits and a number of rounds.
pub(in crate::design) type Solver<'a> = &'a (dyn Fn(&Problem, &Limits, u64) -> Result<SearchResult> + Sync);

#[derive(Default)]
pub(super) struct PlainBound {
    pub bound: i128,
    pub effort: Effort,
    /// The best design without the rules.
    pub layout: Layout,
    /// The edges of the cheapest trenches.
    pub trenches: Vec<u32>,
}

pub(super) fn bound(town: &Town<'_>, solve: &(impl Fn(&Problem) -> Result<SearchResult> + Sync)) -> Result<PlainBound> {
    let given = town.problem.parameters;
    // With one tree, a trench is only a dearer cable.
    let is_one_tree = given.max_concentrators == 0;
    let is_in_cables = is_one_tree && town.problem.trench_prices.is_empty();
    let is_in_trenches = is_one_tree && !is_in_cables && given.local.variable == 0;
    let mut plain = town.problem.clone();
    (plain.sizes, plain.trench_prices) = Default::default();
    plain.parameters = Parameters { drop_price: 0, trench_price: 0, reach: None, capacity: None, ..given };
    plain.parameters.local.fixed = if is_in_trenches {
        0
    } else {
        given.local.fixed.saturating_add(if is_in_cables { given.trench_price } else { 0 })
    };
    plain.sites.values_mut().for_each(|site| site.capacity = None);

    let solve = |problem: &Problem| -> Result<(SearchResult, Layout)> {
        let best = solve(problem)?;
        let layout = Layout::of(&best.design, problem).unwrap_or_default();
        Ok((best, layout))
    };
    let fewest = town
        .customers_apart()
        .max(town.total_demand.unsigned_abs().div_ceil(town.sizes[town.sizes.len() - 1].0.max(1) as u64) as usize);
    let cheapest_site = town.site_nodes().map(|(_, site)| site.cost).min().unwrap_or(0);
    let cables = || -> Result<PlainBound> {
        let (best, layout) = solve(&plain)?;
        let mut relaxed = PlainBound {
            bound: i128::from(best.bound) + forced_cost(town, 0, fewest),
            layout,
            ..PlainBound::default()
        };
        relaxed.effort += best.effort;
        // Where more must open than would, each is better charged at once than left to the relaxation.
        if cheapest_site > 0 && relaxed.layout.areas.len() < fewest {
            let mut cheaper = plain.clone();
            cheaper.parameters.site_cost.0 = (cheaper.parameters.site_cost.0 - cheapest_site).max(0);
            cheaper
                .sites
                .values_mut()
                .filter_map(|site| site.cost.as_mut())
                .for_each(|cost| *cost = Cost((cost.0 - cheapest_site).max(0)));
            relaxed.bound =
                relaxed.bound.max(i128::from(solve(&cheaper)?.0.bound) + forced_cost(town, cheapest_site, fewest));
        }
        Ok(relaxed)
    };
    let trenches = || {
        (town.problem.has(Rule::Trenches) && !is_in_cables)
            .then(|| solve(&steiner_problem(town, is_in_trenches)))
            .transpose()
    };
    let (relaxed, trenches) = rayon::join(cables, trenches);
    let mut relaxed = relaxed?;
    if let Some((best, layout)) = trenches? {
        relaxed.bound += i128::from(best.bound);
        relaxed.effort += best.effort;
        relaxed.trenches = layout.areas.iter().flat_map(|area| &area.edges).copied().collect();
        if is_one_tree {
            relaxed.layout = layout;
        }
    }
    Ok(relaxed)
}

/// Each arc's length is the cost of its trench.
fn steiner_problem(town: &Town<'_>, with_cables: bool) -> Problem {
    let problem = town.problem;
    let dug = |(arc, edge): (&Arc, &super::town::Edge)| {
        Arc::new(arc.from, arc.to, Length(edge.trench + if with_cables { edge.fixed[LOCAL] } else { 0 }))
    };
    let mut demands: Vec<Demand> = problem.demands.iter().map(|demand| Demand(demand.0.min(1))).collect();
    problem.required_sites().for_each(|node| demands[node.index()] = Demand(1));
    let parameters = Parameters {
        centre: problem.parameters.centre,
        local: Tariff { fixed: 1, variable: 0 },
        ..Parameters::default()
    };
    Problem::new(parameters, demands, problem.arcs.iter().zip(&town.edges).map(dug).collect())
}

/// The least that sizes can cost, at `each` more apiece, if they hold the whole demand and are at least `fewest`.
fn forced_cost(town: &Town<'_>, each: i64, fewest: usize) -> i128 {
    // Rounding the capacities up and the demand down only makes it easier.
    let unit = town.total_demand / MOST_LOADS + 1;
    let steps: Vec<(usize, i128)> = town
        .sizes
        .iter()
        .map(|&(capacity, cost)| (((capacity + unit - 1) / unit).min(MOST_LOADS) as usize, i128::from(cost + each)))
        .collect();
    // A rebate on every concentrator, repaid for the fewest, is a Lagrange multiplier on their number.
    let with_rebate = |rebate: i128| {
        let mut least = vec![0_i128];
        for load in 1..=(town.total_demand / unit) as usize {
            let ways = steps
                .iter()
                .filter(|step| step.0 > 0)
                .map(|&(capacity, cost)| least[load.saturating_sub(capacity)] + cost - rebate);
            least.push(ways.min().unwrap_or(0));
        }
        least[least.len() - 1] + rebate * fewest as i128
    };
    (0..=8).map(|eighths| with_rebate(steps[0].1 * eighths / 8)).max().unwrap_or(0)
}
