//! The location solver, and the files that it reads.

#![cfg(feature = "cli")]

mod capacities;
#[path = "../common/mod.rs"]
mod common;
mod gis;
mod inputs;
mod optimality;
