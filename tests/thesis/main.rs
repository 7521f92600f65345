//! The 1991 method, its commands and golden outputs, and `locate`.

mod bad_input;
mod check;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod diff;
mod golden;
mod locate;
mod locate_inputs;
mod oracle;
mod properties;
mod support;
mod tables;
