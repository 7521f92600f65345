//! The thesis's tables, comparing runs, and porting data sets.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::flags::{Flags, parse};
use super::job::Job;
use crate::Error;
use crate::cli::args::LegacyArgs;
use crate::cli::commands;
use crate::exchange::{self, json};

/// Gives them as JSON, as text and as Markdown.
#[pyfunction]
pub(super) fn tables(flags: Flags) -> PyResult<Job> {
    let args: commands::tables::Args = parse(flags)?;
    Job::start(move || {
        let (tables, _) = args.compute()?;
        Ok((json::to_text(&tables, false)?, tables.text(), tables.markdown()))
    })
}

/// Gives the comparison as JSON and as text.
#[pyfunction]
pub(super) fn diff(flags: Flags) -> PyResult<Job> {
    let args: commands::diff::Args = parse(flags)?;
    Job::start(move || {
        let summary = args.compare()?;
        Ok((json::to_text(&summary, false)?, summary.to_string()))
    })
}

/// Gives the variables as JSON, and the names of those that are reals.
#[pyfunction]
pub(super) fn extract(path: PathBuf, only: Vec<String>, flags: Flags) -> PyResult<Job> {
    let args: LegacyArgs = parse(flags)?;
    Job::start(move || {
        let (options, mut text) = (args.read_options()?, Vec::new());
        let program = options.reads.as_ref().ok_or_else(|| Error::invalid("--only", "it takes --reads"))?;
        let mut extraction = exchange::extract(&path, program, &options)?;
        if !only.is_empty() {
            extraction.select(&only)?;
        }
        extraction.write_json(&mut text).map_err(|failure| Error::io(&path, failure))?;
        Ok((text, extraction.names_of_reals().map(str::to_owned).collect::<Vec<_>>()))
    })
}

#[pyfunction]
pub(super) fn extract_records(path: PathBuf, flags: Flags) -> PyResult<Job> {
    let args: LegacyArgs = parse(flags)?;
    Job::start_on(1, move |control| {
        let mut records = Vec::new();
        exchange::extract_records(&path, &args.read_options()?, |record| {
            if control.interrupt.is_raised() {
                return Err(Error::io(&path, std::io::ErrorKind::Interrupted.into()));
            }
            records.push(record.to_owned());
            Ok(())
        })?;
        Ok(records)
    })
}
