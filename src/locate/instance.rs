//! A location problem as the solver holds it: for each client, a ceiling and the sorted links below it.

use super::tuning::WORTH_THINNING;
use crate::model::flags;

/// A way to serve a client.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(crate) struct Link {
    pub(crate) cost: i64,
    /// In a site's column, this is the client.
    pub(crate) site: u32,
}

/// Open at most `max_open` sites, or none. A client pays its cheapest link to one of them, or else its ceiling.
pub(super) struct Instance {
    /// The step between the costs of any two solutions. It is a power of two, so that multipliers can have fractions.
    pub(super) unit: i64,
    pub(super) max_open: usize,
    /// What every solution pays.
    pub(super) fixed_cost: i64,
    pub(super) site_costs: Vec<i64>,
    pub(super) ceilings: Vec<i64>,
    pub(super) links: Vec<Link>,
    starts: Vec<usize>,
}

impl Instance {
    /// An instance that has no clients yet.
    pub(super) fn new(unit: i64, max_open: usize, fixed_cost: i64, site_costs: Vec<i64>) -> Self {
        Self { unit, max_open, fixed_cost, site_costs, ceilings: Vec::new(), links: Vec::new(), starts: vec![0] }
    }

    /// `links` are in order of cost.
    pub(super) fn add_client(&mut self, links: impl IntoIterator<Item = Link>, ceiling: i64) {
        self.links.extend(links.into_iter().take_while(|link| link.cost < ceiling));
        self.starts.push(self.links.len());
        self.ceilings.push(ceiling);
    }

    pub(super) fn site_count(&self) -> usize {
        self.site_costs.len()
    }

    pub(super) fn client_count(&self) -> usize {
        self.ceilings.len()
    }

    pub(super) fn row(&self, client: usize) -> &[Link] {
        &self.links[self.starts[client]..self.starts[client + 1]]
    }

    /// The links of each of these sites, in order of client. Any other site's column is empty.
    pub(super) fn columns(&self, sites: &[usize]) -> Vec<Vec<Link>> {
        let (mut columns, is_wanted) = (vec![Vec::new(); self.site_count()], flags(self.site_count(), sites));
        if sites.is_empty() {
            return columns;
        }
        for client in 0..self.client_count() {
            for link in self.row(client).iter().filter(|link| is_wanted[link.site as usize]) {
                columns[link.site as usize].push(Link { cost: link.cost, site: client as u32 });
            }
        }
        columns
    }

    /// The same instance with links only to the sites that are kept, if those are far fewer than the `held` that have
    /// links now.
    pub(super) fn thinned(&self, is_kept: &[bool], held: &mut usize) -> Option<Self> {
        let count = is_kept.iter().filter(|&&is_kept| is_kept).count();
        if count as f64 >= WORTH_THINNING * *held as f64 {
            return None;
        }
        *held = count;
        let mut thinned = Self::new(self.unit, self.max_open, self.fixed_cost, self.site_costs.clone());
        let mut kept = vec![Link::default(); self.site_count()];
        for (client, &ceiling) in self.ceilings.iter().enumerate() {
            let mut count = 0;
            for &link in self.row(client) {
                kept[count] = link;
                count += usize::from(is_kept[link.site as usize]);
            }
            thinned.links.extend_from_slice(&kept[..count]);
            thinned.add_client([], ceiling);
        }
        thinned.links.shrink_to_fit();
        Some(thinned)
    }

    /// The client's cheapest link to an open site.
    pub(super) fn link_used(&self, client: usize, is_open: &[bool]) -> Option<Link> {
        self.row(client).iter().copied().find(|link| is_open[link.site as usize])
    }

    pub(super) fn paid(&self, client: usize, is_open: &[bool]) -> i64 {
        self.link_used(client, is_open).map_or(self.ceilings[client], |link| link.cost)
    }

    pub(super) fn cost_of(&self, open: &[usize]) -> i64 {
        let is_open = flags(self.site_count(), open);
        let paid = |client| self.paid(client, &is_open);
        let opening = open.iter().map(|&site| self.site_costs[site]);
        self.fixed_cost + opening.chain((0..self.client_count()).map(paid)).sum::<i64>()
    }

    /// Its size in memory, reckoned alike on every platform.
    pub(super) fn bytes(&self) -> usize {
        12 * self.links.len() + 16 * self.client_count() + 8 * self.site_count()
    }

    /// The least cost that a solution can have, given a bound with a fraction.
    pub(super) fn round_up(&self, bound: i64) -> i64 {
        (bound + (self.unit - 1)) & -self.unit
    }
}
