//! A first layout in one sweep: the farthest customer that is left gets a site, which takes on the nearest that fit.

use std::cmp::Reverse;

use super::layout::{Area, Layout};
use super::town::Town;
use super::tuning::UNTIMED_WORK;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;

struct Cover<'a> {
    town: &'a Town<'a>,
    search: Dijkstra,
    /// By node, as are the next two.
    is_waiting: Vec<bool>,
    is_open: Vec<bool>,
    /// The waiting demand within reach. It is empty unless sites are chosen by it.
    gains: Vec<i64>,
    waiting: usize,
    /// How many nodes have been looked at.
    work: u64,
}

/// A layout for the customers that must be served, with the fullest areas first. It may have more than NMED.
pub(super) fn layout(town: &Town<'_>, watch: &Watch) -> Layout {
    let mut areas = Cover::new(town).areas(watch);
    if areas.len() > town.limit && town.limits_paths {
        let mut cover = Cover { gains: vec![0; town.node_count()], ..Cover::new(town) };
        for node in town.required_customers() {
            if !cover.is_stopped(watch) {
                cover.count(node, 1);
            }
        }
        areas = cover.areas(watch);
    }
    areas.sort_by_key(|area| Reverse(area.customers.len()));
    let left_out = town.customers.iter().copied().filter(|&node| town.waiver(node).is_some()).collect();
    Layout { interconnect: (0..town.edges.len() as u32).collect(), areas, left_out }
}

impl<'a> Cover<'a> {
    fn new(town: &'a Town<'a>) -> Self {
        let (search, is_open) = (Dijkstra::new(town.node_count()), vec![false; town.node_count()]);
        let (mut is_waiting, waiting) = (is_open.clone(), town.required_customers().count());
        town.required_customers().for_each(|node| is_waiting[node as usize] = true);
        Self { town, search, is_waiting, is_open, gains: Vec::new(), waiting, work: 0 }
    }

    fn is_stopped(&self, watch: &Watch) -> bool {
        self.work > UNTIMED_WORK && watch.expired()
    }

    fn areas(mut self, watch: &Watch) -> Vec<Area> {
        let town = self.town;
        let longest = town.required_customers().map(|node| town.allowances[node as usize]).max().unwrap_or(0);
        let required = town.site_nodes().filter(|(_, site)| site.is_required).take_while(|_| !watch.expired());
        let mut areas: Vec<Area> = required.map(|(site, _)| self.fill(site, None, longest)).collect();
        let mut order: Vec<u32> = town.required_customers().collect();
        order.sort_by_key(|&node| Reverse(town.from_centre[node as usize]));
        let site_count = town.site_nodes().count();
        for first in order {
            if self.is_waiting[first as usize]
                && areas.len() < site_count
                && !self.is_stopped(watch)
                && let Some(site) = self.site_for(first)
            {
                areas.push(self.fill(site, Some(first), longest));
            }
        }
        areas
    }

    fn within_reach(town: &Town<'_>, search: &mut Dijkstra, customer: u32) -> impl Iterator<Item = u32> {
        let allowance = town.allowances[customer as usize];
        search.clear();
        search.offer(customer, 0, NONE);
        town.nearest_first(search, move |_, distance| distance <= allowance).map(|(node, _)| node)
    }

    /// Adds a customer's demand to the gains around it, or with `sign` -1 takes it away.
    fn count(&mut self, customer: u32, sign: i64) {
        if !self.gains.is_empty() {
            let demand = sign * self.town.demands[customer as usize];
            Self::within_reach(self.town, &mut self.search, customer)
                .for_each(|node| self.gains[node as usize] += demand);
            self.work += self.search.touched().len() as u64;
        }
    }

    /// The nearest that is free, of those that would gain the most.
    fn site_for(&mut self, customer: u32) -> Option<u32> {
        let Self { town, search, is_open, gains, .. } = self;
        let capacity = |node: u32| town.sites[node as usize].map_or(0, |site| site.capacity);
        let is_free = |&node: &u32| !is_open[node as usize] && capacity(node) >= town.demands[customer as usize];
        let sites = Self::within_reach(town, search, customer).filter(is_free);
        let site = match gains.is_empty() {
            true => { sites }.next(),
            false => sites.min_by_key(|&node| Reverse(gains[node as usize].min(capacity(node)))),
        };
        self.work += self.search.touched().len() as u64;
        site
    }

    /// No allowance is longer than `longest`.
    fn fill(&mut self, site: u32, first: Option<u32>, longest: i64) -> Area {
        let town = self.town;
        let mut room = town.sites[site as usize].map_or(0, |site| site.capacity);
        room -= first.map_or(0, |node| town.demands[node as usize]);
        let (mut customers, mut unmet) = (Vec::new(), first);
        self.is_open[site as usize] = true;
        self.search.clear();
        self.search.offer(site, 0, NONE);
        while unmet.is_some() || (room > 0 && self.waiting > 0) {
            let next = town.nearest_first(&mut self.search, |_, distance| distance <= longest).next();
            let Some((node, _)) = next else { break };
            let (at, is_first) = (node as usize, unmet.take_if(|first| *first == node).is_some());
            let fits = town.demands[at] <= room && self.search.label(node) <= town.allowances[at];
            if is_first || (self.is_waiting[at] && fits) {
                room -= if is_first { 0 } else { town.demands[at] };
                (self.is_waiting[at], self.waiting) = (false, self.waiting - 1);
                customers.push(node);
            }
        }
        self.work += self.search.touched().len() as u64;
        let area = Area::along(town, &self.search, site, customers);
        area.customers.iter().for_each(|&node| self.count(node, -1));
        area
    }
}
