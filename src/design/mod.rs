//! The integrated optimiser: concentrators and both levels of trees in one piece, with a bound that proves the result.

mod ascent;
mod bound;
mod coarse;
mod connected;
mod context;
mod distant;
mod fold;
mod heuristic;
mod incumbent;
mod layers;
mod network;
mod outline;
mod planned;
mod reduce;
mod search;
mod skeleton;
mod stages;
mod steiner;
mod subproblem;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Duration;

use self::context::Context;
use self::heuristic::Tree;
use self::layers::Layers;
use self::steiner::Steiner;
use self::tuning::Tuning;
use crate::check::{self, CheckedDesign, Claim};
use crate::limits::{Effort, Ending, Limits, Status};
use crate::model::{Cost, CostBreakdown, Design, Method, Problem, Rule};
use crate::{Error, Result};

/// How [`design`] searches.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DesignOptions {
    /// When to stop.
    pub limits: Limits,
}

/// The best design that [`design`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestDesign {
    /// Its trees.
    pub design: Design,
    /// Its cost.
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
    solve_with(problem, &options.limits, Tuning::default())
}

/// The planned search honours every rule, and the other two only some.
fn needs_the_planned_search(rule: Rule) -> bool {
    match rule {
        Rule::SiteTerms | Rule::Ducts | Rule::Drops => false,
        Rule::Capacities | Rule::Reach | Rule::Trenches => true,
    }
}

fn solve_with(problem: &Problem, limits: &Limits, tuning: Tuning) -> Result<BestDesign> {
    limits.reporting_with(problem.drop_cost().unwrap_or_default()).run(|watch| {
        problem.validate()?;
        let (context, (design, found, effort)) = if problem.rules().any(needs_the_planned_search) {
            // Making the design and checking it take about this long.
            let context =
                Context { watch: watch.reserving(Duration::from_micros(5) * problem.node_count() as u32), tuning };
            let found = planned::solve(problem, &context)?;
            (context, found)
        } else if let Some(steiner) = Steiner::of(problem)? {
            // Making the design and checking it take about this long.
            let context = Context { watch: watch.reserving(2 * watch.elapsed()), tuning };
            let found = steiner.solve(&context);
            (context, found)
        } else {
            let (layers, network) = Layers::new(problem)?;
            // Making the design and checking it each take about as long as the layers took to build.
            let context = Context { watch: watch.reserving(2 * watch.elapsed()), tuning };
            let found = stages::solve(&layers, &network, &context).ok_or(Error::Overflow("the design's cost"))?;
            let design = layers.design(&network, &Tree::from_arcs(&network, found.best.arcs));
            (context, (design, [found.best.cost, found.bound], found.effort))
        };
        let (costs, fingerprint) = rayon::join(|| check::confirm(problem, &design), || problem.fingerprint());
        let costs = costs?;
        // Every design pays the same for the drops, so the search leaves them out.
        let [believed, lower_bound] = found.map(|cost| Cost(cost.saturating_add(costs.drops.0)));
        let cost = costs.total;
        // Pricing may find a cheaper parallel arc, but never a dearer one.
        if cost > believed {
            return Err(Error::Internal(format!("the design costs {cost}, but the search took it for {believed}")));
        }
        let status = context.watch.conclude(cost, lower_bound)?;
        let claim = Claim {
            bound: problem.scale.show_cost(lower_bound),
            proved_for: Some(fingerprint),
            ending: Some(Ending { status, effort }),
        };
        let optimal = status == Status::Optimal;
        let Effort { subproblems, iterations } = effort;
        Ok(BestDesign { design, cost, lower_bound, optimal, status, subproblems, iterations, claim, costs })
    })
}
