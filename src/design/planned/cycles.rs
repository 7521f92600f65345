//! The search for designs: two annealers cool in ever longer cycles, each of which starts from the best design.

use rayon::prelude::*;

use super::annealing::{Annealer, Plan};
use super::layout::Layout;
use super::partition::Partition;
use super::plain_bound::PlainBound;
use super::town::Town;
use super::tuning::{
    AREA_HEAT, CYCLE_GROWTH, FEW_CUSTOMERS, FIRST_HEAT, GROWING_CYCLES, GUIDED_CYCLE, LAST_HEAT, MOST_HEAT,
    SMALL_TOWN_HEAT, STAGES,
};
use crate::limits::Watch;

pub(super) struct Cycles<'a> {
    town: &'a Town<'a>,
    watch: &'a Watch,
    annealers: Vec<Annealer<'a>>,
    pub best: Option<Plan>,
    /// That of each annealer in a stage of the first cycle.
    first_work: f64,
    /// How many cycles are complete, and how many stages of the next.
    pub count: u32,
    stage: u32,
    /// What last kept the sites of a partition within the limit.
    rent: i64,
    /// The edges that a relaxation favours, along which the second annealer starts one cycle instead.
    pub guide: Option<Vec<u32>>,
}

impl<'a> Cycles<'a> {
    /// The first annealer starts from the best design without the planning rules, or from areas cut out of its streets.
    /// The second starts from the `other` layout.
    pub fn new(town: &'a Town<'a>, start: &PlainBound, other: &Layout, first_work: f64, watch: &'a Watch) -> Self {
        let (annealers, best, guide) = Default::default();
        let mut cycles = Self { town, watch, annealers, best, first_work, count: 0, stage: 0, rent: 0, guide };
        let streets = start.trenches.iter().copied().chain(start.layout.edges());
        let cut = cycles.partition(streets, &start.layout.left_out, start.bound);
        for layout in cut.iter().chain([&start.layout]) {
            cycles.offer(Plan::of(town, layout));
        }
        let best = cycles.best.as_ref().map(|best| &best.layout);
        let starts = [(best.or(cut.as_ref()).unwrap_or(&start.layout), 1), (other, 2)];
        let annealer = |(layout, seed)| Annealer::new(town, layout, &start.trenches, seed, watch);
        cycles.annealers = starts.into_par_iter().map(annealer).collect();
        for at in 0..cycles.annealers.len() {
            cycles.annealers[at].pressure = start.pressure;
            cycles.offer(cycles.annealers[at].plan());
        }
        cycles
    }

    fn is_small(&self) -> bool {
        self.town.customers.len() < FEW_CUSTOMERS
    }

    /// `cost` is about that of a design. A small town needs no such help, and with NMED 0 there is nothing to cut.
    fn partition(&mut self, edges: impl Iterator<Item = u32>, left_out: &[u32], cost: i128) -> Option<Layout> {
        let town = self.town;
        (!self.is_small() && town.problem.parameters.max_concentrators > 0 && !self.watch.expired()).then_some(())?;
        let usual = i64::try_from(cost / town.limit.min(town.customers.len()) as i128).ok()?;
        Partition::new(town, edges, left_out).layout(&mut self.rent, usual, self.watch)
    }

    pub fn offer(&mut self, plan: Option<Plan>) {
        if plan.as_ref().is_some_and(|plan| self.best.as_ref().is_none_or(|best| plan.cost < best.cost)) {
            // Merging what a tree lays twice can only lower the cost of a plan.
            self.best = plan.and_then(|plan| Plan::of(self.town, &plan.layout)).or(self.best.take());
        }
    }

    /// Has an annealer go on from a layout, which is completed if it has to be.
    pub fn restart(&mut self, at: usize, layout: &Layout) {
        let (seed, pressure) = (2 * u64::from(self.count) + 1 + at as u64, self.annealers[at].pressure);
        self.annealers[at] = Annealer::new(self.town, layout, &[], seed, self.watch);
        self.annealers[at].pressure = pressure;
        self.offer(self.annealers[at].plan());
    }

    /// One stage of cooling. Returns its work.
    pub fn step(&mut self) -> u64 {
        let (watch, is_small) = (self.watch, self.is_small());
        let growth = libm::pow(CYCLE_GROWTH, self.count.min(GROWING_CYCLES).into());
        let areas = self.best.as_ref().map_or(1, |best| best.layout.areas.len().max(1));
        let hottest = (AREA_HEAT * self.town.customers.len() as f64 / areas as f64).clamp(FIRST_HEAT, MOST_HEAT);
        let first_heat = if is_small { SMALL_TOWN_HEAT } else { (FIRST_HEAT * growth * growth).min(hottest) };
        let cooled = libm::pow(LAST_HEAT / first_heat, f64::from(self.stage) / f64::from(STAGES - 1));
        let (work, heat) = ((self.first_work * growth) as u64, first_heat * cooled);
        let run = |annealer: &mut Annealer<'_>| {
            let mut best = None;
            annealer.run(work, heat * annealer.usual_cost(), &mut best, is_small, watch);
            best
        };
        let plans: Vec<_> = self.annealers.par_iter_mut().map(run).collect();
        plans.into_iter().for_each(|plan| self.offer(plan));
        self.stage = (self.stage + 1) % STAGES;
        self.count += u32::from(self.stage == 0);
        if self.stage == 0 && !is_small && !watch.expired() {
            self.start_a_cycle();
        }
        work * self.annealers.len() as u64
    }

    fn start_a_cycle(&mut self) {
        if let Some(Plan { layout, cost }) = self.best.clone() {
            let cut = self.partition(layout.edges(), &layout.left_out, cost);
            self.offer(cut.and_then(|layout| Plan::of(self.town, &layout)));
        }
        let nearest = || self.annealers.iter().min_by_key(|annealer| annealer.objective()).map(Annealer::layout);
        let layout = self.best.as_ref().map(|best| best.layout.clone()).or_else(nearest).unwrap_or_default();
        let cost = self.best.as_ref().map_or(0, |best| best.cost);
        let guided = self
            .guide
            .take()
            .filter(|_| self.count == GUIDED_CYCLE)
            .and_then(|edges| self.partition(edges.into_iter(), &layout.left_out, cost));
        self.restart(0, &layout);
        self.restart(1, guided.as_ref().unwrap_or(&layout));
    }
}
