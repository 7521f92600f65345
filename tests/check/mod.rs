//! The independent checker, and what it says of saved designs.

mod bounds;
mod faults;
mod parameters;
