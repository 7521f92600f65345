//! Solutions with capacities: the relaxation's answer completed, and then improved by shifts and swaps.

use super::instance::{Instance, NO_WAY};
use crate::locate::tuning::NEAREST_SITES;

pub(super) struct Packing {
    pub served_by: Vec<usize>,
    pub cost: i64,
}

struct Draft<'a> {
    instance: &'a Instance,
    open: Vec<usize>,
    served_by: Vec<usize>,
    members: Vec<Vec<usize>>,
    /// Negative at a site that is overloaded.
    room: Vec<i64>,
}

/// A solution on the sites that are `open`, or near them. `wishes` has a site for some clients, within its capacity.
pub(super) fn complete(instance: &Instance, open: Vec<usize>, wishes: &[Option<u32>]) -> Option<Packing> {
    let (served_by, members) = (vec![0; wishes.len()], vec![Vec::new(); instance.site_count()]);
    let mut draft = Draft { instance, open, served_by, members, room: instance.capacities.clone() };
    (0..wishes.len())
        .filter_map(|client| Some((client, wishes[client]?)))
        .for_each(|(client, site)| draft.add(client, site as usize));
    let mut rest: Vec<usize> = (0..wishes.len()).filter(|&client| wishes[client].is_none()).collect();
    rest.sort_by_key(|&client| std::cmp::Reverse(instance.loads[client]));
    for client in rest {
        let reachable = draft.open.iter().copied().filter(|&site| instance.cost(client, site) != NO_WAY);
        let site =
            reachable.min_by_key(|&site| (draft.room[site] < instance.loads[client], instance.cost(client, site)))?;
        draft.add(client, site);
    }
    while draft.move_clients() || draft.move_sites() {}
    let paying =
        (0..instance.site_count()).filter(|&site| instance.is_required[site] || !draft.members[site].is_empty());
    let links = draft.served_by.iter().enumerate().map(|(client, &site)| instance.cost(client, site));
    let cost = paying.clone().map(|site| instance.site_costs[site]).chain(links).sum();
    (draft.room.iter().all(|&room| room >= 0) && paying.count() <= instance.limit)
        .then_some(Packing { served_by: draft.served_by, cost })
}

impl Draft<'_> {
    fn add(&mut self, client: usize, site: usize) {
        self.served_by[client] = site;
        self.members[site].push(client);
        self.room[site] -= self.instance.loads[client];
    }

    fn shift(&mut self, client: usize, site: usize) {
        let from = self.served_by[client];
        self.members[from].retain(|&member| member != client);
        self.room[from] += self.instance.loads[client];
        self.add(client, site);
    }

    /// The change in the overload if `load` goes from one site to another.
    fn strain(&self, from: usize, to: usize, load: i64) -> i64 {
        let over = |room: i64| -room.min(0);
        over(self.room[from] + load) - over(self.room[from]) + over(self.room[to] - load) - over(self.room[to])
    }

    /// One pass of the shifts and swaps that lessen the overload, or else the cost. Returns whether there were any.
    fn move_clients(&mut self) -> bool {
        let (instance, mut has_moved, mut nearest) = (self.instance, false, Vec::new());
        for client in 0..self.served_by.len() {
            let (from, load) = (self.served_by[client], instance.loads[client]);
            let gain = |site: usize| instance.cost(client, site) - instance.cost(client, from);
            let is_worth_a_look = |&site: &usize| {
                site != from && instance.cost(client, site) != NO_WAY && (self.room[from] < 0 || gain(site) < 0)
            };
            nearest.clear();
            nearest.extend(self.open.iter().copied().filter(is_worth_a_look));
            nearest.sort_by_key(|&site| gain(site));
            let mut best = ((0, 0), None);
            for (rank, &to) in nearest.iter().enumerate() {
                best = best.min(((self.strain(from, to, load), gain(to)), Some((to, None))));
                let others = self.members[to].iter().filter(|&&other| instance.cost(other, from) != NO_WAY);
                for &other in others.take_while(|_| rank < NEAREST_SITES || self.room[from] < 0) {
                    let change = gain(to) + instance.cost(other, from) - instance.cost(other, to);
                    best = best
                        .min(((self.strain(from, to, load - instance.loads[other]), change), Some((to, Some(other)))));
                }
            }
            if let Some((to, other)) = best.1 {
                self.shift(client, to);
                other.into_iter().for_each(|other| self.shift(other, from));
                has_moved = true;
            }
        }
        has_moved
    }

    /// Moves all the clients of a site to a closed one that serves them for less. Returns whether any did.
    fn move_sites(&mut self) -> bool {
        let (instance, mut has_moved) = (self.instance, false);
        for at in 0..self.open.len() {
            let from = self.open[at];
            if instance.is_required[from] || self.members[from].is_empty() || self.room[from] < 0 {
                continue;
            }
            let cost = |site: usize| {
                self.members[from]
                    .iter()
                    .fold(instance.site_costs[site], |sum, &client| sum.saturating_add(instance.cost(client, site)))
            };
            let load = instance.capacities[from] - self.room[from];
            let free = (0..instance.site_count())
                .filter(|&site| self.members[site].is_empty() && instance.capacities[site] >= load);
            if let Some((_, to)) = free
                .map(|site| (cost(site), site))
                .min()
                .filter(|&(least, to)| least < cost(from) && !self.open.contains(&to))
            {
                self.members[from].clone().into_iter().for_each(|client| self.shift(client, to));
                (self.open[at], has_moved) = (to, true);
            }
        }
        has_moved
    }
}
