//! The thesis's tables, comparing runs, and porting data sets.

use pyo3::prelude::*;

use super::job::Job;
use super::keywords::Keywords;
use super::pieces::pieces;
use crate::Error;
use crate::exchange::json;
use crate::request::job::Job as _;
use crate::request::{DiffRequest, ExtractRequest, Extracted, RebuildRequest, TablesRequest, VerifyRequest};

/// Gives them as JSON, as text and as Markdown.
#[pyfunction]
pub(super) fn tables(keywords: Keywords) -> PyResult<Job> {
    let request: TablesRequest = keywords.request()?;
    Job::start(move |context| {
        let tables = request.answer(context)?.tables;
        Ok((json::to_text(&tables, false)?, tables.text(), tables.markdown()))
    })
}

/// Gives the comparison as JSON and as text.
#[pyfunction]
pub(super) fn diff(keywords: Keywords) -> PyResult<Job> {
    let request: DiffRequest = keywords.request()?;
    Job::start(move |context| {
        let compared = request.answer(context)?;
        Ok((json::to_text(&compared, false)?, pieces(&compared.message(false))))
    })
}

/// Gives the cases as JSON and as text.
#[pyfunction]
pub(super) fn verify(keywords: Keywords) -> PyResult<Job> {
    let request: VerifyRequest = keywords.request()?;
    Job::start(move |context| {
        let verified = request.answer(context)?;
        Ok((json::to_text(&verified, false)?, pieces(&verified.message(false))))
    })
}

/// Gives the variables as JSON and the names of those that are reals, or else `None` and the records. Then come
/// the name of each table of rows, and those of its reals.
#[pyfunction]
pub(super) fn extract(keywords: Keywords) -> PyResult<Job> {
    let request: ExtractRequest = keywords.request()?;
    Job::start(move |context| match request.answer(context)? {
        Extracted::Variables(extraction) => {
            let mut text = Vec::new();
            extraction.write_json(&mut text).map_err(|failure| Error::Internal(failure.to_string()))?;
            let tables = extraction.tables().map(|table| (table.name(), table.names_of_reals())).collect();
            Ok((Some(text), extraction.names_of_reals().map(str::to_owned).collect(), tables))
        }
        Extracted::Records(records) => Ok((None, records, Vec::new())),
        Extracted::Written => Ok((None, Vec::new(), Vec::new())),
    })
}

/// Gives the new deck's bytes. `rows` are JSON, unless a file has them.
#[pyfunction]
pub(super) fn rebuild(keywords: Keywords, rows: Option<String>) -> PyResult<Job> {
    let mut request: RebuildRequest = keywords.request()?;
    request.rows = rows;
    Job::start(move |context| Ok(request.answer(context)?.bytes))
}
