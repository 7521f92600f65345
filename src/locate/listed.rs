//! A bound for a location problem that comes as lists of links, whose neighbouring sites are much alike.
//!
//! The multipliers are first found for a sample of the sites, since the rest change them little. The sample then
//! takes in the sites that are paid most.

use super::ascent::Ascent;
use super::instance::Instance;
pub(crate) use super::instance::Link;
use super::relaxation::Relaxation;
use super::sample::Sample;
use super::start;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution, offer};
use super::tuning::{FIRST_SAMPLE, LATER_SAMPLE, SAMPLED_LINKS, Schedule};
use crate::limits::Watch;
use crate::model::flags;

/// The sum of all ceilings and site costs must be below 2⁶².
pub(crate) struct Lists(Instance);

impl Lists {
    pub fn new(site_costs: Vec<i64>, max_open: usize) -> Self {
        Self(Instance::new(1, max_open.min(site_costs.len()), 0, site_costs))
    }

    /// The client pays the least of `ceiling` and its `links` to open sites, which are in order of cost.
    pub fn add_client(&mut self, links: Vec<Link>, ceiling: i64) {
        self.0.add_client(links, ceiling);
    }

    /// Works on the first sample, starting from the `open` sites.
    pub fn start(self, open: &[usize], watch: &Watch) -> ListedBound {
        let instance = self.0;
        let assignment = Assignment::descend(&instance, open, &[], watch);
        let favoured = assignment.solution();
        let root = start::root(&instance, &favoured, &assignment.into_services());
        let stride = (instance.links.len() / SAMPLED_LINKS).max(1);
        let mut sample = Sample { members: flags(instance.site_count(), open) };
        sample.spread(stride);
        let newcomers = instance.site_count().div_ceil(2 * stride);
        let mut listed = ListedBound { instance, root, sample, newcomers, bound: 0, favoured };
        listed.work(FIRST_SAMPLE, watch);
        listed
    }
}

pub(crate) struct ListedBound {
    instance: Instance,
    root: Subproblem,
    sample: Sample,
    /// How many sites join the sample at a time.
    newcomers: usize,
    /// It holds for all the sites.
    pub bound: i64,
    favoured: Solution,
}

impl ListedBound {
    pub fn refine(&mut self, times: usize, watch: &Watch) {
        (0..times).take_while(|_| !watch.expired()).for_each(|_| self.work(LATER_SAMPLE, watch));
    }

    /// The sites of a good solution.
    pub fn sites(&self) -> &[usize] {
        &self.favoured.open
    }

    fn work(&mut self, schedule: Schedule, watch: &Watch) {
        let thinned = self.instance.thinned(&self.sample.members, &mut self.instance.site_count());
        let mut ascent = Ascent::new(thinned.as_ref().unwrap_or(&self.instance), watch);
        // Nothing passes this cost, so no site is fixed.
        ascent.run(&mut self.root, &mut Solution { open: Vec::new(), cost: i64::MAX / 2 }, schedule);
        offer(&mut self.favoured, ascent.round_off(&self.root));
        self.root.bound = 0;
        self.root.states.fill(State::Free);

        let relaxation = Relaxation::new(&self.instance, &self.root);
        self.sample.grow(self.newcomers, |a, b| relaxation.reduced[a].cmp(&relaxation.reduced[b]));
        self.bound = self.bound.max(relaxation.bound);
    }
}
