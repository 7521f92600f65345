//! The location problem, from a file, a network, points or a matrix. Each gives the answer as JSON and as text.

use pyo3::prelude::*;

use super::frames::{frame, numbers, texts};
use super::job::Job;
use super::keywords::Keywords;
use super::network::Network;
use crate::exchange::location::frames::{Array, kind_of_table, read_array, read_network, read_points, read_table};
use crate::exchange::location::read_keeping_points;
use crate::exchange::{SitingFormat, SitingInput, SitingOptions, json};
use crate::request::LocateRequest;
use crate::request::job::Job as _;
use crate::support::keyword::Keyword;
use crate::{Result, SitingProblem};

fn locate(
    mut request: LocateRequest,
    read: impl FnOnce(&SitingOptions) -> Result<SitingInput> + Send + 'static,
) -> PyResult<Job> {
    // With no file to blame, an error keeps its kind, and so its class of exception.
    request.source.input = None;
    Job::start_on(request.search.threads, move |context| {
        request.admit(&context.notes)?;
        let located = request.solve(read, context)?;
        Ok((json::to_text(&located, false)?, located.to_string()))
    })
}

#[pyfunction]
pub(super) fn locate_file(keywords: Keywords) -> PyResult<Job> {
    let request: LocateRequest = keywords.request()?;
    let path = request.source.path()?.to_owned();
    locate(request, move |options| read_keeping_points(&path, options))
}

#[pyfunction]
pub(super) fn locate_network(network: &Network, keywords: Keywords) -> PyResult<Job> {
    let network = network.clone();
    locate(keywords.request()?, move |options| read_network(network.0.network.clone(), options))
}

#[pyfunction]
pub(super) fn locate_points(points: &Bound<'_, PyAny>, keywords: Keywords) -> PyResult<Job> {
    let (request, points) = (keywords.request()?, frame(points)?);
    locate(request, move |options| read_points(&points, options))
}

/// "points" or "pairs", if a table is one of these, as a file with this text would be.
#[pyfunction]
pub(super) fn table_kind(text: &str, keywords: Keywords) -> PyResult<Option<&'static str>> {
    let request: LocateRequest = keywords.request()?;
    Ok(kind_of_table(text, request.format, &request.source.options(&Default::default())?)?.map(Keyword::name))
}

#[pyfunction]
pub(super) fn locate_table(text: String, kind: &str, keywords: Keywords) -> PyResult<Job> {
    let format = if kind == SitingFormat::Points.name() { SitingFormat::Points } else { SitingFormat::Pairs };
    locate(keywords.request()?, move |options| read_table(&text, format, options))
}

/// Refuses a matrix past the limit, before it is copied.
#[pyfunction]
pub(super) fn admit_matrix(rows: u64, columns: u64) -> PyResult<()> {
    Ok(SitingProblem::admit_size(rows, columns)?)
}

#[pyfunction]
pub(super) fn locate_matrix(matrix: &Bound<'_, PyAny>, keywords: Keywords) -> PyResult<Job> {
    let request = keywords.request()?;
    let list = |name| matrix.getattr(name)?.extract::<Option<Bound<'_, PyAny>>>()?.as_ref().map(numbers).transpose();
    let array = Array {
        clients: texts(&matrix.getattr("clients")?)?,
        sites: texts(&matrix.getattr("sites")?)?,
        cells: numbers(&matrix.getattr("cells")?)?,
        weights: list("weights")?,
        site_costs: list("site_costs")?,
        capacities: list("capacities")?,
    };
    locate(request, move |options| read_array(array, options))
}
