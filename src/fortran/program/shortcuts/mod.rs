//! A quick way through the statements that only compute with numbers, which is where a program spends its time.
//!
//! Such a statement is also kept as flat instructions on a few registers. They change nothing until their last, and give
//! up at anything unusual: a subscript out of bounds, an overflow, a value that was never set. The machine then runs the
//! statement itself, so what it means and what is said of it are decided in one place.

mod instruction;
mod lower;
mod run;

pub use instruction::Shortcuts;
