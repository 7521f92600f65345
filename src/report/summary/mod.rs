//! What the commands say about their results, as text and as JSON.

mod check;
mod design;
pub(crate) mod diff;
pub(crate) mod run;
mod siting;

pub(crate) use check::CheckSummary;
pub use design::design_summary;
pub use run::RunSummary;
pub use siting::SitingSummary;

use crate::limits::{Status, gap};
use crate::model::Cost;
use crate::support::wording::escaped;
use crate::table::records::Value;

/// A name or number as a person reads it.
fn label(value: &Value) -> String {
    match value {
        Value::Text(name) => escaped(name),
        other => other.to_string(),
    }
}

/// What stopped a search short of its proof, to follow the word "stopped".
fn stopped_by(status: Status) -> Option<&'static str> {
    match status {
        Status::Optimal => None,
        Status::Gap => Some("at the gap that was asked for"),
        Status::TimeLimit => Some("by the time limit"),
        Status::Interrupted => Some("by an interrupt"),
    }
}

/// The gap in percent. It is rounded up, so that an open one never shows as 0.
fn percent_gap(cost: Cost, lower_bound: Cost) -> String {
    format!("{:.3}%", (1e5 * gap(cost, lower_bound)).ceil() / 1e3)
}
