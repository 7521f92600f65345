//! What the three searches have in common.

#[cfg(test)]
pub(super) mod tests;

use crate::limits::Effort;
use crate::model::Design;

/// No node, or no arc.
pub(super) const NONE: u32 = u32::MAX;

/// What a search hands back, before it is checked. Its costs leave out the drops, which every design pays alike.
pub(super) struct SearchResult {
    pub design: Design,
    /// The design costs no more than this.
    pub cost: i64,
    /// No design costs less.
    pub bound: i64,
    pub effort: Effort,
}
