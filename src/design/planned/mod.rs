//! The optimiser for designs with capacities, a reach or shared trenches.
//!
//! Local trees may then cross, so the one-tree model and its reductions do not hold. They still give a bound, as a
//! relaxation. Annealing finds the designs, and a small town gets a Lagrangean bound of its own, with branching.

mod annealing;
mod assignment;
mod forest;
mod insertion;
mod journal;
mod lagrangean;
mod layout;
mod plain_bound;
mod relaxation;
mod router;
mod subproblem;
#[cfg(test)]
mod tests;
mod town;
mod tuning;

use rayon::prelude::*;

use self::annealing::{Annealer, FEW_CUSTOMERS, Plan};
use self::lagrangean::Model;
use self::layout::Layout;
use self::plain_bound::Solver;
use self::subproblem::Subproblem;
use self::town::Town;
pub(super) use self::tuning::Tuning;
use super::shared::SearchResult;
use crate::limits::{Effort, Watch};
use crate::model::{Cost, Problem};
use crate::support::open_list::{OpenList, Order};
use crate::{Error, Result};

/// The share of the time that the relaxations may take.
const RELAXING_SHARE: f64 = 0.2;
/// They stop this near their optimum, or after so many rounds.
const RELAXED_GAP: f64 = 0.001;
/// A cycle of annealing cools in this many stages.
const STAGES: u32 = 24;
const COOLING: f64 = 0.85;
/// How the work grows with each cycle.
const CYCLE_GROWTH: f64 = 1.6;
/// Branching gives way to a cycle of annealing after twice as many steps each time, and at first after twice this.
const STEPS_PER_CYCLE: u64 = 2000;
/// With fewer prices than this, branching is so quick that a few rounds of the relaxations are enough.
const FEW_PRICES: usize = 100_000;
/// How many branches are explored at once.
const BATCH: usize = 4;
const MOST_OPEN_BYTES: usize = 512 << 20;

pub(super) fn solve(problem: &Problem, watch: &Watch, tuning: Tuning, solver: Solver<'_>) -> Result<SearchResult> {
    let town = Town::new(problem)?;
    let model = Model::new(&town, tuning.max_prices);
    let rounds = if model.as_ref().is_some_and(|model| model.price_count() < FEW_PRICES) { 4 } else { u64::MAX };
    let limits = watch.for_a_part(RELAXING_SHARE, RELAXED_GAP);
    let relaxed = plain_bound::bound(&town, &|relaxed| solver(relaxed, &limits, rounds.min(tuning.max_plain_rounds)))?;
    let starts = [(&relaxed.layout, 1), (&Layout::default(), 2)]
        .map(|(layout, seed)| Annealer::new(&town, layout, &relaxed.trenches, seed));
    let best = starts.iter().filter_map(Annealer::plan).min_by_key(|plan| plan.cost);
    let mut search = Search {
        town: &town,
        watch,
        tuning,
        annealers: starts.into(),
        best,
        bound: relaxed.bound,
        effort: relaxed.effort,
        cycles: 0,
    };
    if search.best.is_none() {
        search.anneal();
    }
    if search.best.is_none()
        && let Some(layout) = assignment::any(&town, &watch.for_a_part(RELAXING_SHARE, 1.0))?
    {
        search.annealers[0] = Annealer::new(&town, &layout, &[], 0);
        search.offer(search.annealers[0].plan());
    }
    match &model {
        Some(model) => search.branch_and_bound(model),
        None => {
            while !search.is_done() {
                search.anneal();
            }
        }
    }
    let Some(Plan { layout, cost }) = search.best else {
        return Err(match search.bound > town.dearest {
            true => assignment::impossible(),
            false => Error::NotFound("design that keeps the capacities and the reach"),
        });
    };
    let whole = |cost: i128| i64::try_from(cost).map_err(|_| Error::Overflow("the design's cost"));
    Ok(SearchResult {
        design: layout.design(&town),
        cost: whole(cost)?,
        bound: whole(search.bound)?,
        effort: search.effort,
    })
}

struct Search<'a> {
    town: &'a Town<'a>,
    watch: &'a Watch,
    tuning: Tuning,
    annealers: Vec<Annealer<'a>>,
    best: Option<Plan>,
    bound: i128,
    effort: Effort,
    cycles: u32,
}

impl Search<'_> {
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
            // Merging what a tree lays twice can only lower the cost.
            self.best = plan.and_then(|plan| Annealer::new(self.town, &plan.layout, &[], 0).plan());
        }
    }

    /// One cycle of cooling, longer than the one before, for each annealer. The next starts from the best design.
    fn anneal(&mut self) {
        let (town, watch, customers) = (self.town, self.watch, self.town.customers.len().max(1));
        let is_small = customers < FEW_CUSTOMERS;
        let growth = libm::pow(CYCLE_GROWTH, self.cycles.min(30).into());
        let work = (self.tuning.annealing_work * town.node_count() as f64 * growth) as u64;
        let heat = if is_small { 0.3 } else { 0.06 };
        for stage in 0..STAGES {
            let run = |annealer: &mut Annealer<'_>| {
                let (mut best, usual) = (None, annealer.objective().1 as f64 / customers as f64);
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
            self.annealers = seeds.map(|seed| Annealer::new(town, &layout, &[], seed)).collect();
        }
    }

    fn branch_and_bound(&mut self, model: &Model<'_>) {
        let (mut open, mut steps, mut due) =
            (OpenList::new([Subproblem::root(model, self.bound)], MOST_OPEN_BYTES), 0, 0);
        while !self.is_done() {
            if steps >= due {
                self.anneal();
                due = steps + (STEPS_PER_CYCLE << self.cycles.min(30));
            }
            let (batch, upper_bound, watch) = (open.take(BATCH), self.upper_bound(), self.watch);
            for outcome in batch
                .into_par_iter()
                .map(|subproblem| subproblem.explore(model, upper_bound, watch))
                .collect::<Vec<_>>()
            {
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
