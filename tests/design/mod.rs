//! The optimiser, against oracles and the optima of another solver.

mod bids;
mod command;
mod limits;
mod networks;
mod optimality;
mod oracle;
mod planned;
mod planned_oracle;
mod refusals;
mod start;
mod steiner;
