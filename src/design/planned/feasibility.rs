//! The simple reasons why a town may have no design, and what is said when a search finds none.

use std::cmp::Reverse;

use super::town::Town;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};
use crate::model::{Demand, Length, Node};
use crate::support::wording::counted;
use crate::{Error, Result};

/// For a search that was stopped first.
pub(super) const NOT_FOUND: Error = Error::NotFound("design that keeps the capacities and the reach");

/// For a search that has tried everything.
pub(super) fn impossible() -> Error {
    Error::Infeasible(
        "no choice of at most NMED sites serves every customer whole, within the capacities and the reach".into(),
    )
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
    if let Some(&node) = town.customers.iter().find(|&&node| town.demands[node as usize] > largest) {
        return Some(format!(
            "node {} has a demand of {}, but the largest size or capacity is {}",
            town.problem.label(Node::from_index(node as usize)),
            amount(town.demands[node as usize]),
            amount(largest)
        ));
    }
    let together = capacities.iter().take(town.limit).fold(0_i64, |sum, site| sum.saturating_add(site.1));
    (together < town.total_demand).then(|| {
        let count = counted(town.limit.min(capacities.len()), "concentrator");
        format!(
            "the demand is {}, but the capacity of {count}, as NMED and the sites allow, is {}",
            amount(town.total_demand),
            amount(together)
        )
    })
}

fn customer_out_of_reach(town: &Town<'_>) -> Option<String> {
    let (problem, to_a_site) = (town.problem, town.distances(town.site_nodes().map(|(node, _)| node)));
    let at = town.customers.iter().map(|&node| node as usize).find(|&at| to_a_site[at] > town.allowances[at])?;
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

/// A number of customers of which no two are within reach of one site, and so a least number of concentrators.
pub(super) fn customers_apart(town: &Town<'_>) -> usize {
    if !town.limits_paths {
        return town.customers.len().min(1);
    }
    let mut order = town.customers.clone();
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
