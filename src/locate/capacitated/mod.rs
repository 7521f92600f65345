//! Location with capacities, where each client is served whole by one site.
//!
//! Relaxing the rule that every client is served leaves a knapsack for each site. The search branches on sites, and then
//! on who serves whom.

mod packing;
mod relaxation;
mod subproblem;

use rayon::prelude::*;

use self::packing::Packing;
use self::subproblem::Subproblem;
use super::tuning::{CAPACITATED_BATCH, CAPACITATED_OPEN_BYTES};
use crate::limits::{Effort, Watch};
use crate::model::{Cost, SitingProblem, flags};
use crate::support::open_list::{OpenList, Order};
use crate::{Error, Result};

/// The cost of a link that does not exist.
const NO_WAY: i64 = i64::MAX;

/// The sites that may open, and the clients.
struct Instance {
    /// By client and site, with the weights.
    costs: Vec<i64>,
    site_costs: Vec<i64>,
    capacities: Vec<i64>,
    loads: Vec<i64>,
    is_required: Vec<bool>,
    limit: usize,
    /// No solution costs more.
    dearest: i64,
    /// A unit of cost is 2 to this power in the relaxation.
    shift: u32,
}

impl Instance {
    fn new(problem: &SitingProblem, sites: &[usize]) -> Result<Self> {
        const TOO_COSTLY: Error = Error::Overflow("the cost of a solution with capacities");
        let loads: Vec<i64> = (0..problem.client_count()).map(|client| problem.load(client)).collect();
        let total_load = loads.iter().try_fold(0_i64, |sum, &load| sum.checked_add(load)).ok_or(TOO_COSTLY)?;
        let (mut costs, site_costs) =
            (Vec::new(), sites.iter().map(|&site| problem.site_costs[site].0).collect::<Vec<_>>());
        crate::support::memory::reserve("the location problem", &mut costs, loads.len() * sites.len())?;
        let mut dearest = site_costs.iter().map(|&cost| i128::from(cost)).sum::<i128>();
        for (client, &load) in loads.iter().enumerate() {
            for &site in sites {
                costs.push(match (problem.weight(client), problem.link_cost(client, site)) {
                    _ if load > problem.capacities[site] => NO_WAY,
                    (0, _) => 0,
                    (_, Cost::NO_ARC) => NO_WAY,
                    (weight, cost) => cost.0.checked_mul(weight).filter(|&cost| cost != NO_WAY).ok_or(TOO_COSTLY)?,
                });
            }
            dearest += costs[client * sites.len()..]
                .iter()
                .filter(|&&cost| cost != NO_WAY)
                .max()
                .map_or(0, |&cost| i128::from(cost));
        }
        // Each client's multiplier may come to the whole cost, and a site may hold them all.
        let shift = 61_u32.checked_sub((dearest.max(1) * (loads.len() as i128 + 2)).ilog2()).ok_or(TOO_COSTLY)?.min(16);
        let is_required = flags(problem.site_count(), &problem.required);
        Ok(Self {
            costs,
            site_costs,
            capacities: sites.iter().map(|&site| problem.capacities[site].min(total_load)).collect(),
            loads,
            is_required: sites.iter().map(|&site| is_required[site]).collect(),
            limit: problem.max_open.unwrap_or(usize::MAX).min(sites.len()),
            dearest: dearest as i64,
            shift,
        })
    }

    fn site_count(&self) -> usize {
        self.site_costs.len()
    }

    #[inline]
    fn cost(&self, client: usize, site: usize) -> i64 {
        self.costs[client * self.site_costs.len() + site]
    }
}

/// The open sites with each client's site, the cost with a bound, and the effort.
type Found = ((Vec<usize>, Vec<usize>), [Cost; 2], Effort);

/// `sites` are those that may open.
pub(super) fn solve(problem: &SitingProblem, sites: &[usize], watch: &Watch) -> Result<Found> {
    let instance = Instance::new(problem, sites)?;
    let mut open = OpenList::new([Subproblem::root(&instance)], CAPACITATED_OPEN_BYTES);
    let (mut best, mut effort) = (None::<Packing>, Effort::default());
    let upper_bound = |best: &Option<Packing>| best.as_ref().map_or(instance.dearest + 1, |best| best.cost);
    let bound = loop {
        let (batch, known) = (open.take(CAPACITATED_BATCH), upper_bound(&best));
        for outcome in
            batch.into_par_iter().map(|subproblem| subproblem.explore(&instance, known, watch)).collect::<Vec<_>>()
        {
            effort += outcome.effort;
            best = outcome.packing.filter(|packing| packing.cost < upper_bound(&best)).or(best);
            open.extend(outcome.rest);
        }
        let cost = upper_bound(&best);
        let bound = open.prune(cost);
        let dives = best.is_none() || open.is_crowded();
        open.sort(if dives { Order::DeepestThenLeastBound } else { Order::LeastBoundThenDeepest });
        best.iter().for_each(|_| watch.report(Cost(cost), Cost(bound)));
        if open.is_empty() || (best.is_some() && watch.close_enough(Cost(cost), Cost(bound))) || watch.expired() {
            break bound;
        }
    };
    let Some(Packing { served_by, cost }) = best else {
        return Err(match open.is_empty() {
            true => Error::Infeasible("no choice of sites serves every client whole within the capacities".into()),
            false => Error::NotFound("way to serve every client within the capacities"),
        });
    };
    let mut is_open = instance.is_required.clone();
    served_by.iter().for_each(|&site| is_open[site] = true);
    let open = sites.iter().zip(is_open).filter_map(|(&site, is_open)| is_open.then_some(site)).collect();
    Ok(((open, served_by.into_iter().map(|site| sites[site]).collect()), [cost, bound].map(Cost), effort))
}
