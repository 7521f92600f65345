//! The search for a problem with planning rules, such as capacities, shared trenches, cable sizes or a budget.
//!
//! Local trees may then cross, so the one-tree model and its reductions do not hold. They still give a first bound,
//! and their relaxation takes the rules on for a better one. Annealing finds the designs, and a small town is proved by
//! a Lagrangean bound of its own, with branching.

mod annealing;
mod assignment;
mod bundles;
mod cover;
mod cycles;
mod feasibility;
mod flow_bound;
mod forest;
mod insertion;
mod journal;
mod lagrangean;
mod layout;
mod partition;
mod paths;
mod plain_bound;
mod pressure;
mod relaxation;
mod router;
mod search;
mod subproblem;
#[cfg(test)]
mod tests;
mod town;
mod tuning;
mod upgrades;
mod volume;

use self::annealing::Annealer;
use self::cycles::Cycles;
use self::lagrangean::Model;
use self::layout::Layout;
use self::pressure::Pressure;
use self::search::Search;
use self::town::Town;
pub(super) use self::tuning::Tuning;
use self::tuning::{
    FEW_PLAIN_ROUNDS, FEW_PRICES, MULTIPLIERS_SHARE, PART_SHARE, PLAIN_GAP, PLAIN_GAP_SHARE, QUICK_FLOWS,
    SOME_PLAIN_ROUNDS,
};
use super::plain::Context;
use super::shared::SearchResult;
use crate::Result;
use crate::limits::{Effort, Limits, Watch};
use crate::model::{Design, Problem};

/// The search begins from any `given` design. `solve_plain` solves a problem without planning rules, within some limits
/// and a number of rounds.
pub(super) fn solve(
    problem: &Problem,
    given: Option<&Design>,
    context: &Context,
    tuning: Tuning,
    solve_plain: &(impl Fn(&Problem, &Limits, u64) -> Result<SearchResult> + Sync),
) -> Result<SearchResult> {
    let (town, watch) = (Town::new(problem)?, &context.watch);
    feasibility::admit(&town)?;
    // It serves only those who must be served, so it is also the likeliest to keep to a budget.
    let swept = Annealer::new(&town, &cover::layout(&town, watch), &[], 0, watch);
    let (first, swept) = (swept.plan(), swept.layout());
    if watch.expired() && first.is_some() {
        return search::finish(&town, first, 0, Effort::default());
    }

    let model = Model::new(&town, tuning.max_prices);
    let rounds = match &model {
        Some(model) if model.price_count() < FEW_PRICES => FEW_PLAIN_ROUNDS,
        // The bound by flows knows nothing of a budget or a cover.
        _ if Pressure::is_in_force(&town) => u64::MAX,
        _ if town.customers.len() * town.node_count() < QUICK_FLOWS => SOME_PLAIN_ROUNDS,
        _ => u64::MAX,
    };
    let (rounds, gap) = (rounds.min(tuning.max_plain_rounds), PLAIN_GAP.max(PLAIN_GAP_SHARE * watch.gap()));
    let limits = |is_quick| watch.for_a_part(PART_SHARE, if is_quick { 1.0 } else { gap });
    let solver = |plain: &Problem, is_quick: bool| solve_plain(plain, &limits(is_quick), rounds);
    let start = plain_bound::bound(&town, &solver, &Watch::start(&watch.for_a_part(MULTIPLIERS_SHARE, 0.0)))?;
    if watch.expired() && first.is_some() {
        return search::finish(&town, first, start.bound, start.effort);
    }

    let other = given.map_or_else(
        || Layout { left_out: start.layout.left_out.clone(), ..Layout::default() },
        |design| Layout::like(design, &town),
    );
    let mut cycles = Cycles::new(&town, &start, &other, tuning.annealing_work * town.node_count() as f64, watch);
    if cycles.best.is_none() {
        cycles.restart(usize::from(given.is_none()), &swept);
    }
    cycles.offer(first);
    let mut search = Search::new(&town, &start, cycles, context, tuning);
    search.find_a_first_design()?;
    match &model {
        Some(model) => search.branch_and_bound(model),
        None => search.anneal_and_bound(),
    }
    search.into_result()
}
