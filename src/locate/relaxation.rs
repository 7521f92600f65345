//! The Lagrangean relaxation of "every client is served", evaluated exactly over the links that can matter.

use std::ops::Range;

use super::{Instance, Subproblem};

/// A free site.
pub(super) struct Column {
    pub(super) site: u32,
    links: Range<usize>,
    /// The site's cost, less what the clients would gain from it at the latest multipliers.
    reduced: i64,
    /// Whether the latest relaxed solution opens it.
    pub(super) chosen: bool,
    /// How often recent relaxed solutions opened it: an estimate of its value in the linear relaxation.
    pub(super) share: f64,
}

pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    pub(super) columns: Vec<Column>,
    /// For each client, the cost of its nearest site among those that must open.
    pub(super) ceilings: Vec<i64>,
    /// The largest multiplier that each client may have, since only its links below that are held.
    pub(super) reaches: Vec<i64>,
    /// The latest multipliers, and how many of the chosen sites each client would use at them.
    pub(super) multipliers: Vec<i64>,
    pub(super) covers: Vec<i32>,
    link_clients: Vec<u32>,
    link_costs: Vec<i64>,
    /// The cost of the sites that must open.
    fixed_cost: i64,
    /// The latest bound, and what it would lose by giving up a chosen site or gain by taking another.
    bound: i64,
    last_chosen: i64,
    first_refused: i64,
    ranking: Vec<(i64, u32)>,
}

impl<'a> Relaxation<'a> {
    /// A relaxation that holds no links until [`Relaxation::gather`] is called.
    pub(super) fn new(instance: &'a Instance, subproblem: &Subproblem) -> Self {
        let column = |&site| Column { site, links: 0..0, reduced: 0, chosen: false, share: 0.0 };
        Self {
            instance,
            columns: subproblem.free.iter().map(column).collect(),
            ceilings: instance.nearest_costs(subproblem.open_sites()),
            reaches: vec![0; instance.client_count()],
            multipliers: vec![0; instance.client_count()],
            covers: vec![0; instance.client_count()],
            link_clients: Vec::new(),
            link_costs: Vec::new(),
            fixed_cost: subproblem.open_sites().map(|site| instance.site_costs[site]).sum(),
            bound: 0,
            last_chosen: 0,
            first_refused: 0,
            ranking: Vec::new(),
        }
    }

    /// Holds the links that cost less than these reaches.
    pub(super) fn gather(&mut self, reaches: impl Iterator<Item = i64>) {
        self.reaches = reaches.zip(&self.ceilings).map(|(reach, &ceiling)| reach.min(ceiling)).collect();
        self.link_clients.clear();
        self.link_costs.clear();
        let mut near = vec![0_u32; self.reaches.len()];
        for column in &mut self.columns {
            let costs = self.instance.column(column.site as usize);
            // Always writing, and only sometimes advancing, avoids a branch that cannot be predicted.
            let mut count = 0;
            for (client, (cost, reach)) in costs.iter().zip(&self.reaches).enumerate() {
                near[count] = client as u32;
                count += usize::from(cost < reach);
            }
            column.links = self.link_clients.len()..self.link_clients.len() + count;
            self.link_clients.extend(&near[..count]);
            self.link_costs.extend(near[..count].iter().map(|&client| costs[client as usize]));
        }
    }

    /// The bound at the whole multipliers below `point` and within the reaches, when `room` more sites may open.
    pub(super) fn evaluate(&mut self, point: &[f64], room: usize) -> i64 {
        for ((multiplier, &value), &reach) in self.multipliers.iter_mut().zip(point).zip(&self.reaches) {
            *multiplier = (value as i64).min(reach);
        }
        let (multipliers, covers) = (&self.multipliers[..], &mut self.covers[..]);
        self.ranking.clear();
        for (place, column) in self.columns.iter_mut().enumerate() {
            let links = self.link_clients[column.links.clone()].iter().zip(&self.link_costs[column.links.clone()]);
            let gain: i64 = links.map(|(&client, cost)| (multipliers[client as usize] - cost).max(0)).sum();
            (column.reduced, column.chosen) = (self.instance.site_costs[column.site as usize] - gain, false);
            if column.reduced < 0 {
                self.ranking.push((column.reduced, place as u32));
            }
        }
        self.first_refused = if self.ranking.len() > room { self.ranking.select_nth_unstable(room).1.0 } else { 0 };
        self.ranking.truncate(room);
        let last_chosen = self.ranking.iter().map(|&(reduced, _)| reduced).max();
        self.last_chosen = last_chosen.filter(|_| self.ranking.len() == room).unwrap_or(0);

        covers.fill(0);
        let mut bound = i128::from(self.fixed_cost + multipliers.iter().sum::<i64>());
        for &(reduced, place) in &self.ranking {
            let column = &mut self.columns[place as usize];
            column.chosen = true;
            bound += i128::from(reduced);
            for (&client, &cost) in
                self.link_clients[column.links.clone()].iter().zip(&self.link_costs[column.links.clone()])
            {
                covers[client as usize] += i32::from(cost < multipliers[client as usize]);
            }
        }
        self.bound = bound.max(USELESS_BOUND.into()) as i64;
        self.bound
    }

    /// The clients whose latest multiplier is above their cost at this site.
    pub(super) fn clients_that_gain(&self, column: &Column) -> impl Iterator<Item = usize> {
        let clients = self.link_clients[column.links.clone()].iter().map(|&client| client as usize);
        let links = clients.zip(&self.link_costs[column.links.clone()]);
        links.filter(|&(client, &cost)| cost < self.multipliers[client]).map(|(client, _)| client)
    }

    /// What opening a site that is not chosen would add to the latest bound.
    pub(super) fn cost_of_opening(&self, column: &Column) -> i64 {
        column.reduced - self.last_chosen
    }

    /// Settles each site whose other choice would lift the latest bound past `cutoff`.
    pub(super) fn fix_sites(&mut self, subproblem: &mut Subproblem, cutoff: i64) {
        if self.bound == USELESS_BOUND {
            return;
        }
        let (slack, open_before) = (cutoff - self.bound, subproblem.open.len());
        self.columns.retain(|column| {
            let rise =
                if column.chosen { self.first_refused - column.reduced } else { column.reduced - self.last_chosen };
            if rise > slack && column.chosen {
                subproblem.open.push(column.site);
            }
            rise <= slack
        });
        if self.columns.len() < subproblem.free.len() {
            subproblem.free = self.columns.iter().map(|column| column.site).collect();
        }
        for site in subproblem.open_sites().skip(open_before) {
            self.fixed_cost += self.instance.site_costs[site];
            for ((ceiling, reach), &cost) in
                self.ceilings.iter_mut().zip(&mut self.reaches).zip(self.instance.column(site))
            {
                (*ceiling, *reach) = (cost.min(*ceiling), cost.min(*reach));
            }
        }
    }
}

/// Stands for any bound this far below zero. It is still a bound, since no cost is negative, but fixes no site.
const USELESS_BOUND: i64 = -(1 << 61);
