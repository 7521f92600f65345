//! The eight files, in every layout and on every medium.

mod ambiguity;
mod assumptions;
mod bad_input;
mod fuzz_targets;
mod fuzzed;
mod layouts;
mod media;
mod memory;
mod proof;
mod round_trips;
mod settings;
mod typed;
