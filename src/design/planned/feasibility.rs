//! The simple reasons why a town may have no design, and what is said when a search finds none.

use std::cmp::Reverse;

use super::town::Town;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};
use crate::model::{Demand, Length, Node, Rule};
use crate::support::wording::counted;
use crate::{Error, Result};

/// For a search that was stopped first.
pub(super) fn not_found(town: &Town<'_>) -> Error {
    Error::NotFound(match (town.budget, town.spare_demand()) {
        (None, None) => "design that keeps the capacities and the reach",
        (Some(_), None) => "design within the budget",
        (None, Some(_)) => "design that meets the cover",
        (Some(_), Some(_)) => "design that meets the cover within the budget",
    })
}

/// For a search that has tried everything.
pub(super) fn impossible(town: &Town<'_>) -> Error {
    let need = match town.spare_demand() {
        Some(_) => "meets the cover",
        None if town.has_waivers() => "serves every customer that must be served",
        None => "serves every customer whole",
    };
    let budget = town.problem.parameters.budget.filter(|_| town.budget.is_some());
    let has_limits = town.limits_paths || town.problem.has(Rule::Capacities) || budget.is_none();
    let limits = [
        budget.map(|budget| format!("the budget of {budget}")),
        has_limits.then(|| "the capacities and the reach".into()),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();
    Error::Infeasible(format!("no choice of at most NMED sites {need}, within {}", limits.join(", ")))
}

pub(super) fn admit(town: &Town<'_>) -> Result<()> {
    let cause = lack_of_capacity(town).or_else(|| customer_out_of_reach(town)).or_else(|| lack_of_sites(town));
    cause.map_or(Ok(()), |cause| Err(Error::Infeasible(cause)))
}

fn lack_of_capacity(town: &Town<'_>) -> Option<String> {
    let amount = |units| town.problem.scale.show_demand(Demand(units));
    let mut capacities: Vec<(bool, i64)> =
        town.site_nodes().map(|(_, site)| (site.is_required, site.capacity)).collect();
    capacities.sort_unstable_by(|a, b| b.cmp(a));
    let largest = capacities.iter().map(|site| site.1).max().unwrap_or(0);
    if let Some(node) = town.required_customers().find(|&node| town.demands[node as usize] > largest) {
        return Some(format!(
            "node {} has a demand of {}, but the largest size or capacity is {}",
            town.problem.label(Node::from_index(node as usize)),
            amount(town.demands[node as usize]),
            amount(largest)
        ));
    }
    let together = capacities.iter().take(town.limit).fold(0_i64, |sum, site| sum.saturating_add(site.1));
    let needed = town.required_customers().map(|node| town.demands[node as usize]).sum::<i64>().max(town.least_served);
    (together < needed).then(|| {
        let count = counted(town.limit.min(capacities.len()), "concentrator");
        format!(
            "the demand{} is {}, but the capacity of {count}, as NMED and the sites allow, is {}",
            if town.has_waivers() { " that must be served" } else { "" },
            amount(needed),
            amount(together)
        )
    })
}

fn customer_out_of_reach(town: &Town<'_>) -> Option<String> {
    let (problem, to_a_site) = (town.problem, town.distances(town.site_nodes().map(|(node, _)| node)));
    let at = town.required_customers().map(|node| node as usize).find(|&at| to_a_site[at] > town.allowances[at])?;
    let whole = Length(to_a_site[at].saturating_add(problem.drop(Node::from_index(at)).0));
    Some(format!(
        "node {} is out of every site's reach: with any drop it is {} from the nearest, and the reach is {}",
        problem.label(Node::from_index(at)),
        problem.scale.show_length(whole),
        problem.parameters.reach.unwrap_or_default()
    ))
}

fn lack_of_sites(town: &Town<'_>) -> Option<String> {
    let (apart, limit) = (customers_apart(town), town.limit);
    (apart > limit).then(|| {
        format!("{apart} customers are too far apart for any two to be within reach of one site, but NMED is {limit}")
    })
}

/// A number of customers that must be served of which no two are within reach of one site, and so a least number of concentrators.
pub(super) fn customers_apart(town: &Town<'_>) -> usize {
    if !town.limits_paths {
        return town.required_customers().take(1).count();
    }
    let mut order: Vec<u32> = town.required_customers().collect();
    order.sort_by_key(|&node| Reverse(town.from_centre[node as usize]));
    let longest = order.iter().map(|&node| town.allowances[node as usize]).max().unwrap_or(0);
    // Each node's distance from the nearest site that could serve a chosen customer.
    let mut claimed = Dijkstra::new(town.node_count());
    let (mut search, mut count) = (Dijkstra::new(town.node_count()), 0);
    for node in order {
        let allowance = town.allowances[node as usize];
        if claimed.label(node) == UNREACHED || claimed.label(node) > allowance {
            count += 1;
            search.clear();
            search.offer(node, 0, NONE);
            let near = town.nearest_first(&mut search, |_, distance| distance <= allowance);
            near.filter(|&(site, _)| town.sites[site as usize].is_some())
                .for_each(|(site, _)| claimed.offer(site, 0, NONE));
            town.nearest_first(&mut claimed, |_, distance| distance <= longest).for_each(drop);
        }
    }
    count
}
