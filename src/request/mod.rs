//! Whole jobs, as the command and the Python package do them: read, solve, check, and write the files.
//!
//! Each job has one request. A flag, a key of a settings file and a Python keyword are three spellings of one of its
//! fields. Every request has the methods `load`, `set`, `to_toml`, `validate` and `run`, and serde sees it as a map of
//! those keys. An answer displays and serialises as the command prints it.
//!
//! | command | request | answer |
//! | --- | --- | --- |
//! | `design`, `run` | [`DesignRequest`], [`RunRequest`] | [`Solved`] |
//! | `locate` | [`LocateRequest`] | [`Located`] |
//! | `check` | [`CheckRequest`] | [`Judged`] |
//! | `sweep` | [`SweepRequest`] | [`Swept`] |
//! | `plot` | [`PlotRequest`] | [`Plotted`] |
//! | `generate` | [`GenerateRequest`] | [`Generated`] |
//! | `convert` | [`ConvertRequest`] | the [files written](crate::exchange::Converted) |
//! | `inspect` | [`InspectRequest`] | [`Inspection`](crate::exchange::Inspection) |
//! | `extract` | [`ExtractRequest`] | [`Extracted`] |
//! | `rebuild` | [`RebuildRequest`] | [`Rebuilt`](crate::exchange::Rebuilt) |
//! | `diff` | [`DiffRequest`] | [`Compared`] |
//! | `verify` | [`VerifyRequest`] | [`Verified`] |
//! | `tables` | [`TablesRequest`] | [`Recomputed`] |
//! | `mgrphs` and the other modules | [`ModuleRequest`] | [`ModuleReport`] |
//!
//! ```
//! use opnet::request::{DesignRequest, Monitor};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let plan = scratch.path();
//! let mut request = DesignRequest::default();
//! request.source.input = Some("legacy-data/networks/network-6.problem".into());
//! request.parameters.values.max_concentrators = Some(6);
//! request.set("time-limit", "10")?;
//! request.out = Some(plan.into());
//!
//! let outcome = request.run(&Monitor::default())?;
//! assert_eq!(outcome.answer.checked()?.costs().total.0, 4478);
//!
//! let again = DesignRequest::load(&plan.join("settings.toml"))?.run(&Monitor::default())?;
//! assert_eq!(again.answer.to_string(), outcome.answer.to_string());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod job;
pub(crate) mod legacy;
mod monitor;
pub(crate) mod networks;
pub(crate) mod parts;
pub(crate) mod settings;
mod verify;

pub use job::Outcome;
pub use legacy::convert::{ConvertRequest, OutputFormat};
pub use legacy::diff::{Compared, DiffRequest};
pub use legacy::extract::{ExtractFormat, ExtractRequest, Extracted};
pub use legacy::inspect::InspectRequest;
pub use legacy::module::{Module, ModuleRequest};
pub use legacy::module_report::ModuleReport;
pub use legacy::rebuild::{RebuildFormat, RebuildRequest};
pub use legacy::tables::{Recomputed, TablesRequest};
pub use monitor::{Event, Monitor};
pub use networks::check::{CheckRequest, Judged};
pub use networks::design::DesignRequest;
pub use networks::generate::{GenerateRequest, Generated};
pub use networks::locate::{LocateRequest, Located};
pub use networks::plot::{PlotRequest, Plotted};
pub use networks::run::RunRequest;
pub use networks::solved::Solved;
pub use networks::sweep::{SweepRequest, Swept};
pub use parts::{Leeway, LegacySettings, SearchSettings, Source, SourcelessSettings, SubgradientSettings};
pub use verify::{Case, CaseStatus, Verified, VerifyRequest};
