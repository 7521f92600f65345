//! The location problem as a caller states it.

use super::{Cost, LocationProblem, Plane, admit_required_sites};
use crate::{Error, Result};

/// The most client-site pairs that a [`SitingProblem`] may have.
pub const MAX_SITING_CELLS: usize = 200_000_000;
/// The most clients, and the most sites, whose distances are computed and not held.
const MAX_POINTS: u64 = 200_000;

/// Problem P1: open at most `max_open` sites, and serve each client from one. Sites and clients count from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SitingProblem {
    /// The cost of opening each site; [`Cost::NO_ARC`] for one that cannot be opened.
    pub site_costs: Vec<Cost>,
    /// A row for each client, with the cost of serving it from each site; [`Cost::NO_ARC`] where that is impossible.
    pub link_costs: Vec<Cost>,
    /// A factor on each client's row; empty if all are 1. A client of weight 0 need not be reached.
    pub weights: Vec<i64>,
    /// The most sites that may be open, if there is a limit.
    pub max_open: Option<usize>,
    /// The sites that must be open. They pay their cost and count towards the limit.
    pub required: Vec<usize>,
    /// The sites that must stay closed.
    pub forbidden: Vec<usize>,
    /// The most load that each site may serve; empty if none has a limit. Each client is served whole, by one site.
    pub capacities: Vec<i64>,
    /// How much of a capacity each client uses; empty if that is its weight.
    pub loads: Vec<i64>,
    /// The points that stand in for `link_costs` while that is empty. A caller of the library never meets them.
    pub(crate) plane: Option<Plane>,
}

impl SitingProblem {
    /// A plant location problem: any number of sites may open, and every client has weight 1.
    pub fn new(site_costs: Vec<Cost>, link_costs: Vec<Cost>) -> Self {
        Self { site_costs, link_costs, ..Self::default() }
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.site_costs.len()
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.plane().map_or(self.link_costs.len() / self.site_count().max(1), |plane| plane.clients.len())
    }

    /// The cost of serving a client from a site, before its weight; [`Cost::NO_ARC`] if there is no such link.
    #[inline]
    pub(crate) fn link_cost(&self, client: usize, site: usize) -> Cost {
        let cost = match self.plane() {
            Some(plane) => (client < plane.clients.len() && site < plane.sites.len()).then(|| plane.cost(client, site)),
            None if site >= self.site_count() => None,
            None => self.link_costs.get(client.saturating_mul(self.site_count()).saturating_add(site)).copied(),
        };
        cost.unwrap_or(Cost::NO_ARC)
    }

    pub(crate) fn plane(&self) -> Option<&Plane> {
        self.plane.as_ref().filter(|_| self.link_costs.is_empty())
    }

    /// PRFCPME as it stands. Its NMED 0 means the one site of least CSTLOC.
    pub(crate) fn from_prfcpme(problem: &LocationProblem) -> Self {
        let sites = &problem.site_costs;
        let cheapest = (0..sites.len()).min_by_key(|&site| sites[site]).filter(|_| problem.max_medians == 0);
        Self {
            max_open: Some(problem.max_medians.max(1)),
            required: cheapest.into_iter().collect(),
            ..Self::new(sites.clone(), problem.link_costs.cells().to_vec())
        }
    }

    /// Refuses a matrix past [`MAX_SITING_CELLS`]. Readers call it before they allocate.
    pub(crate) fn admit_size(clients: u64, sites: u64) -> Result<()> {
        let (value, limit) = (clients.max(1).saturating_mul(sites.max(1)), MAX_SITING_CELLS as u64);
        Error::unless_within("client-site pairs", value, limit, "each is held in memory")
    }

    /// Refuses more points than can be clients, or sites, in a plane, unless their matrix would be admitted.
    pub(crate) fn admit_points(clients: u64, sites: u64) -> Result<()> {
        let cause = "each holds a list of its nearest sites";
        Self::admit_size(clients, sites)
            .or_else(|_| Error::unless_within("points", clients.max(sites), MAX_POINTS, cause))
    }

    pub(crate) fn weight(&self, client: usize) -> i64 {
        self.weights.get(client).copied().unwrap_or(1)
    }

    pub(crate) fn load(&self, client: usize) -> i64 {
        self.loads.get(client).copied().unwrap_or_else(|| self.weight(client))
    }

    /// A simple reason why the capacities of `sites` cannot be enough.
    fn lack_of_room(&self, sites: &[usize], client_name: impl Fn(usize) -> String) -> Option<String> {
        let mut capacities: Vec<i128> =
            sites.iter().map(|&site| self.capacities.get(site).map(|&it| it.into())).collect::<Option<_>>()?;
        capacities.sort_unstable_by(|a, b| b.cmp(a));
        capacities.truncate(self.max_open.unwrap_or(usize::MAX));
        let fits = |client: usize, site: usize| {
            self.load(client) <= self.capacities[site]
                && (self.weight(client) == 0 || self.link_cost(client, site) != Cost::NO_ARC)
        };
        if let Some(client) = (0..self.client_count()).find(|&client| !sites.iter().any(|&site| fits(client, site))) {
            return Some(format!(
                "client {} uses more than the capacity of any site that it can reach",
                client_name(client)
            ));
        }
        let (total, room) = (
            (0..self.client_count()).map(|client| i128::from(self.load(client))).sum::<i128>(),
            capacities.iter().sum::<i128>(),
        );
        let sites = crate::support::wording::counted(capacities.len(), "site");
        (room < total).then(|| {
            format!(
                "the capacity of the {sites} that may open holds only {}% of what the clients use",
                100 * room / total
            )
        })
    }

    /// The sites that may open, or why no solution can exist, in words that use these names.
    pub(crate) fn usable_sites(
        &self,
        site_name: impl Fn(usize) -> String,
        client_name: impl Fn(usize) -> String,
    ) -> Result<Vec<usize>> {
        let count = self.site_count();
        let (required, forbidden) = (flags(count, &self.required), flags(count, &self.forbidden));
        let usable = |site: usize| !forbidden[site] && self.site_costs[site] != Cost::NO_ARC;
        let required_count = required.iter().filter(|&&is_required| is_required).count();
        admit_required_sites(required_count, self.max_open.unwrap_or(usize::MAX))?;
        let sites: Vec<usize> = (0..count).filter(|&site| usable(site)).collect();
        let is_cut_off = |&client: &usize| {
            self.weight(client) > 0 && sites.iter().all(|&site| self.link_cost(client, site) == Cost::NO_ARC)
        };
        let cause = if let Some(site) = (0..count).find(|&site| required[site] && !usable(site)) {
            format!("site {} is required, but is forbidden or cannot be opened", site_name(site))
        } else if sites.is_empty() && self.client_count() > 0 {
            "every site is forbidden or cannot be opened".to_owned()
        } else if let Some(client) = (0..self.client_count()).find(is_cut_off) {
            format!("client {} cannot reach any site that may open", client_name(client))
        } else if let Some(cause) = self.lack_of_room(&sites, &client_name) {
            cause
        } else {
            return Ok(sites);
        };
        Err(Error::Infeasible(cause))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let (sites, clients) = (self.site_count(), self.client_count());
        if self.plane().is_none() || !self.capacities.is_empty() {
            Self::admit_size(clients as u64, sites as u64)?;
        }
        let refuse = |name: &str, cause: String| Err(Error::invalid(name, cause));
        if sites == 0 {
            return refuse("site costs", "there must be at least one site".to_owned());
        }
        if let Some(plane) = self.plane().filter(|plane| plane.sites.len() != sites) {
            return refuse("site costs", format!("there are {sites} for {} points", plane.sites.len()));
        }
        if self.plane().is_none() && self.link_costs.len() != clients * sites {
            return refuse("link costs", format!("{} values do not make rows of {sites}", self.link_costs.len()));
        }
        if !self.weights.is_empty() && self.weights.len() != clients {
            return refuse("weights", format!("there are {} for {clients} clients", self.weights.len()));
        }
        for (name, values, count) in [("capacities", &self.capacities, sites), ("loads", &self.loads, clients)] {
            if !(values.is_empty() || values.len() == count) || values.iter().any(|&value| value < 0) {
                return refuse(name, format!("there must be none or {count}, and none negative"));
            }
        }
        if self.max_open == Some(0) {
            return refuse("NMED", "at least one site must be allowed to open".to_owned());
        }
        let least = |costs: &[Cost]| costs.iter().map(|cost| cost.0).min();
        let minima = [least(&self.site_costs), least(&self.link_costs), self.weights.iter().copied().min()];
        for (name, minimum) in ["site costs", "link costs", "weights"].into_iter().zip(minima) {
            if let Some(negative @ ..0) = minimum {
                return refuse(name, format!("{negative} is negative"));
            }
        }
        match self.required.iter().chain(&self.forbidden).find(|&&site| site >= sites) {
            Some(site) => refuse("required or forbidden sites", format!("index {site} is not below {sites}")),
            None => Ok(()),
        }
    }
}

/// A member that is out of range is left for [`SitingProblem::validate`] to refuse.
pub(crate) fn flags(count: usize, members: &[usize]) -> Vec<bool> {
    let mut flags = vec![false; count];
    members.iter().filter(|&&member| member < count).for_each(|&member| flags[member] = true);
    flags
}
