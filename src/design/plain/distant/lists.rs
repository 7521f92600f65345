//! Each demand's cost at the sites around it, where a street costs its flow and what it pays.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::level::{LocalLevel, radii};
use super::payments::Payments;
use super::sweep::{FAR, GROUP, Group, Sweeper, Sweeps};
use crate::design::plain::context::Context;
use crate::design::plain::network::{COST_LIMIT, Terminal};
use crate::locate::listed::{Link, Lists};

/// A ceiling is at most so many times a demand's share of a design's cost.
const HIGHEST_CEILING: f64 = 256.0;
/// A group's list makes so many neighbourhoods.
const RINGS: usize = 24;

/// Neighbouring demands share a list of sites. All costs are in the unit of the payments.
pub(super) struct SharedLists {
    groups: Vec<Group>,
    /// The groups' unit is 2 to this power.
    coarsening: u32,
    site_costs: Vec<i64>,
    client_count: usize,
}

impl SharedLists {
    /// `sites` has all site arcs, sorted, and `open` those of a design that costs `upper_bound`. `None` if the search
    /// was stopped.
    pub fn new(
        payments: &Payments<'_>,
        sites: &[u32],
        open: &[u32],
        upper_bound: i64,
        context: &Context,
    ) -> Option<Self> {
        let (network, tuning, client_count) = (payments.network, &context.tuning, payments.network.terminals.len());
        let heaviest = network.terminals.iter().map(|it| it.demand).max().unwrap_or(0) as f64;
        let share = (HIGHEST_CEILING * heaviest / (network.mean_demand() * client_count as f64)).min(1.0);
        let highest = ((share * (upper_bound - network.offset) as f64) as i64).saturating_mul(1 << payments.shift);
        let coarsening = (highest / i64::from(FAR)).checked_ilog2().map_or(0, |bits| bits + 1);
        let coarsening = coarsening.min((payments.most / i64::from(FAR)).max(1).ilog2());
        let (level, radii) =
            rayon::join(|| LocalLevel::new(payments, sites), || radii(payments, open, tuning.listed_sites));
        let count = client_count.div_ceil(GROUP);
        let sweeps = Sweeps { payments, level, radii, coarsening, most_nodes: tuning.max_listed / count.max(1) };
        let group = |sweeper: &mut Sweeper, at: usize| (!context.expired()).then(|| sweeper.group(&sweeps, at * GROUP));
        let tasks = (0..count).into_par_iter().with_min_len(count / (8 * rayon::current_num_threads()));
        let groups = tasks.map_init(|| Sweeper::new(&sweeps.level), group).collect::<Option<_>>()?;
        let most = COST_LIMIT / (sites.len() as i64 + 1);
        let cost = |&arc: &u32| network.arc(arc).fixed.saturating_mul(1 << payments.shift).min(most);
        Some(Self { groups, coarsening, site_costs: sites.iter().map(cost).collect(), client_count })
    }

    /// Of the `terminals` of a group, takes those whose ceilings are `most` above their multipliers, for each unit of
    /// demand. Returns their demand, and each site at which one of them costs less than that much more, with the least.
    pub fn excesses(
        &self,
        at: usize,
        terminals: &[Terminal],
        multipliers: &[i64],
        most: i64,
    ) -> (i64, Vec<(u32, i64)>) {
        let Group { sites, costs, steps, ceilings } = &self.groups[at];
        let excess = |lane: usize, cost: i32| {
            ((i64::from(cost) << self.coarsening) - multipliers[lane]).max(0) / terminals[lane].demand
        };
        let lanes: Vec<usize> = (0..terminals.len())
            .filter(|&lane| terminals[lane].demand > 0 && excess(lane, ceilings[lane]) >= most)
            .collect();
        let least =
            |costs: &[u16; GROUP]| lanes.iter().map(|&lane| excess(lane, i32::from(costs[lane]) * steps[lane])).min();
        let ways =
            sites.iter().zip(costs).filter_map(|(&site, costs)| Some((site, least(costs).filter(|&it| it < most)?)));
        (lanes.iter().map(|&lane| terminals[lane].demand).sum(), ways.collect())
    }
}

impl Lists for SharedLists {
    fn site_costs(&self) -> &[i64] {
        &self.site_costs
    }

    fn link_count(&self) -> usize {
        self.groups.iter().map(|group| group.sites.len() * GROUP / 2).sum()
    }

    fn rows(&self, numbers: &[Option<u32>]) -> Vec<(Vec<Link>, i64)> {
        let rows = |group: &Group| {
            let kept = group
                .sites
                .iter()
                .zip(&group.costs)
                .filter_map(|(&site, costs)| Some((numbers[site as usize]?, *costs)));
            let kept: Vec<_> = kept.collect();
            std::array::from_fn::<_, GROUP, _>(|lane| {
                let (step, ceiling) = (
                    i64::from(group.steps[lane]) << self.coarsening,
                    i64::from(group.ceilings[lane]) << self.coarsening,
                );
                let links = kept.iter().map(|&(site, costs)| Link { site, cost: i64::from(costs[lane]) * step });
                let mut links: Vec<Link> = links.filter(|link| link.cost < ceiling).collect();
                links.sort_by_key(|link| link.cost);
                (links, ceiling)
            })
        };
        let mut rows: Vec<_> = self.groups.par_iter().flat_map_iter(rows).collect();
        rows.truncate(self.client_count);
        rows
    }

    fn gains(&self, multipliers: &mut [i64]) -> Vec<i64> {
        multipliers.iter_mut().for_each(|multiplier| *multiplier &= -1 << self.coarsening);
        let none = || vec![0; self.site_costs.len()];
        let add = |mut gains: Vec<i64>, (group, multipliers): (&Group, &[i64])| {
            let offers =
                std::array::from_fn(|lane| multipliers.get(lane).map_or(0, |it| (it >> self.coarsening) as i32));
            dispatch!(Level::new(), _simd => add_gains(group, offers, self.coarsening, &mut gains));
            gains
        };
        let groups = self.groups.par_iter().zip(multipliers.par_chunks(GROUP));
        let parts = groups.with_min_len(self.groups.len() / (2 * rayon::current_num_threads())).fold(none, add);
        parts.reduce(none, |sums, more| sums.into_iter().zip(more).map(|(sum, more)| sum + more).collect())
    }

    fn neighbourhoods(&self) -> impl Iterator<Item = &[u32]> {
        self.groups.iter().flat_map(|group| group.sites.chunks(group.sites.len() / RINGS + 1))
    }
}

#[inline(always)]
fn add_gains(group: &Group, offers: [i32; GROUP], coarsening: u32, gains: &mut [i64]) {
    for (&site, costs) in group.sites.iter().zip(&group.costs) {
        let gain = |lane: usize| i64::from((offers[lane] - i32::from(costs[lane]) * group.steps[lane]).max(0));
        gains[site as usize] += (0..GROUP).map(gain).sum::<i64>() << coarsening;
    }
}
