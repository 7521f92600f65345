//! Two-level network design: a central node feeds concentrators, which feed the demand points.
//!
//! Both levels are trees on a street graph, where an arc costs length × (fixed + variable × flow). The crate revives
//! OPNET, the FORTRAN 77 system of F. R. B. Cruz's 1991 thesis, and adds exact solvers beside it.
//!
//! | to | call |
//! | --- | --- |
//! | do all that a command does, from its input to its files | [`request`] |
//! | find the best design, with a bound that proves it | [`design()`] |
//! | design as the thesis does | [`run`] |
//! | solve a p-median or plant location problem exactly | [`locate()`] |
//! | solve one network for many parameter values | [`sweep::sweep`] |
//! | verify and price a design | [`check()`], [`check_prsolut`] |
//! | make a network | [`model::Problem::new`], [`generate()`] |
//! | read or write networks, designs and location problems in any format | [`exchange`] |
//! | draw or summarise a [`CheckedDesign`] | [`report`] |
//! | run one module of the thesis, recompute its tables, or compare two runs | [`thesis`] |
//! | compare any two files or trees, or run stored cases again | [`compare`] |
//! | read or write the thesis's eight files | [`rdwr`] |
//! | port any Fortran data set, by its old program's READ statements | [`exchange::extract()`] |
//! | use Fortran FORMATs and mainframe records | [`fortran`] |
//!
//! The default feature `cli` builds the `opnet` command. A program that uses only the library can set
//! `default-features = false`.
//!
//! The thesis's table 4.10, test 5, and the design that it missed:
//!
//! ```
//! use opnet::model::Cost;
//! use opnet::{DesignOptions, GenerateOptions, RunOptions};
//!
//! let mut network = opnet::generate(&GenerateOptions::new(60, 240, 10))?;
//! network.parameters.max_concentrators = 6;
//! assert_eq!(opnet::run(&network, &RunOptions::default())?.cost, Cost(4726));
//!
//! let best = opnet::design(&network, &DesignOptions::default())?;
//! assert_eq!((best.cost, best.optimal), (Cost(4478), true));
//! assert!(opnet::check(&network, &best.design)?.is_valid());
//! # Ok::<(), opnet::Error>(())
//! ```
//!
//! # Stopping early
//!
//! Option structs may gain fields, so start from their default and set what you need. Under any [`Limits`], an exact
//! solver returns its best solution, a valid lower bound, and the [`Status`] that says why it stopped.
//!
//! ```
//! use std::time::Duration;
//!
//! let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
//! let mut options = opnet::DesignOptions::default();
//! options.limits.time = Some(Duration::from_secs(5));
//! options.limits.gap = 0.01;
//! options.limits = options.limits.on_progress(|now| eprintln!("{} to {}", now.lower_bound, now.cost));
//!
//! let best = opnet::design(&network, &options)?;
//! assert!(best.lower_bound <= best.cost);
//! # Ok::<(), opnet::Error>(())
//! ```
//!
//! # Numbers and errors
//!
//! Lengths, demands and costs are whole numbers of distinct types, and a problem's [`model::Scale`] turns them into the
//! user's decimals. Bad input, an impossible request and a cost that would overflow are each an [`Error`].
//!
//! ```
//! let refusal = opnet::generate(&opnet::GenerateOptions::new(5, 3, 1)).unwrap_err();
//! assert_eq!(refusal.to_string(), "arcs: 3 cannot connect 5 nodes: that takes 4");
//! ```

// So that the unit tests can share the oracles of tests/design.
#[cfg(test)]
extern crate self as opnet;

mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod design;
mod error;
pub mod exchange;
#[cfg(feature = "python")]
mod extension;
mod files;
pub mod fortran;
mod generate;
mod gis;
mod graph;
mod limits;
mod locate;
pub mod message;
pub mod model;
mod port;
#[cfg(feature = "python")]
mod python;
pub mod report;
pub mod request;
mod support;
pub mod sweep;
mod table;
pub mod thesis;

pub use check::{Bound, CheckedDesign, Verdict, check, check_prsolut};
pub use design::{BestDesign, DesignOptions, design};
pub use error::{Error, InputError, Result};
pub use generate::{GenerateOptions, NetworkKind, generate};
pub use graph::best_centre;
pub use limits::{Interrupt, Limits, Progress, Status};
pub use locate::{Siting, locate};
pub use message::Place;
pub use model::{MAX_SITING_CELLS, SitingProblem};
pub use thesis::alfcpm::StepRule;
pub use thesis::rdwr;
pub use thesis::run::{Run, RunOptions, run};
