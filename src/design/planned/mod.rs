//! The search for a problem with planning rules, such as capacities, shared trenches, cable sizes or a budget.
//!
//! Local trees may then cross, so the one-tree model and its reductions do not hold. They still give a bound, as a
//! relaxation. Annealing finds the designs, and a small town gets a Lagrangean bound of its own, with branching.

mod annealing;
mod assignment;
mod bundles;
mod feasibility;
mod forest;
mod insertion;
mod journal;
mod lagrangean;
mod layout;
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

use self::lagrangean::Model;
use self::layout::Layout;
use self::search::Search;
use self::town::Town;
pub(super) use self::tuning::Tuning;
use self::tuning::{FEW_PLAIN_ROUNDS, FEW_PRICES, MULTIPLIERS_SHARE, PART_SHARE, PLAIN_GAP};
use super::shared::SearchResult;
use crate::Result;
use crate::limits::{Limits, Watch};
use crate::model::{Design, Problem};

/// The search begins from any `given` design. `solve_plain` solves a problem without planning rules, within some limits and a number of rounds.
pub(super) fn solve(
    problem: &Problem,
    given: Option<&Design>,
    watch: &Watch,
    tuning: Tuning,
    solve_plain: &(impl Fn(&Problem, &Limits, u64) -> Result<SearchResult> + Sync),
) -> Result<SearchResult> {
    let town = Town::new(problem)?;
    feasibility::admit(&town)?;
    let model = Model::new(&town, tuning.max_prices);
    let is_quick = model.as_ref().is_some_and(|model| model.price_count() < FEW_PRICES);
    let rounds = tuning.max_plain_rounds.min(if is_quick { FEW_PLAIN_ROUNDS } else { u64::MAX });
    let limits = [PLAIN_GAP, 1.0].map(|gap| watch.for_a_part(PART_SHARE, gap));
    let solver = |plain: &Problem, is_quick: bool| solve_plain(plain, &limits[usize::from(is_quick)], rounds);
    let start = plain_bound::bound(&town, &solver, &Watch::start(&watch.for_a_part(MULTIPLIERS_SHARE, 0.0)))?;

    let mut search = Search::new(&town, &start, given.map(|design| Layout::like(design, &town)), watch, tuning);
    search.find_a_first_design()?;
    match &model {
        Some(model) => search.branch_and_bound(model),
        None => search.anneal_until_done(),
    }
    search.into_result()
}
