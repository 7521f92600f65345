//! The Lagrangean bound with capacities, in whole numbers.

use super::instance::Instance;
use crate::support::knapsack::{Item, Knapsack};

/// What a subproblem has settled.
#[derive(Clone)]
pub(super) struct Fixings {
    /// Whether each site must be open or closed.
    pub sites: Vec<Option<bool>>,
    /// The site of each client that has only one left.
    pub assigned_to: Vec<Option<u32>>,
    /// The pairs of a site and any other client that it may still serve, sorted.
    pub links: Vec<(u32, u32)>,
}

pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    /// What each site has left beside its assigned clients.
    pub room: Vec<i64>,
    /// The cost of the assigned clients.
    settled: i128,
    total_load: i128,
    /// What opening each site would add to the bound.
    pub values: Vec<i64>,
    pub is_open: Vec<bool>,
    /// The pairs of a site and a client in its knapsack.
    pub packed: Vec<(u32, u32)>,
    pub knapsack: Knapsack,
    order: Vec<usize>,
}

impl<'a> Relaxation<'a> {
    /// `None` if the assigned clients already overload a site.
    pub fn new(instance: &'a Instance, fixings: &Fixings) -> Option<Self> {
        let (mut room, mut settled, count) = (instance.capacities.clone(), 0, instance.site_count());
        for (client, site) in
            fixings.assigned_to.iter().enumerate().filter_map(|(client, site)| Some((client, (*site)? as usize)))
        {
            room[site] -= instance.loads[client];
            settled += i128::from(instance.cost(client, site)) << instance.shift;
        }
        let free_loads = instance.loads.iter().zip(&fixings.assigned_to).filter(|(_, site)| site.is_none());
        let (total_load, values, is_open) =
            (free_loads.map(|(&load, _)| i128::from(load)).sum(), vec![0; count], vec![false; count]);
        let (packed, knapsack, order) = Default::default();
        room.iter().all(|&room| room >= 0).then_some(Self {
            instance,
            room,
            settled,
            total_load,
            values,
            is_open,
            packed,
            knapsack,
            order,
        })
    }

    /// Puts the clients that would gain at one site, whose `links` these are, into the knapsack.
    pub fn gather(&mut self, links: &[(u32, u32)], multipliers: &[i64]) {
        let instance = self.instance;
        let item = |&(site, id): &(u32, u32)| {
            let profit = multipliers[id as usize] - (instance.cost(id as usize, site as usize) << instance.shift);
            (profit > 0).then(|| Item { id, profit, weight: instance.loads[id as usize] })
        };
        self.knapsack.items.clear();
        self.knapsack.items.extend(links.iter().filter_map(item));
    }

    /// The bound in the finer unit; `None` if no choice of sites keeps the fixings.
    /// An assigned client's multiplier is 0.
    pub fn evaluate(&mut self, fixings: &Fixings, multipliers: &[i64]) -> Option<i128> {
        self.values
            .iter_mut()
            .zip(&self.instance.site_costs)
            .for_each(|(value, cost)| *value = cost << self.instance.shift);
        self.packed.clear();
        for links in fixings.links.chunk_by(|a, b| a.0 == b.0) {
            let site = links[0].0;
            self.gather(links, multipliers);
            self.values[site as usize] -= self.knapsack.solve(self.room[site as usize]);
            self.packed.extend(self.knapsack.packed.iter().map(|&client| (site, client)));
        }
        Some(
            self.settled
                + multipliers.iter().map(|&multiplier| i128::from(multiplier)).sum::<i128>()
                + self.choose(&fixings.sites)?,
        )
    }

    /// Opens the best sites that are few enough and have room enough, and returns their value, or a bound on it.
    pub fn choose(&mut self, fixings: &[Option<bool>]) -> Option<i128> {
        self.is_open.iter_mut().zip(fixings).for_each(|(is_open, rule)| *is_open = *rule == Some(true));
        let forced = (0..fixings.len()).filter(|&site| fixings[site] == Some(true));
        let (count, value, room) = forced.fold((0, 0, 0), |sums, site| {
            (sums.0 + 1, sums.1 + i128::from(self.values[site]), sums.2 + i128::from(self.room[site]))
        });
        let (most, lacking) = (self.instance.limit.checked_sub(count)?, self.total_load - room);
        self.order.clear();
        self.order.extend((0..fixings.len()).filter(|&site| fixings[site].is_none()));
        self.order.sort_by_key(|&site| std::cmp::Reverse(self.room[site]));
        let held = self
            .order
            .iter()
            .scan(0, |sum, &site| Some(*sum + i128::from(self.room[site])).inspect(|&more| *sum = more));
        let fewest = [0].into_iter().chain(held).position(|held| held >= lacking).filter(|&fewest| fewest <= most)?;
        self.order.sort_by_key(|&site| (self.values[site], site));
        let gaining = self.order.partition_point(|&site| self.values[site] < 0);
        let chosen = &self.order[..gaining.clamp(fewest, most)];
        let sum = |sites: &[usize], of: &[i64]| sites.iter().map(|&site| i128::from(of[site])).sum::<i128>();
        let by_count = sum(chosen, &self.values);
        if sum(chosen, &self.room) < lacking && gaining <= most {
            // Without the limit on their number, the sites that stay closed are a knapsack of the spare room.
            let spare = (sum(&self.order, &self.room) - lacking).min(i64::MAX.into()) as i64;
            let dear = self.order[gaining..].iter().filter(|&&site| self.values[site] > 0);
            self.knapsack.items.clear();
            self.knapsack.items.extend(dear.map(|&site| Item {
                id: site as u32,
                profit: self.values[site],
                weight: self.room[site],
            }));
            let by_room = sum(&self.order, &self.values) - i128::from(self.knapsack.solve(spare));
            if by_room > by_count {
                self.order.iter().for_each(|&site| self.is_open[site] = true);
                self.knapsack.packed.iter().for_each(|&site| self.is_open[site as usize] = false);
                return Some(value + by_room);
            }
        }
        chosen.iter().for_each(|&site| self.is_open[site] = true);
        Some(value + by_count)
    }
}
