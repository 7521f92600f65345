//! The location problem, from a file, a network, points or a matrix. Each gives the answer as JSON and as text.

use pyo3::prelude::*;

use super::flags::{Flags, parse};
use super::frames::{frame, numbers, texts};
use super::job::Job;
use super::network::Network;
use crate::cli::commands::locate::Args;
use crate::exchange::location::frames::{Array, read_array, read_network, read_points};
use crate::exchange::location::read_keeping_points;
use crate::exchange::{SitingInput, SitingOptions, json};
use crate::model::Scale;
use crate::report::SitingSummary;
use crate::{Result, SitingProblem};

fn locate(args: Args, read: impl FnOnce(&SitingOptions) -> Result<SitingInput> + Send + 'static) -> PyResult<Job> {
    Job::start_on(args.search.threads(), move |control| {
        let named = args.read(read)?;
        let summary = SitingSummary::solve(&named, &control.limits(&args.search, Scale::new(0, 0, named.places)))?;
        Ok((json::to_text(&summary, false)?, summary.to_string()))
    })
}

#[pyfunction]
pub(super) fn locate_file(flags: Flags) -> PyResult<Job> {
    let args: Args = parse(flags)?;
    let path = args.problem.source.input.clone();
    locate(args, move |options| read_keeping_points(&path, options))
}

#[pyfunction]
pub(super) fn locate_network(network: &Network, flags: Flags) -> PyResult<Job> {
    let network = network.clone();
    locate(parse(flags)?, move |options| read_network(network.copy(), options))
}

#[pyfunction]
pub(super) fn locate_points(points: &Bound<'_, PyAny>, flags: Flags) -> PyResult<Job> {
    let (args, points) = (parse(flags)?, frame(points)?);
    locate(args, move |options| read_points(&points, options))
}

/// Refuses a matrix past the limit, before it is copied.
#[pyfunction]
pub(super) fn admit_matrix(rows: u64, columns: u64) -> PyResult<()> {
    Ok(SitingProblem::admit_size(rows, columns)?)
}

#[pyfunction]
pub(super) fn locate_matrix(matrix: &Bound<'_, PyAny>, flags: Flags) -> PyResult<Job> {
    let args = parse(flags)?;
    let list = |name| matrix.getattr(name)?.extract::<Option<Bound<'_, PyAny>>>()?.as_ref().map(numbers).transpose();
    let array = Array {
        clients: texts(&matrix.getattr("clients")?)?,
        sites: texts(&matrix.getattr("sites")?)?,
        cells: numbers(&matrix.getattr("cells")?)?,
        weights: list("weights")?,
        site_costs: list("site_costs")?,
        capacities: list("capacities")?,
    };
    locate(args, move |options| read_array(array, options))
}
