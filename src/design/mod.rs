//! The integrated optimiser: concentrators and both levels of trees in one piece, with a bound that proves the result.
//!
//! This file chooses among three searches, and has the checker confirm what the chosen one finds.

mod plain;
mod planned;
mod shared;
mod steiner;

use std::time::Duration;

use self::plain::Plain;
use self::shared::SearchResult;
use self::steiner::{PrizeCollecting, Steiner};
use crate::check::{self, CheckedDesign, Claim};
use crate::limits::{Effort, Ending, Limits, Status, Watch};
use crate::model::{Cost, CostBreakdown, Design, Method, Problem, Rule};
use crate::{Error, Result};

/// How [`design`] searches.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DesignOptions {
    /// When to stop.
    pub limits: Limits,
    /// A design to begin from. If it is valid, the result costs no more, and is this very design unless it costs less.
    /// Any other is mended: the search keeps what it can of its concentrators and links, and ignores its flows.
    pub start: Option<Design>,
}

/// The best design that [`design`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BestDesign {
    /// Its trees.
    pub design: Design,
    /// Its cost: the investment, and any revenue that is lost.
    pub cost: Cost,
    /// No design costs less.
    pub lower_bound: Cost,
    /// Whether the bound equals the cost.
    pub optimal: bool,
    /// Why the search stopped.
    pub status: Status,
    /// How many nodes of the branch-and-bound tree were bounded.
    pub subproblems: u64,
    /// How many steps the relaxation took in all.
    pub iterations: u64,
    /// The bound again, with the problem that it was proved for.
    claim: Claim,
    /// As the checker found them for that problem.
    costs: CostBreakdown,
}

impl BestDesign {
    /// Its cost by part, with its investment and its revenue.
    pub fn costs(&self) -> CostBreakdown {
        self.costs
    }

    /// The design, ready to be drawn or written. If `problem` is no longer the one that was solved, the design must
    /// still be valid for it, and its bound is [unverified](crate::Bound::Unverified).
    pub fn checked<'a>(&'a self, problem: &'a Problem) -> Result<CheckedDesign<'a>> {
        Ok(CheckedDesign::new(problem, &self.design)?.made_by(Some(Method::Exact)).claiming(Some(&self.claim)))
    }

    /// The same without a second check or fingerprint, for a caller that knows `problem` to be the one that was solved.
    pub(crate) fn confirmed<'a>(&'a self, problem: &'a Problem) -> CheckedDesign<'a> {
        CheckedDesign::confirmed(problem, &self.design, self.costs)
            .with_fingerprint(self.claim.proved_for.as_ref())
            .made_by(Some(Method::Exact))
            .claiming(Some(&self.claim))
    }
}

/// Finds the cheapest design, or the best one within the limits, with a lower bound on all designs.
///
/// The design has passed [`check`](crate::check()), and its cost is the checker's. A design that fails it, or a bound
/// above a cost, is an [`Error::Internal`] and never a result.
///
/// ```
/// use opnet::model::{Arc, Cost, Demand, Length, Node, Parameters, Problem, Tariff};
///
/// // A long street from the centre to a junction, and two customers beyond it.
/// let node = |number| Node::from_number(number).unwrap();
/// let arcs = [(1, 2, 100), (2, 3, 1), (2, 4, 1)].map(|(a, b, length)| Arc::new(node(a), node(b), Length(length)));
/// let mut parameters = Parameters::default();
/// parameters.max_concentrators = 1;
/// parameters.local = Tariff { fixed: 1, variable: 20 };
/// parameters.interconnect = Tariff { fixed: 1, variable: 10 };
/// let problem = Problem::new(parameters, [0, 0, 1, 1].map(Demand).to_vec(), arcs.to_vec());
///
/// let best = opnet::design(&problem, &opnet::DesignOptions::default())?;
/// assert_eq!((best.cost, best.optimal), (Cost(2142), true));
/// assert_eq!(best.design.concentrators(&problem), [node(2)]);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn design(problem: &Problem, options: &DesignOptions) -> Result<BestDesign> {
    solve_from(problem, options.start.as_ref(), &options.limits, &Tuning::default())
}

/// What the tests, and a search within another, may change.
#[derive(Clone, Default)]
struct Tuning {
    /// A search that only serves as a bound for another stops after this many rounds.
    max_rounds: Option<u64>,
    plain: plain::Tuning,
    planned: planned::Tuning,
}

#[cfg(test)]
fn solve(problem: &Problem, limits: &Limits, tuning: &Tuning) -> Result<BestDesign> {
    solve_from(problem, None, limits, tuning)
}

fn solve_from(problem: &Problem, start: Option<&Design>, limits: &Limits, tuning: &Tuning) -> Result<BestDesign> {
    limits.reporting_with(problem.certain_drop_cost().unwrap_or_default()).run(|watch| {
        problem.validate()?;
        let known = start.map(|start| known_design(problem, start, watch, tuning)).transpose()?.flatten();
        let watch = watch.knowing(known.as_ref().map(|known| Cost(known.cost)));
        let outcome = search(problem, known.as_ref().map(|known| &known.design).or(start), &watch, tuning);
        let (result, watch) = match (outcome, known) {
            (Ok((SearchResult { cost, bound, effort, .. }, watch)), Some(known)) if known.cost <= cost => {
                (SearchResult { bound, effort, ..known }, watch)
            }
            (Err(Error::NotFound(_)), Some(known)) if watch.expired() => (known, watch),
            (outcome, _) => outcome?,
        };
        admit_investment(problem, &result)?;
        confirm(problem, result, &watch)
    })
}

/// The start if it is valid, or else a mended copy, with no bound yet. The planned search does its own mending.
fn known_design(problem: &Problem, start: &Design, watch: &Watch, tuning: &Tuning) -> Result<Option<SearchResult>> {
    if let Some(costs) = check::check(problem, start).ok().and_then(|verdict| verdict.into_costs().ok()) {
        let cost = costs.total.0 - problem.certain_drop_cost()?.0;
        return Ok(Some(SearchResult { design: start.clone(), cost, bound: 0, effort: Effort::default() }));
    }
    if needs_the_planned_search(problem) {
        return Ok(None);
    }
    let context = plain::Context { watch: watch.knowing(None), max_rounds: 0, tuning: tuning.plain.clone() };
    Ok(Plain::new(problem)?.mend(start, &context))
}

/// The planned search honours every rule, and the other two only some.
fn needs_the_planned_search(problem: &Problem) -> bool {
    problem.rules().any(|rule| match rule {
        Rule::SiteTerms | Rule::Ducts | Rule::Drops | Rule::Centres | Rule::Revenue => false,
        Rule::Capacities | Rule::Reach | Rule::Trenches | Rule::Cover | Rule::Cables | Rule::Split => true,
        Rule::Budget => problem.has_optional_customers(),
        // They matter only beside sizes.
        Rule::Units => false,
    })
}

/// Where every customer must be served, a budget cannot change the best design, so no search knows of it.
fn admit_investment(problem: &Problem, result: &SearchResult) -> Result<()> {
    let Some(budget) = problem.budget().filter(|_| !problem.has_optional_customers()) else { return Ok(()) };
    let drops = problem.certain_drop_cost()?.0;
    match [result.bound, result.cost].map(|cost| Cost(cost.saturating_add(drops))) {
        [least, _] if least > budget => Err(shared::over_budget(problem, least)),
        [_, cost] if cost > budget => Err(Error::NotFound("design within the budget")),
        _ => Ok(()),
    }
}

/// Runs the search that suits the problem. Also returns its watch, which keeps back the time that making the design and
/// checking it take.
fn search(problem: &Problem, start: Option<&Design>, watch: &Watch, tuning: &Tuning) -> Result<(SearchResult, Watch)> {
    let max_rounds = tuning.max_rounds.unwrap_or(u64::MAX);
    if needs_the_planned_search(problem) {
        let watch = watch.reserving(Duration::from_micros(3) * problem.node_count() as u32);
        let solve_relaxed = |relaxed: &Problem, limits: &Limits, rounds| solve_relaxed(relaxed, limits, rounds, tuning);
        let context = plain::Context { watch, max_rounds, tuning: tuning.plain.clone() };
        Ok((planned::solve(problem, start, &context, tuning.planned, &solve_relaxed)?, context.watch))
    } else if let Some(steiner) = Steiner::of(problem)? {
        let watch = watch.reserving(2 * watch.elapsed());
        Ok((steiner.solve(&watch, max_rounds), watch))
    } else if let Some(prizes) = PrizeCollecting::of(problem)? {
        let watch = watch.reserving(2 * watch.elapsed());
        Ok((prizes.solve(&watch, max_rounds), watch))
    } else {
        let plain = Plain::new(problem)?;
        let watch = watch.reserving(2 * watch.elapsed());
        let context = plain::Context { watch, max_rounds, tuning: tuning.plain.clone() };
        Ok((plain.solve(start, &context)?, context.watch))
    }
}

/// Lets the planned search bound its problem by the other two, on problems without its rules and without drops.
fn solve_relaxed(problem: &Problem, limits: &Limits, max_rounds: u64, tuning: &Tuning) -> Result<SearchResult> {
    if needs_the_planned_search(problem) {
        return Err(Error::Internal("a planning rule is left in a relaxed problem".into()));
    }
    problem.validate()?;
    limits.run(|watch| {
        let (result, watch) = search(problem, None, watch, &Tuning { max_rounds: Some(max_rounds), ..tuning.clone() })?;
        watch.conclude(Cost(result.cost), Cost(result.bound)).map(|_| result)
    })
}

/// Holds a result to the checker, and ties its bound to the problem.
fn confirm(problem: &Problem, result: SearchResult, watch: &Watch) -> Result<BestDesign> {
    let SearchResult { design, cost: believed, bound, effort } = result;
    let (costs, fingerprint) = rayon::join(|| check::confirm(problem, &design), || problem.fingerprint());
    let costs = costs?;
    let drops = problem.certain_drop_cost()?;
    let [believed, lower_bound] = [believed, bound].map(|cost| Cost(cost.saturating_add(drops.0)));
    let cost = costs.total;
    // Pricing may find a cheaper parallel arc, but never a dearer one.
    if cost > believed {
        return Err(Error::Internal(format!("the design costs {cost}, but the search took it for {believed}")));
    }
    let status = watch.conclude(cost, lower_bound)?;
    let claim = Claim {
        bound: problem.scale.show_cost(lower_bound),
        proved_for: Some(fingerprint),
        ending: Some(Ending { status, effort }),
    };
    let optimal = status == Status::Optimal;
    let Effort { subproblems, iterations } = effort;
    Ok(BestDesign { design, cost, lower_bound, optimal, status, subproblems, iterations, claim, costs })
}
