//! What a comparison of any two files or trees has found.
//!
//! [`DiffRequest`](crate::request::DiffRequest) makes one, and [`VerifyRequest`](crate::request::VerifyRequest) makes
//! one for each stored case.
//!
//! ```
//! use opnet::request::{DiffRequest, Monitor};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (old, new) = (folder.path().join("old.lst"), folder.path().join("new.lst"));
//! std::fs::write(&old, " COST 0.1234D+03-0.2500D-01\n")?;
//! std::fs::write(&new, "COST  123.4  -0.02501\n")?;
//! let mut request = DiffRequest::default();
//! (request.a, request.b) = (Some(old), Some(new));
//!
//! let compared = request.run(&Monitor::default())?.answer;
//! assert_eq!(compared.reports[0].findings[0].place(), "line 1, column 17");
//!
//! request.leeway.tolerance = compared.reports[0].passing.unwrap();
//! assert!(request.run(&Monitor::default())?.answer.same);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod align;
mod carriage;
mod csv;
mod deck;
mod design;
pub(crate) mod eight;
mod finding;
mod json;
mod lines;
mod number;
mod pair;
mod report;
mod rules;
mod side;
mod sketch;
mod tally;
mod text;
mod thesis;
mod tokens;
mod tree;

pub use self::design::{Amounts, DesignChanges, Move};
pub use self::finding::{Extent, Finding, Spot};
pub use self::report::{FileReport, Form, Largest};
pub use self::rules::Tolerance;
pub(crate) use self::rules::{Rules, glob, pattern};
pub(crate) use self::tree::{compare, compare_rerun};
