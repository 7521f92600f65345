//! The FORMAT interpreter, the eight files on every medium, and the commands that port them.

mod ambiguity;
mod bad_input;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod differential;
mod fuzz_targets;
mod fuzzed;
mod gfortran;
mod layouts;
mod limits;
mod media;
mod proof;
mod random_cases;
mod round_trips;
mod support;
mod typed;
