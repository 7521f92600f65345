//! A bound for a location problem with very many links, whose neighbouring sites are much alike.
//!
//! The multipliers are found for a sample of the sites, since the rest change them little. The sample then takes in
//! the sites that are paid most in their neighbourhoods.

use super::ascent::Ascent;
use super::instance::Instance;
pub(crate) use super::instance::Link;
use super::start;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution, offer};
use super::tuning::{FIRST_SAMPLE, LATER_SAMPLE, SAMPLED_LINKS, SAMPLED_PER_OPEN, SETTLED_GAP, Schedule};
use crate::limits::Watch;

/// A client pays the least of its ceiling and its links to open sites. All ceilings and site costs must add up to less
/// than 2⁶².
pub(crate) trait Lists {
    fn site_costs(&self) -> &[i64];
    /// Roughly.
    fn link_count(&self) -> usize;
    /// Each client's links to the sites that have `numbers`, by those and in order of cost, and its ceiling.
    fn rows(&self, numbers: &[Option<u32>]) -> Vec<(Vec<Link>, i64)>;
    /// By site, what the clients' `multipliers` exceed their links by. They are at most the ceilings, and may be lowered.
    fn gains(&self, multipliers: &mut [i64]) -> Vec<i64>;
    /// Sets of sites that are near each other, and that between them have every site with a link.
    fn neighbourhoods(&self) -> impl Iterator<Item = &[u32]>;
}

pub(crate) struct ListedBound<L> {
    pub lists: L,
    max_open: usize,
    /// The sites of the sample, and by site its place among them. The next two are for the sample.
    sample: Vec<usize>,
    numbers: Vec<Option<u32>>,
    root: Option<Subproblem>,
    favoured: Solution,
    /// How many sites join the sample at a time.
    newcomers: usize,
    /// Whether the other sites take next to nothing from the sample's bound.
    is_settled: bool,
    /// It holds for all the sites, and comes from these multipliers.
    pub bound: i64,
    pub multipliers: Vec<i64>,
}

impl<L: Lists> ListedBound<L> {
    /// Works on the first sample, starting from the `open` sites.
    pub fn new(lists: L, max_open: usize, open: &[usize], watch: &Watch) -> Self {
        let count = lists.site_costs().len();
        let stride = (lists.link_count() / SAMPLED_LINKS).min(count / (SAMPLED_PER_OPEN * open.len().max(1))).max(1);
        let (sample, numbers, newcomers) = (Vec::new(), vec![None; count], count.div_ceil(3 * stride));
        let favoured = Solution { open: (0..open.len()).collect(), cost: i64::MAX };
        let mut listed = Self {
            lists,
            max_open,
            sample,
            numbers,
            root: None,
            favoured,
            newcomers,
            is_settled: false,
            bound: 0,
            multipliers: Vec::new(),
        };
        listed.take_in(open.iter().copied().chain((0..count).step_by(stride)));
        listed.work(FIRST_SAMPLE, watch);
        listed
    }

    pub fn refine(&mut self, times: usize, watch: &Watch) {
        for _ in 0..times {
            if !self.is_settled && !watch.expired() {
                self.work(LATER_SAMPLE, watch);
            }
        }
    }

    /// The sites of a good solution.
    pub fn sites(&self) -> impl Iterator<Item = usize> {
        self.favoured.open.iter().map(|&number| self.sample[number])
    }

    fn take_in(&mut self, sites: impl Iterator<Item = usize>) {
        for site in sites {
            if self.numbers[site].is_none() {
                self.numbers[site] = Some(self.sample.len() as u32);
                self.sample.push(site);
            }
        }
    }

    fn work(&mut self, schedule: Schedule, watch: &Watch) {
        let (site_costs, count) = (self.lists.site_costs(), self.sample.len());
        let mut instance =
            Instance::new(1, self.max_open.min(count), 0, self.sample.iter().map(|&site| site_costs[site]).collect());
        self.lists.rows(&self.numbers).into_iter().for_each(|(links, ceiling)| instance.add_client(links, ceiling));
        let root = self.root.get_or_insert_with(|| {
            let assignment = Assignment::descend(&instance, &self.favoured.open, &[], watch);
            self.favoured = assignment.solution();
            start::root(&instance, &self.favoured, &assignment.into_services())
        });
        (root.bound, root.states) = (0, vec![State::Free; count]);
        root.shares.resize(count, 0.0);
        let mut ascent = Ascent::new(&instance, watch);
        // Nothing passes this cost, so no site is fixed.
        ascent.run(root, &mut Solution { open: Vec::new(), cost: i64::MAX / 2 }, schedule);
        offer(&mut self.favoured, ascent.round_off(root));

        let whole = |(&value, &ceiling): (&f64, &i64)| (value as i64).clamp(0, ceiling);
        let mut multipliers: Vec<i64> = root.multipliers.iter().zip(&instance.ceilings).map(whole).collect();
        let gains = self.lists.gains(&mut multipliers);
        let reduced: Vec<i64> = site_costs.iter().zip(gains).map(|(cost, gain)| cost - gain).collect();
        let mut gainful: Vec<i64> = reduced.iter().copied().filter(|&reduced| reduced < 0).collect();
        gainful.sort_unstable();
        let bound: i128 = multipliers.iter().chain(gainful.iter().take(self.max_open)).map(|&it| i128::from(it)).sum();
        if bound > self.bound.into() {
            (self.bound, self.multipliers) = (bound as i64, multipliers);
        }
        self.is_settled = bound as f64 >= (1.0 - SETTLED_GAP) * root.bound as f64;

        let is_new = |&site: &usize| self.numbers[site].is_none();
        let best =
            |sites: &[u32]| sites.iter().map(|&site| site as usize).filter(is_new).min_by_key(|&site| reduced[site]);
        let mut newcomers: Vec<usize> = self.lists.neighbourhoods().filter_map(best).collect();
        newcomers.sort_unstable_by_key(|&site| (reduced[site], site));
        newcomers.dedup();
        self.take_in(newcomers.into_iter().take(self.newcomers));
    }
}
