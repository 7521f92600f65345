//! Two-level network design: a central node feeds concentrators, which feed the demand points.

mod anytime;
#[doc(hidden)]
pub mod cli;
mod design;
mod error;
pub mod exchange;
mod files;
pub mod fortran;
pub mod model;
pub mod rdwr;
mod report;
mod sweep;

pub use anytime::{Interrupt, Limits, Progress};
pub use error::{Error, InputError, Place, Result};
