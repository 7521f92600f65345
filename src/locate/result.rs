//! What either search hands back, before it is checked.

use crate::limits::Effort;
use crate::model::Cost;

/// Its fields are those of [`Siting`](super::Siting).
#[derive(Default)]
pub(super) struct SearchResult {
    pub open: Vec<usize>,
    pub served_by: Vec<usize>,
    pub cost: Cost,
    pub lower_bound: Cost,
    pub effort: Effort,
}
