//! The location problem with each row sorted, so that a phase reads only the sites that matter to a client.

use rayon::prelude::*;

use crate::Result;
use crate::model::{Cost, LocationProblem, MAX_DENSE_NODES, Node};
use crate::support::memory;

const _: () = assert!(MAX_DENSE_NODES <= u16::MAX as usize);

/// A row of CSTLIG that is not all zero.
pub(super) struct Client<'a> {
    row: &'a [Cost],
    /// Every site, by rising cost.
    sites: Vec<u16>,
    sorted_costs: Vec<i64>,
}

impl<'a> Client<'a> {
    fn new(row: &'a [Cost]) -> Self {
        let mut links: Vec<(i64, u16)> = row.iter().zip(0..).map(|(cost, site)| (cost.0, site)).collect();
        links.sort_unstable_by_key(|&(cost, _)| cost);
        let (sorted_costs, sites) = links.into_iter().unzip();
        Self { row, sites, sorted_costs }
    }

    pub(super) fn cost(&self, site: usize) -> i64 {
        self.row[site].0
    }

    /// Each site with its cost, the cheapest first.
    pub(super) fn links(&self) -> impl Iterator<Item = (usize, i64)> {
        self.sites.iter().map(|&site| usize::from(site)).zip(self.sorted_costs.iter().copied())
    }

    /// The links that cost less than `limit`.
    pub(super) fn below(&self, limit: i64) -> impl Iterator<Item = (usize, i64)> {
        self.links().take_while(move |&(_, cost)| cost < limit)
    }

    /// The least cost to an open site.
    pub(super) fn nearest(&self, open: &OpenSites) -> i64 {
        let least = match open.are_few() {
            true => open.list.iter().map(|&site| self.cost(site)).min(),
            false => self.links().find(|&(site, _)| open.flags[site]).map(|(_, cost)| cost),
        };
        least.unwrap_or(Cost::NO_ARC.0)
    }

    /// How many open sites cost less than `limit`.
    pub(super) fn count_below(&self, limit: i64, open: &OpenSites) -> usize {
        match open.are_few() {
            true => open.list.iter().filter(|&&site| self.cost(site) < limit).count(),
            false => self.below(limit).filter(|&(site, _)| open.flags[site]).count(),
        }
    }
}

/// A set of sites, both as a list and as flags.
pub(super) struct OpenSites {
    pub(super) list: Vec<usize>,
    pub(super) flags: Vec<bool>,
}

impl OpenSites {
    pub(super) fn new(list: Vec<usize>, site_count: usize) -> Self {
        let mut flags = vec![false; site_count];
        list.iter().for_each(|&site| flags[site] = true);
        Self { list, flags }
    }

    /// Whether looking at each open site is quicker than walking a sorted row to the first of them.
    fn are_few(&self) -> bool {
        self.list.len().pow(2) <= self.flags.len()
    }
}

pub(super) struct Costs<'a> {
    /// NMED.
    pub(super) max_medians: usize,
    /// CSTLOC.
    pub(super) site_costs: Vec<i128>,
    pub(super) clients: Vec<Client<'a>>,
    pub(super) required: OpenSites,
}

impl<'a> Costs<'a> {
    pub(super) fn new(problem: &'a LocationProblem, required: &[Node]) -> Result<Self> {
        let rows: Vec<&[Cost]> = problem.link_costs.rows().filter(|row| row.iter().any(|cost| cost.0 != 0)).collect();
        memory::admit_items(
            "sorting CSTLIG",
            rows.len() * problem.site_costs.len(),
            size_of::<u16>() + size_of::<i64>(),
        )?;
        Ok(Self {
            max_medians: problem.max_medians,
            site_costs: problem.site_costs.iter().map(|cost| cost.0.into()).collect(),
            clients: rows.into_par_iter().map(Client::new).collect(),
            required: OpenSites::new(required.iter().map(|node| node.index()).collect(), problem.site_costs.len()),
        })
    }

    pub(super) fn node_count(&self) -> usize {
        self.site_costs.len()
    }

    pub(super) fn fixed_cost(&self, sites: &[usize]) -> i128 {
        sites.iter().map(|&site| self.site_costs[site]).sum()
    }

    pub(super) fn total_cost(&self, open: &OpenSites) -> i128 {
        self.fixed_cost(&open.list) + self.clients.iter().map(|client| i128::from(client.nearest(open))).sum::<i128>()
    }
}
