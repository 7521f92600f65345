//! The course of the search: annealing, the bound by flows and branching on paths take turns, by the work they have had.

use rayon::prelude::*;

use super::annealing::Plan;
use super::cycles::Cycles;
use super::flow_bound::FlowBound;
use super::lagrangean::Model;
use super::plain_bound::PlainBound;
use super::subproblem::Subproblem;
use super::town::Town;
use super::tuning::{
    BATCH, FEW_PRICES, FLOWS_AHEAD, FLOWS_HEAD_START, GROWING_CYCLES, MOST_OPEN_BYTES, PART_SHARE, PRICES_PER_WORK,
    STEPS_PER_CYCLE, Tuning,
};
use super::{assignment, feasibility};
use crate::design::plain::Context;
use crate::design::shared::SearchResult;
use crate::limits::{Effort, Watch};
use crate::model::Cost;
use crate::support::open_list::{OpenList, Order};
use crate::{Error, Result};

pub(super) struct Search<'a> {
    town: &'a Town<'a>,
    context: &'a Context,
    watch: &'a Watch,
    cycles: Cycles<'a>,
    /// The usual flow on each level, until the bound by flows is set up.
    usual_flows: Option<[f64; 2]>,
    flow_bound: Option<FlowBound<'a>>,
    tuning: Tuning,
    bound: i128,
    /// The best that does not come from branching on paths.
    other_bound: i128,
    effort: Effort,
}

impl<'a> Search<'a> {
    pub fn new(
        town: &'a Town<'a>,
        start: &PlainBound,
        cycles: Cycles<'a>,
        context: &'a Context,
        tuning: Tuning,
    ) -> Self {
        let (&PlainBound { bound, effort, flows, .. }, watch) = (start, &context.watch);
        Self {
            town,
            context,
            watch,
            cycles,
            usual_flows: Some(flows),
            flow_bound: None,
            tuning,
            bound,
            other_bound: bound,
            effort,
        }
    }

    /// If no start is a design, tries annealing and then an exact assignment, which may prove there is none.
    pub fn find_a_first_design(&mut self) -> Result<()> {
        while self.cycles.best.is_none() && self.cycles.count == 0 && !self.watch.expired() {
            self.cycles.step();
        }
        if self.cycles.best.is_none()
            && !self.watch.expired()
            && let Some(layout) = assignment::any(self.town, &self.watch.for_a_part(PART_SHARE, 1.0))?
        {
            self.cycles.restart(0, &layout);
        }
        Ok(())
    }

    pub fn into_result(self) -> Result<SearchResult> {
        finish(self.town, self.cycles.best, self.bound, self.effort)
    }

    /// The cost of the best design, or more than that of any.
    fn upper_bound(&self) -> i128 {
        self.cycles.best.as_ref().map_or(self.town.dearest + 1, |best| best.cost)
    }

    fn is_done(&self) -> bool {
        let [cost, bound] = [self.upper_bound(), self.bound].map(|value| Cost(value.try_into().unwrap_or(i64::MAX)));
        if self.cycles.best.is_some() {
            self.watch.report(cost, bound);
        }
        self.bound >= self.upper_bound()
            || (self.cycles.best.is_some() && self.watch.close_enough(cost, bound))
            || self.watch.expired()
    }

    /// Gives the bound by flows a turn, once there is a design. Returns the work that this counts for.
    fn raise_the_flows(&mut self) -> Option<u64> {
        let upper_bound = self.cycles.best.as_ref()?.cost;
        if let Some(flows) = self.usual_flows.take() {
            self.flow_bound = FlowBound::new(self.town, upper_bound, flows, self.context, self.tuning);
        }
        let flow_bound = self.flow_bound.as_mut()?;
        let work = flow_bound.advance(upper_bound, &mut self.effort)?;
        self.other_bound = self.other_bound.max(flow_bound.bound());
        self.bound = self.bound.max(self.other_bound);
        self.cycles.guide = flow_bound.guide().or(self.cycles.guide.take());
        Some(work)
    }

    pub fn anneal_and_bound(&mut self) {
        // How much more work the bound has had than annealing.
        let mut lead = 0;
        while !self.is_done() {
            let work = if lead < 0 { self.raise_the_flows() } else { None };
            lead = work.map_or_else(|| lead - self.cycles.step() as i64 - 1, |work| lead + work as i64);
            // The bound is owed nothing for the time before it could begin.
            lead = if work.is_none() && self.flow_bound.is_none() { -1 } else { lead };
        }
    }

    pub fn branch_and_bound(&mut self, model: &Model<'_>) {
        let mut open = OpenList::new([Subproblem::root(model, self.bound)], MOST_OPEN_BYTES);
        let (mut steps, mut due, mut flows_work) = (0, 0, FLOWS_HEAD_START);
        let step_work = (model.price_count() / PRICES_PER_WORK + 1) as u64;
        while !self.is_done() {
            if steps >= due {
                let cycle = self.cycles.count;
                self.cycles.step();
                if self.cycles.count > cycle {
                    due = steps + (STEPS_PER_CYCLE << self.cycles.count.min(GROWING_CYCLES));
                }
                continue;
            }
            // Whichever has the better bound gets the more work, unless a proof is to be expected.
            let is_behind = open.prune(self.upper_bound()) <= self.other_bound && model.price_count() >= FEW_PRICES;
            let share = if is_behind { FLOWS_AHEAD } else { FLOWS_AHEAD.recip() };
            if (flows_work as f64) < share * (steps * step_work) as f64
                && let Some(work) = self.raise_the_flows()
            {
                flows_work += work;
                continue;
            }
            let (upper_bound, watch) = (self.upper_bound(), self.watch);
            let explore = |subproblem: Subproblem| subproblem.explore(model, upper_bound, watch);
            for outcome in open.take(BATCH).into_par_iter().map(explore).collect::<Vec<_>>() {
                steps += outcome.effort.iterations;
                self.effort += outcome.effort;
                self.cycles.offer(outcome.plan);
                open.extend(outcome.rest);
            }
            self.bound = self.bound.max(open.prune(self.upper_bound()));
            let dives = self.cycles.best.is_none() || open.is_crowded();
            open.sort(if dives { Order::DeepestThenLeastBound } else { Order::LeastBound });
        }
    }
}

/// The result, or else why there is none.
pub(super) fn finish(town: &Town<'_>, best: Option<Plan>, bound: i128, effort: Effort) -> Result<SearchResult> {
    let Some(Plan { layout, cost }) = best else {
        return Err(if bound > town.dearest { feasibility::impossible(town) } else { feasibility::not_found(town) });
    };
    let whole = |cost: i128| i64::try_from(cost).map_err(|_| Error::Overflow("the design's cost"));
    Ok(SearchResult { design: layout.design(town), cost: whole(cost)?, bound: whole(bound)?, effort })
}
