//! A node of the branch-and-bound tree.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{Instance, Link};
use super::swap::Solution;
use crate::model::flags;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Free,
    Open,
    Closed,
}

/// How a subproblem came from its parent.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) site: usize,
    pub(super) opens: bool,
    /// How far the site's share had to move.
    pub(super) change: f64,
    pub(super) parent_bound: i64,
}

/// The solutions that agree with `states`, and where the search for their bound starts.
#[derive(Clone)]
pub(super) struct Subproblem {
    pub(super) states: Vec<State>,
    /// For each client, its multiplier and the size of its costs.
    pub(super) multipliers: Vec<f64>,
    pub(super) scales: Arc<[f32]>,
    /// How far each site is open in the linear relaxation.
    pub(super) shares: Vec<f64>,
    /// The length of the multipliers' steps against that of the shares'.
    pub(super) balance: f64,
    /// The length of both, as a multiple of what the numbers of links suggest.
    pub(super) stride: f64,
    /// None of its solutions costs less, unless it is no better than the best one known.
    pub(super) bound: i64,
    pub(super) depth: u32,
    pub(super) origin: Option<Split>,
}

/// A subproblem as an instance of its own, without the sites and the clients that it has settled.
pub(super) struct Reduced {
    pub(super) instance: Instance,
    pub(super) root: Subproblem,
    /// The sites that were left free, and those that must open.
    free: Vec<usize>,
    open: Vec<usize>,
}

impl Subproblem {
    pub(super) fn sites(&self, state: State) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(move |&site| self.states[site] == state)
    }

    pub(super) fn unclosed(&self) -> Vec<bool> {
        self.states.iter().map(|&state| state != State::Closed).collect()
    }

    /// How many more sites may open.
    pub(super) fn room(&self, instance: &Instance) -> usize {
        instance.max_open - self.sites(State::Open).count()
    }

    pub(super) fn settle(&mut self, site: usize, state: State) {
        (self.states[site], self.shares[site]) = (state, f64::from(u8::from(state == State::Open)));
    }

    /// The same start for an instance that has only these sites and clients.
    pub(super) fn part(&self, sites: &[usize], clients: &[usize]) -> Self {
        Self {
            states: sites.iter().map(|&site| self.states[site]).collect(),
            shares: sites.iter().map(|&site| self.shares[site]).collect(),
            multipliers: clients.iter().map(|&client| self.multipliers[client]).collect(),
            scales: clients.iter().map(|&client| self.scales[client]).collect(),
            depth: 0,
            origin: None,
            ..*self
        }
    }

    /// Of free sites with equal columns, closes all but the cheapest: twins multiply the branches.
    pub(super) fn close_twins(&mut self, instance: &Instance) {
        let mut hashes = vec![0; instance.site_count()];
        for client in 0..instance.client_count() {
            for link in instance.row(client) {
                let hash = &mut hashes[link.site as usize];
                *hash = FxBuildHasher.hash_one((*hash, client as u64, link.cost));
            }
        }
        let mut order: Vec<usize> = self.sites(State::Free).collect();
        order.sort_by_key(|&site| instance.site_costs[site]);
        let mut first_with = FxHashMap::default();
        let pairs = order.into_iter().map(|site| [*first_with.entry(hashes[site]).or_insert(site), site]);
        let pairs: Vec<[usize; 2]> = pairs.filter(|[first, site]| first != site).collect();
        let columns = instance.columns(pairs.as_flattened());
        for [first, site] in pairs {
            if columns[first] == columns[site] {
                self.shares[first] = (self.shares[first] + self.shares[site]).min(1.0);
                self.settle(site, State::Closed);
            }
        }
    }

    pub(super) fn reduce(&self, whole: &Instance) -> Reduced {
        let (free, open): (Vec<usize>, Vec<usize>) =
            (self.sites(State::Free).collect(), self.sites(State::Open).collect());
        let (mut places, is_open) = (vec![None; whole.site_count()], flags(whole.site_count(), &open));
        free.iter().zip(0..).for_each(|(&site, place)| places[site] = Some(place));
        let fixed_cost = whole.fixed_cost + open.iter().map(|&site| whole.site_costs[site]).sum::<i64>();
        let site_costs = free.iter().map(|&site| whole.site_costs[site]).collect();
        let (mut instance, mut clients) =
            (Instance::new(whole.unit, self.room(whole), fixed_cost, site_costs), Vec::new());
        for client in 0..whole.client_count() {
            let row = whole.row(client);
            let ceiling = whole.paid(client, &is_open);
            let links = row.iter().filter_map(|link| Some(Link { cost: link.cost, site: places[link.site as usize]? }));
            if links.clone().next().is_some_and(|link| link.cost < ceiling) {
                instance.add_client(links, ceiling);
                clients.push(client);
            } else {
                instance.fixed_cost += ceiling;
            }
        }
        Reduced { instance, root: self.part(&free, &clients), free, open }
    }

    /// Its size in memory, reckoned alike on every platform.
    pub(super) fn bytes(&self) -> usize {
        200 + 8 * self.multipliers.len() + 9 * self.states.len()
    }
}

impl Reduced {
    pub(super) fn place_of(&self, site: usize) -> Option<usize> {
        self.free.binary_search(&site).ok()
    }

    /// The same solution of the instance that was reduced.
    pub(super) fn lift(&self, solution: &Solution) -> Solution {
        let open = solution.open.iter().map(|&site| self.free[site]).chain(self.open.iter().copied());
        Solution { open: open.collect(), cost: solution.cost }
    }
}
