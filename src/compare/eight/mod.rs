//! Comparing the thesis's eight files, by value.

mod comparison;
mod diff;
mod difference;
mod entries;

pub use comparison::Comparison;
pub(super) use comparison::Part;
pub use diff::{DiffOptions, diff};
pub use difference::{Difference, Value};
pub(super) use entries::Entries;
pub(crate) use entries::{CHECKSUMS, renewed_checksums};
