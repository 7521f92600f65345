//! What the three searches have in common.

mod history;
#[cfg(test)]
pub(super) mod tests;

pub(super) use self::history::History;
use crate::Error;
use crate::limits::Effort;
use crate::model::{Cost, Design, Node, Problem};

/// No node, or no arc.
pub(super) const NONE: u32 = u32::MAX;

/// What a search hands back, before it is checked. Its costs leave out the drops that every design pays.
pub(super) struct SearchResult {
    pub design: Design,
    /// The design costs no more than this.
    pub cost: i64,
    /// No design costs less.
    pub bound: i64,
    pub effort: Effort,
}

/// The terms of a customer that may be left out.
#[derive(Clone, Copy)]
pub(super) struct Waiver {
    /// What leaving it out costs.
    pub revenue: i64,
    /// What serving it costs, beside its way there.
    pub drop: i64,
}

impl Waiver {
    /// `None` for a node that is no customer, or that must be served.
    pub fn of(problem: &Problem, node: Node) -> Option<Self> {
        problem.revenue(node).map(|revenue| Self { revenue: revenue.0, drop: problem.drop_cost_of(node).0 })
    }
}

/// The customers that no centre reaches, and the revenue that every design loses with them.
pub(super) fn stranded(problem: &Problem, reached: &[bool]) -> (Vec<Node>, i64) {
    let (nodes, revenues): (_, Vec<_>) = problem.optional_customers().filter(|it| !reached[it.0.index()]).unzip();
    (nodes, revenues.iter().map(|revenue| revenue.0).sum())
}

/// For a problem in which no design invests less than `least`, which is more than its budget.
pub(super) fn over_budget(problem: &Problem, least: Cost) -> Error {
    let (least, budget) = (problem.scale.show_cost(least), problem.parameters.budget.unwrap_or_default());
    let need = if problem.parameters.cover.is_some() { "meeting the cover" } else { "what must be served" };
    Error::Infeasible(format!("{need} costs at least {least}, but the budget is {budget}"))
}
