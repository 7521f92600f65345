//! One run of a sweep: what was asked, and what came of it.

use crate::limits::Status;
use crate::model::{Cost, CostBreakdown, Decimal, Demand, Method, Node, Overrides, Scale};
use crate::{Error, Result};

/// The parameters and the method of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The number of the combination, from 1 as in the thesis's tables.
    pub test: usize,
    /// CENT.
    pub centre: Node,
    /// NMED and the prices, every one of them given.
    pub values: Overrides,
    /// What solved it.
    pub method: Method,
}

/// What the thesis's tables report of the stages before the design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// PPMCF.
    pub location_cost: Cost,
    /// LINF.
    pub location_bound: Cost,
    /// NITER.
    pub iterations: usize,
    /// PFCF.
    pub approximate_cost: Cost,
}

/// How the exact method's search ended, as in [`BestDesign`](crate::BestDesign).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// No design costs less.
    pub lower_bound: Cost,
    /// Why it stopped.
    pub status: Status,
    /// How many nodes of the branch-and-bound tree were bounded.
    pub subproblems: u64,
    /// How many steps the relaxation took.
    pub iterations: u64,
}

/// The result of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The scale of these costs, which depends on the prices' decimals.
    pub scale: Scale,
    /// What the design costs.
    pub costs: CostBreakdown,
    /// How many concentrators it has.
    pub concentrators: usize,
    /// The demand that it serves.
    pub served: Demand,
    /// All the demand.
    pub demand: Demand,
    pub(crate) is_a_bid: bool,
    /// For the exact method.
    pub search: Option<Search>,
    /// For the 1991 method.
    pub stages: Option<Stages>,
}

impl Answer {
    /// The share of the demand that is served, rounded down to four places.
    pub(crate) fn coverage(&self) -> Decimal {
        Decimal::new((10_000 * i128::from(self.served.0)).checked_div(self.demand.0.into()).unwrap_or(10_000) as i64, 4)
    }

    /// Whether the exact method was stopped before its proof.
    pub(crate) fn is_unproved(&self) -> bool {
        self.search.is_some_and(|search| search.status != Status::Optimal)
    }
}

/// One run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Row {
    /// What was asked.
    pub case: Case,
    /// An error says why these parameters allow no design.
    pub answer: Result<Answer>,
}

impl Row {
    pub(super) fn is_fatal(&self) -> bool {
        !matches!(self.answer, Ok(_) | Err(Error::Infeasible(_) | Error::NotFound(_) | Error::Unreachable { .. }))
    }
}
