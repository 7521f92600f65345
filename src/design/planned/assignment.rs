//! Whether any design exists. Cables can be laid anywhere, so that is a capacitated location of the customers.

use super::feasibility::impossible;
use super::layout::{Area, Layout};
use super::town::Town;
use super::tuning::MOST_PAIRS;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Limits;
use crate::locate::locate;
use crate::model::{Cost, SitingProblem};
use crate::{Error, Result};

/// Some layout that keeps the capacities and the reach for those who must be served, if one is found within the limits. An error if there is proved to be none.
pub(super) fn any(town: &Town<'_>, limits: &Limits) -> Result<Option<Layout>> {
    let sites: Vec<_> = town.site_nodes().collect();
    let (customers, left_out): (Vec<u32>, _) = town.customers.iter().partition(|&&node| town.waiver(node).is_none());
    if customers.is_empty() || customers.len().saturating_mul(sites.len()) > MOST_PAIRS {
        return Ok(None);
    }
    // Coarse distances are guide enough, and cannot overflow.
    let unit = town.edges.iter().map(|edge| edge.length).sum::<i64>() / 1_000_000 + 1;
    let row = |&customer: &u32| {
        let (distances, allowance) = (town.distances([customer]), town.allowances[customer as usize]);
        sites.iter().map(move |&(site, _)| {
            Some(distances[site as usize])
                .filter(|&distance| distance <= allowance)
                .map_or(Cost::NO_ARC, |distance| Cost(distance / unit))
        })
    };
    let problem = SitingProblem {
        max_open: Some(town.limit),
        required: (0..sites.len()).filter(|&at| sites[at].1.is_required).collect(),
        capacities: sites.iter().map(|(_, site)| site.capacity).collect(),
        loads: customers.iter().map(|&node| town.demands[node as usize]).collect(),
        ..SitingProblem::new(vec![Cost(0); sites.len()], customers.iter().flat_map(row).collect())
    };
    let siting = match locate(&problem, limits) {
        Err(Error::Infeasible(_)) => return Err(impossible(town)),
        Err(Error::NotFound(_)) => return Ok(None),
        outcome => outcome?,
    };
    let mut search = Dijkstra::new(town.node_count());
    let mut area = |&site: &usize| {
        let served = customers.iter().zip(&siting.served_by).filter(|(_, own)| **own == site);
        search.clear();
        search.offer(sites[site].0, 0, NONE);
        town.nearest_first(&mut search, |_, _| true).for_each(drop);
        Area::along(town, &search, sites[site].0, served.map(|(&node, _)| node).collect())
    };
    let areas = siting.open.iter().map(&mut area).collect();
    Ok(Some(Layout { interconnect: (0..town.edges.len() as u32).collect(), areas, left_out }))
}
