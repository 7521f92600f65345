//! Comparing the files of two runs.

mod comparison;
mod diff;
mod difference;

pub use comparison::Comparison;
pub use diff::{DiffOptions, diff};
pub use difference::{Difference, Value};
