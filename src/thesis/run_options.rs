//! How the concentrators are to be placed, in a whole run or by LELRS alone.

use super::alfcpm::{Schedule, StepRule};
use crate::limits::Limits;

/// The choices that the 1991 method leaves open. The default is what the thesis's tables 4.8-4.11 use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// How the subgradient steps shrink.
    pub step_rule: StepRule,
    /// MAX_IT, if not the step rule's own.
    pub max_iterations: Option<usize>,
    /// Places the concentrators with [`locate`](crate::locate()), under these limits, in place of the 1991 heuristics.
    pub exact_location: Option<Limits>,
}

impl RunOptions {
    pub(super) fn schedule(&self) -> Schedule {
        Schedule { step_rule: self.step_rule, max_iterations: self.max_iterations }
    }
}
