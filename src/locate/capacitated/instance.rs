//! A location problem with capacities, as the search holds it.

use crate::model::{Cost, SitingProblem, flags};
use crate::support::memory;
use crate::{Error, Result};

/// The cost of a link that does not exist.
pub(super) const NO_WAY: i64 = i64::MAX;

/// The sites that may open, and the clients.
pub(super) struct Instance {
    /// By client and site, with the weights.
    pub costs: Vec<i64>,
    pub site_costs: Vec<i64>,
    pub capacities: Vec<i64>,
    pub loads: Vec<i64>,
    pub is_required: Vec<bool>,
    pub limit: usize,
    /// No solution costs more.
    pub dearest: i64,
    /// A unit of cost is 2 to this power in the relaxation.
    pub shift: u32,
}

impl Instance {
    pub fn new(problem: &SitingProblem, sites: &[usize]) -> Result<Self> {
        const TOO_COSTLY: Error = Error::Overflow("the cost of a solution with capacities");
        let loads: Vec<i64> = (0..problem.client_count()).map(|client| problem.load(client)).collect();
        let total_load = loads.iter().try_fold(0_i64, |sum, &load| sum.checked_add(load)).ok_or(TOO_COSTLY)?;
        let (mut costs, site_costs) =
            (Vec::new(), sites.iter().map(|&site| problem.site_costs[site].0).collect::<Vec<_>>());
        memory::reserve("the location problem", &mut costs, loads.len() * sites.len())?;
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

    pub fn site_count(&self) -> usize {
        self.site_costs.len()
    }

    #[inline]
    pub fn cost(&self, client: usize, site: usize) -> i64 {
        self.costs[client * self.site_costs.len() + site]
    }
}
