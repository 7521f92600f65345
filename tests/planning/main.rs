//! Spreadsheets and maps in, pictures and what-if tables out.

mod bad_tables;
mod browser;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod designs;
mod maps;
mod pictures;
mod round_trips;
mod spreadsheets;
mod steiner;
mod support;
mod sweeps;
