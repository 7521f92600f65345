//! Two-level network design: a central node feeds concentrators, which feed the demand points.

mod alfcfl;
mod alfcpm;
mod algphc;
mod alrnet;
mod anytime;
mod check;
#[doc(hidden)]
pub mod cli;
mod design;
mod diff;
mod error;
pub mod exchange;
mod files;
mod folder;
pub mod fortran;
mod generate;
mod lelrs;
mod locate;
mod mgrphs;
pub mod model;
mod opsnet;
mod pipeline;
pub mod rdwr;
mod report;
mod stopwatch;
mod sweep;
mod urand;

pub use alfcpm::StepRule;
pub use algphc::best_centre;
pub use anytime::{Interrupt, Limits, Progress};
pub use check::{Verdict, check, check_prsolut};
pub use design::{BestDesign, DesignOptions, design};
pub use error::{Error, InputError, Place, Result};
pub use generate::{GenerateOptions, NetworkKind, generate};
pub use locate::{MAX_SITING_CELLS, Siting, SitingProblem, locate};
pub use pipeline::{Run, RunOptions, run};
