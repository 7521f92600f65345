//! The 1991 method: its modules, tables, golden outputs and `diff`.

mod bad_input;
mod commands;
mod golden;
mod modules;
mod oracle;
mod properties;
mod tables;
