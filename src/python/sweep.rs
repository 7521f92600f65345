//! Many parameter values at once.

use std::time::Instant;

use pyo3::prelude::*;

use super::flags::{Flags, parse};
use super::job::Job;
use super::network::Network;
use crate::cli::commands::sweep::Args;
use crate::cli::print;
use crate::report::{sweep_chart, sweep_json};

/// Gives the table as JSON and the chart as SVG. Its progress is how many runs are done, and of how many.
#[pyfunction]
pub(super) fn sweep(network: &Network, flags: Flags) -> PyResult<Job> {
    let (args, given): (Args, _) = (parse(flags)?, network.clone());
    Job::start_on(args.search.threads(), move |control| {
        let (mut network, control) = (given.copy(), control.clone());
        let mut options = args.pose(&mut network)?;
        options.limits = args.search.given(Instant::now());
        options.limits.interrupt = control.interrupt.clone();
        let options = options.on_row(move |done, count| control.report(vec![done as f64, count as f64]));
        let table = crate::sweep::sweep(&network.problem, &options)?;
        print::notes(table.notes());
        Ok((sweep_json(&table)?, sweep_chart(&table)))
    })
}
