//! The eight files, in every layout and on every medium.

#![cfg(feature = "cli")]

mod ambiguity;
mod assumptions;
mod bad_input;
#[path = "../common/mod.rs"]
mod common;
mod fuzz_targets;
mod fuzzed;
mod layouts;
mod media;
mod memory;
mod proof;
mod round_trips;
mod typed;
