//! A bound for a town of any size, from two problems without the rules: its trenches alone, and all the rest.
//!
//! The trenches join the centre to every customer, so they cost at least a Steiner tree. The cables and sites cost at
//! least the best design without the planning rules. What the load forces on the concentrators is added to that.

use super::feasibility::customers_apart;
use super::layout::Layout;
use super::town::{Edge, LOCAL, Town};
use super::tuning::{MOST_LOADS, REBATE_STEPS};
use crate::Result;
use crate::design::shared::SearchResult;
use crate::limits::Effort;
use crate::model::{Arc, Cost, Demand, Length, Parameters, Problem, Rule, Tariff};

pub(super) struct PlainBound {
    pub bound: i128,
    pub effort: Effort,
    /// The best design without the rules.
    pub layout: Layout,
    /// The edges of the cheapest trenches.
    pub trenches: Vec<u32>,
}

/// `solve` takes problems without planning rules.
pub(super) fn bound(town: &Town<'_>, solve: &(impl Fn(&Problem) -> Result<SearchResult> + Sync)) -> Result<PlainBound> {
    let (given, mut plain) = (town.problem.parameters, without_planning_rules(town.problem));
    // With one tree, a trench is only a dearer cable, or a cable a dearer trench.
    let is_one_tree = given.max_concentrators == 0;
    let is_in_cables = is_one_tree && town.problem.trench_prices.is_empty();
    let is_in_trenches = is_one_tree && !is_in_cables && given.local.variable == 0;
    if is_in_cables {
        plain.parameters.local.fixed = given.local.fixed.saturating_add(given.trench_price);
    } else if is_in_trenches {
        plain.parameters.local.fixed = 0;
    }
    let trenches = || {
        let is_needed = town.problem.has(Rule::Trenches) && !is_in_cables;
        is_needed.then(|| solve_with_layout(&steiner_problem(town, is_in_trenches), solve)).transpose()
    };
    let (cables, trenches) = rayon::join(|| cables_and_sites(town, &plain, solve), trenches);
    let mut whole = cables?;
    if let Some(PlainBound { bound, effort, layout, .. }) = trenches? {
        whole.bound += bound;
        whole.effort += effort;
        whole.trenches = layout.areas.iter().flat_map(|area| &area.edges).copied().collect();
        if is_one_tree {
            whole.layout = layout;
        }
    }
    Ok(whole)
}

/// A problem that has all of this one's designs, at no higher cost. It also leaves out the drops, as every search does.
fn without_planning_rules(problem: &Problem) -> Problem {
    let mut plain = problem.clone();
    for rule in Rule::ALL {
        match rule {
            Rule::SiteTerms | Rule::Ducts => {}
            Rule::Drops => plain.parameters.drop_price = 0,
            Rule::Capacities => {
                (plain.parameters.capacity, plain.sizes) = (None, Vec::new());
                plain.sites.values_mut().for_each(|site| site.capacity = None);
            }
            Rule::Reach => plain.parameters.reach = None,
            Rule::Trenches => (plain.parameters.trench_price, plain.trench_prices) = (0, Vec::new()),
        }
    }
    plain
}

fn solve_with_layout(problem: &Problem, solve: &impl Fn(&Problem) -> Result<SearchResult>) -> Result<PlainBound> {
    let SearchResult { design, bound, effort, .. } = solve(problem)?;
    let layout = Layout::of(&design, problem).unwrap_or_default();
    Ok(PlainBound { bound: bound.into(), effort, layout, trenches: Vec::new() })
}

/// The bound of the `plain` problem, with what the load forces on the concentrators.
fn cables_and_sites(
    town: &Town<'_>,
    plain: &Problem,
    solve: &impl Fn(&Problem) -> Result<SearchResult>,
) -> Result<PlainBound> {
    let largest = town.sizes[town.sizes.len() - 1].0.max(1);
    let fewest = customers_apart(town).max(town.total_demand.unsigned_abs().div_ceil(largest as u64) as usize);
    let mut found = solve_with_layout(plain, solve)?;
    found.bound += forced_cost(town, 0, fewest);
    // Where more must open than would, each is better charged at once than left to the relaxation.
    let cheapest_site = town.site_nodes().map(|(_, site)| site.cost).min().unwrap_or(0);
    if cheapest_site > 0 && found.layout.areas.len() < fewest {
        let mut cheaper = plain.clone();
        let own_costs = cheaper.sites.values_mut().filter_map(|site| site.cost.as_mut());
        own_costs
            .chain([&mut cheaper.parameters.site_cost])
            .for_each(|cost| *cost = Cost((cost.0 - cheapest_site).max(0)));
        found.bound = found.bound.max(i128::from(solve(&cheaper)?.bound) + forced_cost(town, cheapest_site, fewest));
    }
    Ok(found)
}

/// Each arc's length is the cost of its trench.
fn steiner_problem(town: &Town<'_>, with_cables: bool) -> Problem {
    let problem = town.problem;
    let dug = |(arc, edge): (&Arc, &Edge)| {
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
    (0..=REBATE_STEPS).map(|step| with_rebate(steps[0].1 * step / REBATE_STEPS)).max().unwrap_or(0)
}
