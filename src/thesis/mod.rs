//! The 1991 system, box for box as in the thesis's charts (section 3.3).
//!
//! [`run`](crate::run()) is the whole of it, in memory. Its three modules also work from files to files, with the
//! entry points and the order of arguments that the thesis gives them:
//!
//! | module | entry point | reads | writes | algorithm |
//! | --- | --- | --- | --- | --- |
//! | [`mgrphs`] | [`mgrphs`](mgrphs::mgrphs) | PROBLEM | PRGRAPH, PRGRPHC | [`algphc`] |
//! | [`lelrs`] | [`crfcpm`](lelrs::crfcpm) | PRGRPHC | PRFCPME | |
//! | | [`rsfcpm`](lelrs::rsfcpm) | PRFCPME | PRSFCPM | [`alfcpm`] |
//! | [`opsnet`] | [`crfcfl`](opsnet::crfcfl) | PRGRPHC, PRSFCPM | PRFCFLW | |
//! | | [`svfcfl`](opsnet::svfcfl) | PRFCFLW | PRSFCFL | [`alfcfl`] |
//! | | [`svreal`](opsnet::svreal) | PRGRAPH, PRSFCFL | PRSOLUT | [`alrnet`] |
//!
//! The algorithms are pure functions of the structures in [`model`](crate::model). [`rdwr`] reads and writes the files,
//! and [`urand`] is the random numbers behind the test networks. [`tables`] recomputes the thesis's results, and
//! [`diff`] compares two runs.
//!
//! An entry point writes all its files or none, and never replaces one that it reads. If it reads two, it verifies that
//! they come from one run.
//!
//! ```
//! use std::path::Path;
//! use opnet::rdwr::FileOptions;
//! use opnet::thesis::{lelrs::lelrs, mgrphs::mgrphs, opsnet::opsnet};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let [prgraph, prgrphc, prfcpme, prsfcpm, prfcflw, prsfcfl, prsolut] =
//!     ["PRGRAPH", "PRGRPHC", "PRFCPME", "PRSFCPM", "PRFCFLW", "PRSFCFL", "PRSOLUT"].map(|name| folder.join(name));
//! let files = FileOptions::default();
//!
//! mgrphs(Path::new("golden/table-4.10/test-5/PROBLEM"), &prgraph, &prgrphc, &files)?;
//! lelrs(&prgrphc, &prfcpme, &prsfcpm, &Default::default(), &files)?;
//! let trees = opsnet(&prgraph, &prgrphc, &prsfcpm, &prfcflw, &prsfcfl, &prsolut, &files)?.content;
//! assert_eq!(trees.iter().map(|tree| tree.cost.0).sum::<i64>(), 4726);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agreement;
pub mod alfcfl;
pub mod alfcpm;
pub mod algphc;
pub mod alrnet;
pub mod diff;
mod file_set;
pub mod lelrs;
mod levels;
pub mod mgrphs;
pub mod opsnet;
pub(crate) mod random;
pub mod rdwr;
pub(crate) mod run;
mod run_options;
mod soundness;
mod stopwatch;
pub mod tables;
pub mod urand;

pub use file_set::Scaled;
