//! Comparing two of the eight files, or two folders of them, value by value. Layout, medium and TIME do not count.

pub use crate::compare::eight::{Comparison, DiffOptions, Difference, Value, diff};
