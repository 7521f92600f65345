//! Local search over opening, closing and swapping sites. As in FasterPAM, one pass over a candidate's column prices
//! all of its swaps, and the first candidate that pays is taken.

use super::instance::{Instance, Link};
use super::tuning::CLOCK_INTERVAL;
use crate::limits::Watch;

/// Open sites and their cost.
#[derive(Clone, Debug)]
pub(super) struct Solution {
    pub(super) open: Vec<usize>,
    pub(super) cost: i64,
}

/// Makes `found` the best solution if it is cheaper.
pub(super) fn offer(best: &mut Solution, found: Solution) {
    if found.cost < best.cost {
        *best = found;
    }
}

/// A client's two least costs. Its ceiling stands in for any that it lacks.
#[derive(Clone, Copy)]
pub(super) struct Service {
    pub(super) first: i64,
    pub(super) second: i64,
    /// The site of the first, or the number of sites.
    site: usize,
}

pub(super) struct Assignment<'a> {
    instance: &'a Instance,
    columns: Vec<Vec<Link>>,
    open: Vec<usize>,
    is_open: Vec<bool>,
    services: Vec<Service>,
    /// What closing each open site would change, and the site for which that is least.
    closing: Vec<i64>,
    weakest: Option<usize>,
    /// Scratch: how much of `closing` a candidate would make up for, and where.
    relief: Vec<i64>,
    relieved: Vec<usize>,
}

impl<'a> Assignment<'a> {
    /// Opens `start`, closes what does not fit, and goes round the candidates until none of them pays.
    pub(super) fn descend(instance: &'a Instance, start: &[usize], candidates: &[usize], watch: &Watch) -> Self {
        let sites = instance.site_count();
        let mut assignment = Self {
            instance,
            columns: instance.columns(&[start, candidates].concat()),
            open: start.to_vec(),
            is_open: crate::model::flags(sites, start),
            services: vec![Service { first: 0, second: 0, site: sites }; instance.client_count()],
            closing: instance.site_costs.iter().map(|cost| -cost).chain([0]).collect(),
            weakest: None,
            relief: vec![0; sites + 1],
            relieved: Vec::new(),
        };
        (0..instance.client_count()).for_each(|client| assignment.serve_afresh(client));
        assignment.close_what_does_not_pay();
        let mut since_a_move = 0;
        for (tried, &candidate) in candidates.iter().cycle().enumerate() {
            if since_a_move == candidates.len() || (tried % CLOCK_INTERVAL == CLOCK_INTERVAL - 1 && watch.expired()) {
                break;
            }
            let moved = !assignment.is_open[candidate] && assignment.try_site(candidate);
            since_a_move = if moved { 0 } else { since_a_move + 1 };
        }
        assignment
    }

    pub(super) fn solution(&self) -> Solution {
        let opening = self.open.iter().map(|&site| self.instance.site_costs[site]);
        let cost = opening.chain(self.services.iter().map(|service| service.first)).sum::<i64>();
        Solution { open: self.open.clone(), cost: self.instance.fixed_cost + cost }
    }

    pub(super) fn into_services(self) -> Vec<Service> {
        self.services
    }

    /// Opens `candidate`, alone or in place of another site, if that lowers the cost.
    fn try_site(&mut self, candidate: usize) -> bool {
        let mut opening = self.instance.site_costs[candidate];
        for &Link { cost, site: client } in &self.columns[candidate] {
            let Service { first, second, site } = self.services[client as usize];
            if cost < second {
                opening += (cost - first).min(0);
                if self.relief[site] == 0 {
                    self.relieved.push(site);
                }
                self.relief[site] += second - cost.max(first);
            }
        }
        let has_room = self.open.len() < self.instance.max_open;
        let leavers = self.relieved.iter().copied().filter(|&site| site < self.is_open.len()).chain(self.weakest);
        let leaver = leavers.map(|site| (self.closing[site] - self.relief[site], site)).min();
        self.relieved.drain(..).for_each(|site| self.relief[site] = 0);
        let leaver = leaver.filter(|&(closing, _)| closing < 0 || !has_room);
        if opening + leaver.map_or(0, |(closing, _)| closing) >= 0 || (leaver.is_none() && !has_room) {
            return false;
        }
        self.open_site(candidate);
        if let Some((_, site)) = leaver {
            self.close_site(site);
        }
        self.close_what_does_not_pay();
        true
    }

    fn close_what_does_not_pay(&mut self) {
        loop {
            self.weakest = self.open.iter().copied().min_by_key(|&site| self.closing[site]);
            match self.weakest {
                Some(site) if self.closing[site] < 0 || self.open.len() > self.instance.max_open => {
                    self.close_site(site)
                }
                _ => return,
            }
        }
    }

    fn open_site(&mut self, site: usize) {
        self.open.push(site);
        self.is_open[site] = true;
        for index in 0..self.columns[site].len() {
            let Link { cost, site: client } = self.columns[site][index];
            let old = self.services[client as usize];
            if cost < old.first {
                self.serve(client as usize, Service { first: cost, second: old.first, site });
            } else if cost < old.second {
                self.serve(client as usize, Service { second: cost, ..old });
            }
        }
    }

    fn close_site(&mut self, site: usize) {
        self.open.retain(|&other| other != site);
        self.is_open[site] = false;
        for index in 0..self.columns[site].len() {
            let Link { cost, site: client } = self.columns[site][index];
            if cost <= self.services[client as usize].second {
                self.serve_afresh(client as usize);
            }
        }
    }

    fn serve_afresh(&mut self, client: usize) {
        let nowhere = Link { cost: self.instance.ceilings[client], site: self.is_open.len() as u32 };
        let mut links = self.instance.row(client).iter().filter(|link| self.is_open[link.site as usize]);
        let [first, second] = [(); 2].map(|()| links.next().copied().unwrap_or(nowhere));
        self.serve(client, Service { first: first.cost, second: second.cost, site: first.site as usize });
    }

    fn serve(&mut self, client: usize, new: Service) {
        let old = std::mem::replace(&mut self.services[client], new);
        self.closing[old.site] -= old.second - old.first;
        self.closing[new.site] += new.second - new.first;
    }
}
