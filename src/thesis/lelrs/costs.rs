//! The costs of the location problem (eq. 2.7-2.10).

use std::collections::BTreeMap;

use crate::model::{Cost, Demand, DenseGraph, Length, LocationProblem, Matrix, Node, Parameters, Site, SiteRule};
use crate::thesis::stopwatch::timed;
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("a cost of the location problem");

/// PRFCPME. A site's own cost is eq. 2.7's cstins; a forbidden site is "no arc".
pub(in crate::thesis) fn location_problem(
    complete: &DenseGraph,
    sites: &BTreeMap<Node, Site>,
) -> Result<LocationProblem> {
    let (problem, seconds) = timed(|| {
        let total = Demand::checked_sum(complete.demands.iter().copied()).ok_or(Error::Overflow("the total demand"))?;
        let to_centre = complete.lengths.row(complete.parameters.centre.index());
        let mut link_costs = Matrix::filled(to_centre.len(), Cost(0))?;
        for (node, &demand) in complete.demands.iter().enumerate().filter(|(_, demand)| demand.0 > 0) {
            for (cell, &distance) in link_costs.row_mut(node).iter_mut().zip(complete.lengths.row(node)) {
                *cell = link_cost(&complete.parameters, demand, distance)?;
            }
        }
        Ok(LocationProblem {
            max_medians: complete.parameters.max_concentrators,
            site_costs: site_costs(&complete.parameters, sites, total, to_centre)?,
            link_costs,
            seconds: 0.0,
        })
    })?;
    Ok(LocationProblem { seconds, ..problem })
}

/// CSTLOC, from each node's distance to the centre.
pub(in crate::thesis) fn site_costs(
    parameters: &Parameters,
    sites: &BTreeMap<Node, Site>,
    total_demand: Demand,
    to_centre: &[Length],
) -> Result<Vec<Cost>> {
    let cost_at = |(index, &distance): (usize, &Length)| {
        let node = Node::from_index(index);
        let site = sites.get(&node).copied().unwrap_or_default();
        if parameters.max_concentrators == 0 {
            Ok(if node == parameters.centre { Cost(0) } else { Cost::NO_ARC })
        } else if distance == Length::NO_ARC || site.rule == SiteRule::Forbidden {
            Ok(Cost::NO_ARC)
        } else {
            let installation = i128::from(site.cost.unwrap_or(parameters.site_cost).0);
            finite(feeder_cost(parameters, total_demand, distance).and_then(|cost| cost.checked_add(installation)))
        }
    };
    to_centre.iter().enumerate().map(cost_at).collect()
}

/// NINT((INTVAR·Q/NMED + INTFIX)·distance), with Q/NMED an exact fraction.
fn feeder_cost(parameters: &Parameters, total_demand: Demand, distance: Length) -> Option<i128> {
    let (tariff, medians) = (parameters.interconnect, parameters.max_concentrators as i128);
    let shared = (i128::from(tariff.variable) * i128::from(total_demand.0)).checked_mul(distance.0.into())?;
    let rounded = shared.checked_add(medians / 2)? / medians;
    rounded.checked_add(i128::from(tariff.fixed) * i128::from(distance.0))
}

/// CSTLIG for a node with demand.
pub(in crate::thesis) fn link_cost(parameters: &Parameters, demand: Demand, distance: Length) -> Result<Cost> {
    if distance == Length::NO_ARC {
        return Ok(Cost::NO_ARC);
    }
    let price = i128::from(parameters.local.variable) * i128::from(demand.0) + i128::from(parameters.local.fixed);
    finite(price.checked_mul(distance.0.into()))
}

fn finite(cost: Option<i128>) -> Result<Cost> {
    match cost.and_then(|cost| i64::try_from(cost).ok()).map(Cost) {
        Some(cost) if cost != Cost::NO_ARC => Ok(cost),
        _ => Err(TOO_COSTLY),
    }
}
