//! A design that has passed the check, with what is known of its quality. Nothing else is drawn or written.

use std::sync::OnceLock;

use super::check;
use crate::limits::{Ending, Status};
use crate::model::{Cost, CostBreakdown, Decimal, Design, Fingerprint, Method, Problem};
use crate::{Error, Result};

/// What is known of how cheap a design for one problem can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// Nothing.
    Unknown,
    /// No design for this very problem costs less.
    Proved(Cost),
    /// A bound came with the design, in the user's units, but is not known to belong to this problem. It proves nothing.
    Unverified(Decimal),
}

impl Bound {
    /// The one place where a stated bound becomes a proved one. `cost` is that of a valid design, if there is one.
    /// `fingerprint` keeps the problem's, which is costly and is computed only if needed.
    pub(crate) fn of(
        claim: Option<&Claim>,
        problem: &Problem,
        cost: Option<Cost>,
        fingerprint: &OnceLock<Fingerprint>,
    ) -> Self {
        let Some(claim) = claim else { return Self::Unknown };
        let stated = claim.bound.units(problem.scale.cost).map(Cost).filter(|&bound| Some(bound) <= cost);
        match (stated, &claim.proved_for) {
            (Some(bound), Some(theirs)) if theirs == fingerprint.get_or_init(|| problem.fingerprint()) => {
                Self::Proved(bound)
            }
            _ => Self::Unverified(claim.bound),
        }
    }
}

/// A bound as a solver or a file states it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Claim {
    pub(crate) bound: Decimal,
    pub(crate) proved_for: Option<Fingerprint>,
    pub(crate) ending: Option<Ending>,
}

/// A design that is valid for a problem: what pictures show and design files hold.
///
/// It comes from [`BestDesign::checked`](crate::BestDesign::checked), [`Run::checked`](crate::Run::checked) or
/// [`SavedDesign::checked`](crate::exchange::SavedDesign::checked). A bound cannot be attached by hand, so a proof never
/// ends up beside another problem.
///
/// ```
/// use opnet::Bound;
/// use opnet::model::{Arc, Length};
///
/// let mut problem = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// let best = opnet::design(&problem, &Default::default())?;
/// assert_eq!(best.checked(&problem)?.bound(), Bound::Proved(best.cost));
///
/// problem.arcs.push(Arc::new(problem.arcs[0].from, problem.arcs[9].to, Length(1)));
/// assert_eq!(best.checked(&problem)?.bound(), Bound::Unverified(3528.into()));
/// # Ok::<(), opnet::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CheckedDesign<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) design: &'a Design,
    pub(crate) costs: CostBreakdown,
    pub(crate) method: Option<Method>,
    bound: Bound,
    ending: Option<Ending>,
    fingerprint: OnceLock<Fingerprint>,
}

impl<'a> CheckedDesign<'a> {
    /// Any design, with no bound. An error gives its first fault.
    pub fn new(problem: &'a Problem, design: &'a Design) -> Result<Self> {
        let costs = check(problem, design)?.into_costs().map_err(|fault| Error::invalid("design", fault))?;
        Ok(Self::confirmed(problem, design, costs))
    }

    /// For a design that has just passed the check at these costs.
    pub(crate) fn confirmed(problem: &'a Problem, design: &'a Design, costs: CostBreakdown) -> Self {
        Self { problem, design, costs, method: None, bound: Bound::Unknown, ending: None, fingerprint: OnceLock::new() }
    }

    /// Takes over the problem's fingerprint, where it has been computed already.
    pub(crate) fn with_fingerprint(self, known: Option<&Fingerprint>) -> Self {
        Self { fingerprint: known.cloned().map_or_else(OnceLock::new, OnceLock::from), ..self }
    }

    pub(crate) fn made_by(self, method: Option<Method>) -> Self {
        Self { method, ..self }
    }

    pub(crate) fn claiming(self, claim: Option<&Claim>) -> Self {
        let bound = Bound::of(claim, self.problem, Some(self.costs.total), &self.fingerprint);
        let is_optimal = bound == Bound::Proved(self.costs.total);
        let still_holds =
            |ending: &Ending| matches!(bound, Bound::Proved(_)) && (ending.status == Status::Optimal) == is_optimal;
        Self { bound, ending: claim.and_then(|claim| claim.ending).filter(still_holds), ..self }
    }

    /// The checker's costs.
    pub fn costs(&self) -> CostBreakdown {
        self.costs
    }

    /// What is known of how cheap a design can be.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// Whether a bound on this very problem equals the cost.
    pub fn is_optimal(&self) -> bool {
        self.bound == Bound::Proved(self.costs.total)
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        self.ending
    }

    pub(crate) fn fingerprint(&self) -> &Fingerprint {
        self.fingerprint.get_or_init(|| self.problem.fingerprint())
    }
}
