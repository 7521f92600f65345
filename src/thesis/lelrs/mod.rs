//! LELRS, *localizar estágios de linha remotos*: where the concentrators go (sections 2.1 and 3.3).

pub(super) mod costs;
mod siting;

use std::path::Path;

pub use siting::siting_problem;

use super::file_set::FileSet;
use super::rdwr::Document;
use super::rdwr::FileKind::{Prfcpme, Prgrphc, Prsfcpm};
use super::rdwr::FileOptions;
use super::run_options::RunOptions;
use super::stopwatch::timed;
use super::{Scaled, alfcpm};
use crate::Result;
use crate::limits::{Effort, Ending, Limits};
use crate::locate::locate;
use crate::model::{LocationProblem, LocationSolution, Node, SitingProblem};

/// [`crfcpm`], then [`rsfcpm`]: from PRGRPHC to PRFCPME and PRSFCPM.
///
/// ```
/// use std::path::Path;
/// use opnet::thesis::lelrs::lelrs;
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let golden = Path::new("golden/table-4.9/test-3");
/// let (prfcpme, prsfcpm) = (out.join("PRFCPME"), out.join("PRSFCPM"));
/// let location = lelrs(&golden.join("PRGRPHC"), &prfcpme, &prsfcpm, &Default::default(), &Default::default())?;
/// assert_eq!(location.content.upper_bound.0, 128);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn lelrs(
    prgrphc: &Path,
    prfcpme: &Path,
    prsfcpm: &Path,
    method: &RunOptions,
    options: &FileOptions,
) -> Result<Scaled<LocationSolution>> {
    FileSet::work(&[(Prgrphc, prgrphc)], &[(Prfcpme, prfcpme), (Prsfcpm, prsfcpm)], options, |files| {
        let problem = write_problem(files)?;
        write_solution(files, &problem, method)
    })
}

/// CRFCPM, *criar problema PMCF*: from PRGRPHC to PRFCPME, the fixed-charge p-median problem.
///
/// ```
/// use std::path::Path;
/// use opnet::thesis::lelrs::crfcpm;
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let golden = Path::new("golden/table-4.9/test-3");
/// let problem = crfcpm(&golden.join("PRGRPHC"), &out.join("PRFCPME"), &Default::default())?.content;
/// assert_eq!(problem.site_costs.iter().map(|cost| cost.0).collect::<Vec<_>>(), [0, 22, 33, 33, 22, 33, 33]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn crfcpm(prgrphc: &Path, prfcpme: &Path, options: &FileOptions) -> Result<Scaled<LocationProblem>> {
    FileSet::work(&[(Prgrphc, prgrphc)], &[(Prfcpme, prfcpme)], options, write_problem)
}

/// RSFCPM, *resolver problema PMCF*: from PRFCPME to PRSFCPM, the medians.
///
/// ```
/// use std::path::Path;
/// use opnet::thesis::lelrs::rsfcpm;
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let golden = Path::new("golden/table-4.9/test-3");
/// let location = rsfcpm(&golden.join("PRFCPME"), &out.join("PRSFCPM"), &Default::default(), &Default::default())?;
/// assert_eq!(location.content.medians.iter().map(|node| node.number()).collect::<Vec<_>>(), [1, 2, 5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn rsfcpm(
    prfcpme: &Path,
    prsfcpm: &Path,
    method: &RunOptions,
    options: &FileOptions,
) -> Result<Scaled<LocationSolution>> {
    FileSet::work(&[(Prfcpme, prfcpme)], &[(Prsfcpm, prsfcpm)], options, |files| {
        let problem = files.read(Prfcpme)?.into_location_problem()?;
        write_solution(files, &problem, method)
    })
}

fn write_problem(files: &mut FileSet<'_>) -> Result<LocationProblem> {
    let complete = files.read_graph(Prgrphc)?;
    let problem = costs::location_problem(&complete, &Default::default()).map_err(files.blame(Prgrphc))?;
    files.write(Document::from_location_problem(&problem, files.scale()))?;
    Ok(problem)
}

fn write_solution(files: &mut FileSet<'_>, problem: &LocationProblem, method: &RunOptions) -> Result<LocationSolution> {
    let (location, _) = solve(problem, &[], method).map_err(files.blame(Prfcpme))?;
    files.write(Document::from_location_solution(&location, files.scale()))?;
    Ok(location)
}

/// PRSFCPM, and how the search ended if it was the exact one.
pub(super) fn solve(
    problem: &LocationProblem,
    required: &[Node],
    method: &RunOptions,
) -> Result<(LocationSolution, Option<Ending>)> {
    let ((solution, ending), seconds) = timed(|| match &method.exact_location {
        Some(limits) if !alfcpm::has_nothing_to_locate(problem) => solve_exactly(problem, required, limits),
        _ => Ok((alfcpm::solve(problem, required, method.schedule())?, None)),
    })?;
    Ok((LocationSolution { seconds, ..solution }, ending))
}

/// With Galvão and Raggi's third phase. The medians are in ascending order, and NITER counts every step.
fn solve_exactly(
    problem: &LocationProblem,
    required: &[Node],
    limits: &Limits,
) -> Result<(LocationSolution, Option<Ending>)> {
    let mut siting = SitingProblem::from_prfcpme(problem);
    siting.required.extend(required.iter().map(|node| node.index()));
    let best = locate(&siting, limits)?;
    let solution = alfcpm::solution(problem, &best.open, Some(best.lower_bound.0.into()), best.iterations as usize)?;
    let effort = Effort { subproblems: best.subproblems, iterations: best.iterations };
    Ok((solution, Some(Ending { status: best.status, effort })))
}
