//! Branch and bound, with local search on the best design beside it.
//!
//! Work is handed out in rounds whose size is counted, not timed, and whose results are taken in a fixed order. So the
//! answer does not depend on the number of threads.

use rayon::prelude::*;

use super::ascent::Ascent;
use super::context::Context;
use super::distant;
use super::heuristic::Improver;
use super::incumbent::Incumbent;
use super::subproblem::{Outcome, Subproblem};
use crate::support::open_list::{OpenList, Order};

/// Goes on until the incumbent is done. `penalty` is what kept the first design's sites within the limit.
pub(super) fn search(incumbent: &mut Incumbent<'_>, penalty: i64, context: &Context) {
    if distant::is_needed(incumbent, context) {
        return distant::search(incumbent, context);
    }
    match ascend(incumbent, penalty, context) {
        Some(ascent) if ascent.dual.size() > context.tuning.max_relaxed_potentials => {
            improve_without_branching(incumbent, ascent, context);
        }
        Some(ascent) => branch_and_bound(incumbent, ascent, context),
        None => {}
    }
}

/// Finds the first bound. `None` if that ends the search.
fn ascend<'a>(incumbent: &mut Incumbent<'a>, penalty: i64, context: &Context) -> Option<Ascent<'a>> {
    let (network, upper_bound) = (incumbent.network, incumbent.upper_bound());
    incumbent.found.effort.subproblems += 1;
    let mut ascent =
        incumbent.beside(|| Ascent::new(network, penalty, upper_bound, context), Improver::descend_everywhere);
    loop {
        incumbent.raise_bound(ascent.dual.bound());
        if incumbent.is_done() {
            return None;
        }
        if ascent.is_finished() {
            return Some(ascent);
        }
        let improve = incumbent.local_search(ascent.dual.work());
        incumbent.beside(|| ascent.try_another_multiplier(context), improve);
    }
}

/// Settles for the ascent's bound, and spends the rest of the time on the design.
fn improve_without_branching(incumbent: &mut Incumbent<'_>, ascent: Ascent<'_>, context: &Context) {
    let improve = incumbent.local_search(context.tuning.last_ascent_slowness as u64 * ascent.dual.work());
    let bound = incumbent.beside(|| ascent.last_bound(context), improve);
    incumbent.raise_bound(bound);
    incumbent.improve_until_done();
}

fn branch_and_bound(incumbent: &mut Incumbent<'_>, ascent: Ascent<'_>, context: &Context) {
    let mut open = OpenList::new([], context.tuning.max_open_bytes);
    let root = Subproblem::root(ascent.dual, incumbent.upper_bound(), context);
    let mut work = absorb(incumbent, vec![root], &mut open);
    while !incumbent.is_done() && !open.is_empty() {
        let upper_bound = incumbent.upper_bound();
        let batch = open.take(context.tuning.batch);
        let advance = || batch.into_par_iter().map(|subproblem| subproblem.round(upper_bound, context)).collect();
        let outcomes = incumbent.beside(advance, incumbent.local_search(work));
        work = absorb(incumbent, outcomes, &mut open);
    }
}

/// Takes in the outcomes and returns their work.
fn absorb(incumbent: &mut Incumbent<'_>, outcomes: Vec<Outcome>, open: &mut OpenList<Subproblem>) -> u64 {
    let mut work = 0;
    for outcome in outcomes {
        outcome.solution.into_iter().for_each(|solution| incumbent.offer(solution));
        open.extend(outcome.rest);
        work += outcome.work;
        incumbent.found.effort += outcome.effort;
    }
    incumbent.raise_bound(open.prune(incumbent.upper_bound()));
    open.sort(if open.is_crowded() { Order::DeepestThenLeastBound } else { Order::LeastBound });
    work
}
