//! What operators and intrinsic functions compute, each in its type's own precision. The compiler folds constants with
//! the same functions that the machine runs.

mod complex;
mod numbers;
mod text;

pub use complex::{Complex, ComplexBinary, ComplexPart, ComplexUnary};
pub use numbers::{Binary, Fault, Function, Precision, Relation, Unary, convert};
pub use text::Search;
