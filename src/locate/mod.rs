//! The location problem P1 (eq. 2.1-2.6), solved to proven optimality: the third phase that the thesis left out.
//!
//! Every bound is a Lagrangean bound computed in whole numbers. Floating point only chooses the multipliers, and any
//! choice gives a valid bound, so rounding can slow a proof down but never make it wrong.

mod ascent;
mod branching;
mod capacitated;
pub(crate) mod connected;
mod costs;
mod crossover;
mod instance;
pub(crate) mod listed;
mod nearest;
mod regions;
mod relaxation;
mod result;
mod saddle;
mod search;
mod stages;
mod start;
mod subproblem;
mod swap;
#[cfg(test)]
mod tests;
mod tuning;

use crate::check;
use crate::limits::{Effort, Limits, Status, Watch};
use crate::model::{Cost, SitingProblem};
use crate::support::wording::counted;
use crate::{Error, Result};
use costs::Costs;
use result::SearchResult;

/// The best sites that [`locate`](crate::locate()) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Siting {
    /// The open sites, in ascending order. There is at least one, unless no site may open and there is no client.
    pub open: Vec<usize>,
    /// Each client's site. Without capacities that is its cheapest open one, and the first of them in a tie.
    pub served_by: Vec<usize>,
    /// The cost of the open sites and of serving every client.
    pub cost: Cost,
    /// No choice of sites costs less.
    pub lower_bound: Cost,
    /// Whether the bound has reached the cost.
    pub optimal: bool,
    /// Why the search stopped.
    pub status: Status,
    /// How many nodes of the branch-and-bound tree were bounded.
    pub subproblems: u64,
    /// How many steps the multipliers took in all.
    pub iterations: u64,
}

/// Opens the sites that serve every client at the least total cost, and proves it.
///
/// This covers the p-median, plant location and fixed-charge p-median problems, also with capacities. The answer is
/// the same on any number of threads, unless a time limit or an interrupt cuts the search short. A checker that
/// shares no code with the search verifies it: a solution that fails, or a bound above a cost, is an
/// [`Error::Internal`] and never a result.
///
/// ```
/// use opnet::model::Cost;
/// use opnet::{Limits, SitingProblem};
///
/// // Three sites, and a row of costs for each of two clients.
/// let site_costs = [5, 5, 8].map(Cost).to_vec();
/// let link_costs = [0, 9, 2, 9, 0, 2].map(Cost).to_vec();
/// let mut problem = SitingProblem::new(site_costs, link_costs);
/// assert_eq!(opnet::locate(&problem, &Limits::default())?.open, [0, 1]);
///
/// problem.max_open = Some(1);
/// let best = opnet::locate(&problem, &Limits::default())?;
/// assert_eq!((best.open, best.cost, best.optimal), (vec![2], Cost(12), true));
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn locate(problem: &SitingProblem, limits: &Limits) -> Result<Siting> {
    limits.run(|watch| {
        problem.validate()?;
        let number = |index: usize| (index + 1).to_string();
        let sites = problem.usable_sites(number, number)?;
        let result = if sites.is_empty() {
            SearchResult::default()
        } else if !problem.capacities.is_empty() && problem.client_count() > 0 {
            capacitated::solve(problem, &sites, watch)?
        } else {
            solve_without_capacities(problem, sites, watch)?
        };
        confirm(problem, result, watch)
    })
}

fn solve_without_capacities(problem: &SitingProblem, sites: Vec<usize>, watch: &Watch) -> Result<SearchResult> {
    let costs = Costs::new(problem, sites)?;
    let found = stages::solve(&costs, tuning::LINK_BUDGET, watch)?;
    if costs.leaves_a_client_out(found.best.cost) {
        let sites = counted(costs.limit, "site");
        return Err(match costs.leaves_a_client_out(found.lower_bound) {
            true => Error::Infeasible(format!("no choice of at most {sites} reaches every client")),
            false => {
                Error::invalid("time limit", format!("it ended before {sites} that reach every client were found"))
            }
        });
    }
    let open = costs.original_sites(&found.best.open);
    let [cost, lower_bound] = [found.best.cost, found.lower_bound].map(|value| costs.original_cost(value));
    Ok(SearchResult {
        served_by: nearest::nearest_sites(problem, &open),
        open,
        cost,
        lower_bound,
        effort: found.effort,
    })
}

fn confirm(problem: &SitingProblem, result: SearchResult, watch: &Watch) -> Result<Siting> {
    let SearchResult { open, served_by, cost, lower_bound, effort } = result;
    check::confirm_siting(problem, &open, &served_by, cost)?;
    let (status, Effort { subproblems, iterations }) = (watch.conclude(cost, lower_bound)?, effort);
    Ok(Siting {
        open,
        served_by,
        cost,
        lower_bound,
        optimal: status == Status::Optimal,
        status,
        subproblems,
        iterations,
    })
}
