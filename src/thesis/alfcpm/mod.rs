//! ALFCPM, *algoritmo resolver PPMCF*: the fixed-charge p-median problem (section 2.2).
//!
//! Sums are 128 bits wide. "No arc" is then simply a very large cost, as it was in 1991, and nothing can wrap.

mod ascent;
mod costs;
mod greedy;
mod subgradient;
mod substitution;

pub use subgradient::StepRule;

use super::soundness;
use super::stopwatch::timed;
use crate::limits::confirm_bound;
use crate::model::{Cost, LocationProblem, LocationSolution, Node};
use crate::{Error, Result};
use costs::Costs;

/// How long the subgradient phase runs, and with which steps.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Schedule {
    pub(super) step_rule: StepRule,
    /// MAX_IT, if not the step rule's own.
    pub(super) max_iterations: Option<usize>,
}

/// An ordered list of open sites, and its cost.
#[derive(Clone, Debug)]
struct Medians {
    sites: Vec<usize>,
    cost: i128,
}

/// From PRFCPME to PRSFCPM, by Galvão and Raggi's first two phases: greedy, dual ascent and substitution, then
/// subgradient steps. `max_iterations` is MAX_IT, if it is not to be the step rule's own.
///
/// ```
/// use opnet::rdwr::Document;
/// use opnet::thesis::alfcpm::{StepRule, alfcpm};
///
/// let file = Document::read("golden/table-4.10/test-5/PRFCPME".as_ref(), None, &Default::default())?;
/// let location = alfcpm(&file.into_location_problem()?, StepRule::Thesis, None)?;
/// assert_eq!((location.upper_bound.0, location.lower_bound.0, location.iterations), (4819, 4746, 120));
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn alfcpm(
    problem: &LocationProblem,
    step_rule: StepRule,
    max_iterations: Option<usize>,
) -> Result<LocationSolution> {
    soundness::location_problem(problem)?;
    let (solution, seconds) = timed(|| solve(problem, &[], Schedule { step_rule, max_iterations }))?;
    Ok(LocationSolution { seconds, ..solution })
}

/// Whether no site may open and no node needs one.
pub(super) fn has_nothing_to_locate(problem: &LocationProblem) -> bool {
    problem.site_costs.iter().all(|&cost| cost == Cost::NO_ARC)
        && problem.link_costs.cells().iter().all(|cost| cost.0 == 0)
}

/// The `required` sites, of which there are at most NMED, are always open.
pub(super) fn solve(problem: &LocationProblem, required: &[Node], schedule: Schedule) -> Result<LocationSolution> {
    if has_nothing_to_locate(problem) {
        // DAD must name a node, so each names itself.
        let served_by = (0..problem.site_costs.len()).map(Node::from_index).collect();
        return Ok(LocationSolution { served_by, ..LocationSolution::default() });
    }
    if problem.max_medians == 0 {
        let cheapest = (0..problem.site_costs.len()).min_by_key(|&site| problem.site_costs[site]);
        return solution(problem, cheapest.as_slice(), None, 0);
    }
    let costs = Costs::new(problem, required)?;
    let mut medians = greedy::add_sites(&costs);
    let dual = ascent::ascend(&costs);
    substitution::substitute(&costs, &dual.slacks, &mut medians);
    let (lower_bound, iterations) = match medians.cost > dual.bound {
        true => subgradient::improve(&costs, dual, &mut medians, schedule),
        false => (dual.bound, 0),
    };
    solution(problem, &medians.sites, Some(lower_bound), iterations)
}

/// PRSFCPM for these medians: DAD, and LSUP recomputed from it. With no bound, they are the only choice.
pub(super) fn solution(
    problem: &LocationProblem,
    medians: &[usize],
    lower_bound: Option<i128>,
    iterations: usize,
) -> Result<LocationSolution> {
    let no_site = || Error::Infeasible("CSTLOC allows a median at no node".to_owned());
    let mut parts: Vec<Cost> = medians.iter().map(|&site| problem.site_costs[site]).collect();
    if problem.site_costs.iter().all(|&cost| cost == Cost::NO_ARC) {
        return Err(no_site());
    }
    let mut served_by = Vec::with_capacity(problem.site_costs.len());
    for (node, row) in problem.link_costs.rows().enumerate() {
        let nearest = *medians.iter().min_by_key(|&&site| row[site]).ok_or_else(no_site)?;
        if row[nearest] == Cost::NO_ARC || problem.site_costs[nearest] == Cost::NO_ARC {
            let cause = format!("the 1991 rules found no medians that reach node {}: try `opnet locate`", node + 1);
            return Err(Error::invalid("CSTLIG", cause));
        }
        parts.push(row[nearest]);
        served_by.push(Node::from_index(nearest));
    }
    for &site in medians {
        served_by[site] = Node::from_index(site);
    }
    let upper_bound =
        Cost::checked_sum(parts).filter(|&sum| sum != Cost::NO_ARC).ok_or(Error::Overflow("the location cost"))?;
    let lower_bound = lower_bound.unwrap_or(upper_bound.0.into());
    confirm_bound(lower_bound, upper_bound)?;
    Ok(LocationSolution {
        upper_bound,
        lower_bound: Cost(lower_bound as i64),
        iterations,
        medians: medians.iter().map(|&site| Node::from_index(site)).collect(),
        served_by,
        seconds: 0.0,
    })
}
