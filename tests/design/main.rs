//! Tests of `opnet design`.

mod command;
mod limits;
mod networks;
mod optimality;
mod oracle;
mod refusals;
