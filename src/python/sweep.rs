//! Many parameter values at once.

use pyo3::prelude::*;

use super::job::Job;
use super::keywords::Keywords;
use super::network::Network;
use crate::request::SweepRequest;
use crate::request::job::Job as _;

/// Gives the table as JSON and the chart as SVG.
#[pyfunction]
pub(super) fn sweep(network: &Network, keywords: Keywords) -> PyResult<Job> {
    let (mut request, network): (SweepRequest, _) = (keywords.request()?, network.clone());
    Job::start_on(request.search.threads, move |context| {
        request.admit(&context.notes)?;
        let loaded = network.in_place_of(&mut request.source, &context.notes);
        request.solve(loaded, context).map(|swept| (swept.json, swept.chart))
    })
}
