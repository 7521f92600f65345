//! Writing a network in any format.

use std::path::Path;

use super::formats::{csv, geojson, json, stp};
use super::options::node_table_beside;
use crate::exchange::formats::NetworkFormat;
use crate::files::{self, Outputs};
use crate::message::Note;
use crate::model::{Problem, Rule};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::{Document, WriteOptions};
use crate::{Error, Result};

/// Writes a network, whole or not at all, and returns notes on anything that the format cannot hold.
///
/// CSV is two files: the arc list at `path`, and the node table with the parameters beside it, as `NAME.nodes.csv`.
///
/// ```
/// use opnet::exchange::{NetworkFormat, ReadOptions, read_problem, write_problem};
/// use opnet::model::{Demand, Parameters, Problem};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("village.csv");
/// let problem = Problem::new(Parameters::default(), vec![Demand(4)], Vec::new());
/// write_problem(&path, &problem, NetworkFormat::Csv)?;
/// assert_eq!(read_problem(&path, &ReadOptions::default())?.problem, problem);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_problem(path: &Path, problem: &Problem, format: NetworkFormat) -> Result<Vec<String>> {
    let notes = Outputs::new().write(|outputs| stage_problem(outputs, path, problem, format, &WriteOptions::default()));
    Ok(notes.map_err(Error::with_flags)?.iter().map(Note::to_string).collect())
}

/// `fortran` describes a PROBLEM file.
pub(crate) fn stage_problem(
    outputs: &mut Outputs,
    path: &Path,
    problem: &Problem,
    format: NetworkFormat,
    fortran: &WriteOptions,
) -> Result<Vec<Note>> {
    problem.validate()?;
    if format != NetworkFormat::Json && problem.sites.values().any(|site| site.is_built && site.capacity.is_some()) {
        let cause = "only JSON can hold that the sizes of built concentrators are paid for";
        return Err(Error::invalid(path.display().to_string(), cause));
    }
    match format {
        NetworkFormat::Problem => {
            let notes = fit_for_problem_file(problem)?;
            Document::from_problem(problem).stage(outputs, path, fortran)?;
            return Ok(notes);
        }
        NetworkFormat::Json => outputs.add(path, |out| json::write(path, problem, out))?,
        NetworkFormat::GeoJson => outputs.add_bytes(path, &geojson::network_map(problem)?)?,
        NetworkFormat::Stp => {
            outputs.add(path, |out| stp::write(problem, out).map_err(|source| Error::io(path, source)))?;
            return Ok(stp::loss(problem).into_iter().map(Note::from).collect());
        }
        NetworkFormat::Csv => {
            outputs.add_bytes(path, &csv::arc_list(problem))?;
            if files::is_standard_stream(path) {
                return Ok(vec!["only the arc list is written: the node table needs a file of its own".into()]);
            }
            let nodes_path = node_table_beside(path);
            outputs.add_bytes(&nodes_path, &csv::node_table(problem))?;
            return Ok(vec![format!("the demands and parameters are in {}", nodes_path.display()).into()]);
        }
        NetworkFormat::Osm
        | NetworkFormat::Shapefile
        | NetworkFormat::GeoPackage
        | NetworkFormat::GraphMl
        | NetworkFormat::Kml => {
            let advice = "write GeoJSON, CSV or JSON; `opnet design --out` writes a design as a GeoPackage";
            return Err(Error::invalid(
                format.name(),
                format!("a network is read from this format, but not written in it: {advice}"),
            ));
        }
    }
    Ok(Vec::new())
}

/// Refuses a problem that a PROBLEM file would change, and lists the mere labels that it would lose.
pub(in crate::exchange) fn fit_for_problem_file(problem: &Problem) -> Result<Vec<Note>> {
    if let Some(rule) = problem.rule_beyond(Rule::PLAIN) {
        return Err(Error::invalid("PROBLEM", format!("it has no place for {rule}; write JSON or CSV instead")));
    }
    if problem.certain_drop_cost()?.0 != 0 {
        return Err(Error::invalid("PROBLEM", "it has no place for the price of drops; write JSON or CSV instead"));
    }
    if problem.has(Rule::SiteTerms) || problem.has(Rule::Ducts) {
        let cause = "it has no place for site costs, site rules or ducts; write JSON or CSV instead";
        return Err(Error::invalid("PROBLEM", cause));
    }
    let lost = [
        ("names", problem.names.len()),
        ("coordinates", problem.geometry.points.len()),
        ("drops", problem.drops.len()),
    ];
    let lost = lost.into_iter().filter(|&(_, count)| count > 0);
    Ok(lost.map(|(what, _)| format!("a PROBLEM file has no place for the nodes' {what}").into()).collect())
}
