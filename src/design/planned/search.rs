//! The course of the search: cycles of annealing, with branch and bound between them where the town is small.

use rayon::prelude::*;

use super::annealing::{Annealer, Plan};
use super::lagrangean::Model;
use super::layout::Layout;
use super::plain_bound::PlainBound;
use super::subproblem::Subproblem;
use super::town::Town;
use super::tuning::{
    BATCH, COOLING, CYCLE_GROWTH, FEW_CUSTOMERS, GROWING_CYCLES, HEAT, MOST_OPEN_BYTES, PART_SHARE, SMALL_TOWN_HEAT,
    STAGES, STEPS_PER_CYCLE, Tuning,
};
use super::{assignment, feasibility};
use crate::design::shared::SearchResult;
use crate::limits::{Effort, Watch};
use crate::model::Cost;
use crate::support::open_list::{OpenList, Order};
use crate::{Error, Result};

pub(super) struct Search<'a> {
    town: &'a Town<'a>,
    watch: &'a Watch,
    tuning: Tuning,
    annealers: Vec<Annealer<'a>>,
    best: Option<Plan>,
    bound: i128,
    effort: Effort,
    cycles: u32,
}

impl<'a> Search<'a> {
    /// One annealer starts from the best design without the planning rules, and the other from a `given` layout, or
    /// else from nothing.
    pub fn new(
        town: &'a Town<'a>,
        start: &PlainBound,
        given: Option<Layout>,
        watch: &'a Watch,
        tuning: Tuning,
    ) -> Self {
        let other = given.unwrap_or_else(|| Layout { left_out: start.layout.left_out.clone(), ..Layout::default() });
        let mut annealers =
            [(&start.layout, 1), (&other, 2)].map(|(layout, seed)| Annealer::new(town, layout, &start.trenches, seed));
        annealers.iter_mut().for_each(|annealer| annealer.pressure = start.pressure);
        // With only those who must be served, a design is the likeliest to keep to a budget.
        let least = Layout { left_out: town.customers.clone(), ..Layout::default() };
        let least = town.has_waivers().then(|| Annealer::new(town, &least, &[], 0));
        let best = annealers.iter().chain(&least).filter_map(Annealer::plan).min_by_key(|plan| plan.cost);
        let PlainBound { bound, effort, .. } = *start;
        Self { town, watch, tuning, annealers: annealers.into(), best, bound, effort, cycles: 0 }
    }

    /// If neither start is a design, tries annealing and then an exact assignment, which may prove there is none.
    pub fn find_a_first_design(&mut self) -> Result<()> {
        if self.best.is_none() {
            self.anneal();
        }
        if self.best.is_none()
            && let Some(layout) = assignment::any(self.town, &self.watch.for_a_part(PART_SHARE, 1.0))?
        {
            self.annealers[0] = Annealer::new(self.town, &layout, &[], 0);
            self.offer(self.annealers[0].plan());
        }
        Ok(())
    }

    pub fn into_result(self) -> Result<SearchResult> {
        let Some(Plan { layout, cost }) = self.best else {
            return Err(if self.bound > self.town.dearest {
                feasibility::impossible(self.town)
            } else {
                feasibility::not_found(self.town)
            });
        };
        let whole = |cost: i128| i64::try_from(cost).map_err(|_| Error::Overflow("the design's cost"));
        Ok(SearchResult {
            design: layout.design(self.town),
            cost: whole(cost)?,
            bound: whole(self.bound)?,
            effort: self.effort,
        })
    }

    /// The cost of the best design, or more than that of any.
    fn upper_bound(&self) -> i128 {
        self.best.as_ref().map_or(self.town.dearest + 1, |best| best.cost)
    }

    fn is_done(&self) -> bool {
        let [cost, bound] = [self.upper_bound(), self.bound].map(|value| Cost(value.try_into().unwrap_or(i64::MAX)));
        if self.best.is_some() {
            self.watch.report(cost, bound);
        }
        self.bound >= self.upper_bound()
            || (self.best.is_some() && self.watch.close_enough(cost, bound))
            || self.watch.expired()
    }

    fn offer(&mut self, plan: Option<Plan>) {
        if plan.as_ref().is_some_and(|plan| self.best.is_none() || plan.cost < self.upper_bound()) {
            // Merging what a tree lays twice can only lower the cost of a plan.
            self.best = plan.and_then(|plan| Plan::of(self.town, &plan.layout)).or(self.best.take());
        }
    }

    pub fn anneal_until_done(&mut self) {
        while !self.is_done() {
            self.anneal();
        }
    }

    /// One cycle of cooling, longer than the one before, for each annealer. The next starts from the best design.
    fn anneal(&mut self) {
        let (town, watch, customers) = (self.town, self.watch, self.town.customers.len().max(1));
        let is_small = customers < FEW_CUSTOMERS;
        let growth = libm::pow(CYCLE_GROWTH, self.cycles.min(GROWING_CYCLES).into());
        let work = (self.tuning.annealing_work * town.node_count() as f64 * growth) as u64;
        let heat = if is_small { SMALL_TOWN_HEAT } else { HEAT };
        for stage in 0..STAGES {
            let run = |annealer: &mut Annealer<'_>| {
                let (mut best, usual) = (None, annealer.usual_cost());
                annealer.run(work, heat * usual * libm::pow(COOLING, stage.into()), &mut best, is_small, watch);
                best
            };
            let plans: Vec<_> = self.annealers.par_iter_mut().map(run).collect();
            plans.into_iter().for_each(|plan| self.offer(plan));
            if self.is_done() {
                return;
            }
        }
        self.cycles += 1;
        if !is_small {
            let nearest = || self.annealers.iter().min_by_key(|annealer| annealer.objective()).map(Annealer::layout);
            let layout = self.best.as_ref().map(|best| best.layout.clone()).or_else(nearest).unwrap_or_default();
            let seeds = (0..self.annealers.len() as u64).map(|index| 2 * u64::from(self.cycles) + 1 + index);
            for (annealer, seed) in self.annealers.iter_mut().zip(seeds) {
                let pressure = annealer.pressure;
                *annealer = Annealer::new(town, &layout, &[], seed);
                annealer.pressure = pressure;
            }
        }
    }

    pub fn branch_and_bound(&mut self, model: &Model<'_>) {
        let mut open = OpenList::new([Subproblem::root(model, self.bound)], MOST_OPEN_BYTES);
        let (mut steps, mut due) = (0, 0);
        while !self.is_done() {
            if steps >= due {
                self.anneal();
                due = steps + (STEPS_PER_CYCLE << self.cycles.min(GROWING_CYCLES));
                if self.is_done() {
                    return;
                }
            }
            let (upper_bound, watch) = (self.upper_bound(), self.watch);
            let explore = |subproblem: Subproblem| subproblem.explore(model, upper_bound, watch);
            for outcome in open.take(BATCH).into_par_iter().map(explore).collect::<Vec<_>>() {
                steps += outcome.effort.iterations;
                self.effort += outcome.effort;
                self.offer(outcome.plan);
                open.extend(outcome.rest);
            }
            self.bound = open.prune(self.upper_bound());
            let dives = self.best.is_none() || open.is_crowded();
            open.sort(if dives { Order::DeepestThenLeastBound } else { Order::LeastBound });
        }
    }
}
