//! The folders of results that `run` and `design` leave.

use std::path::Path;

use crate::check::CheckedDesign;
use crate::exchange::design::DESIGN_JSON;
use crate::exchange::design::handover::Handover;
use crate::exchange::design::write::stage_prsolut;
use crate::exchange::{DesignFormat, Network, NetworkFormat};
use crate::files::Outputs;
use crate::model::Rule;
use crate::thesis::rdwr::{FileKind, FileOptions};
use crate::thesis::run::Run;
use crate::{Error, Result};

/// Writes what `opnet design --out` does, all or nothing, and returns notes. No file of the network is replaced.
///
/// That is `design.json` and PRSOLUT. A network from a spreadsheet or a map, or with names, adds `design.csv`,
/// `customers.csv` and `quantities.csv`. Coordinates add `design.geojson`, and for such a network `design.gpkg`.
pub fn write_design_folder(
    folder: &Path,
    network: &Network,
    design: &CheckedDesign<'_>,
    options: &FileOptions,
) -> Result<Vec<String>> {
    protecting(network, options).write(|outputs| stage_design(outputs, folder, network, design, options))
}

/// Writes what `opnet run` does, likewise: the eight files and, unless the network came from a PROBLEM, the design's.
///
/// If the network came from the PROBLEM in that very folder, that file is left as it is.
pub fn write_run_folder(folder: &Path, network: &Network, run: &Run, options: &FileOptions) -> Result<Vec<String>> {
    protecting(network, options).write(|outputs| stage_run(outputs, folder, network, run, options))
}

pub(crate) fn protecting(network: &Network, options: &FileOptions) -> Outputs {
    options.protecting(network.inputs.iter().map(AsRef::as_ref))
}

pub(crate) fn stage_design(
    outputs: &mut Outputs,
    folder: &Path,
    network: &Network,
    design: &CheckedDesign<'_>,
    options: &FileOptions,
) -> Result<Vec<String>> {
    stage_modern_forms(outputs, folder, network, design)?;
    let prsolut = folder.join(FileKind::Prsolut.name());
    let stale = if prsolut.exists() { "; the PRSOLUT in that folder is not this design's" } else { "" };
    if let Some(rule) = design.problem.rule_beyond(Rule::PLAIN) {
        return Ok(vec![format!(
            "no PRSOLUT is written, as it cannot hold a design with {rule}: design.json holds the whole design{stale}"
        )]);
    }
    match stage_prsolut(outputs, &prsolut, design, options) {
        Err(Error::TooLarge { value, limit, .. }) => Ok(vec![format!(
            "no PRSOLUT is written, as its {value} entries are past the limit of {limit}: \
                 design.json holds the whole design{stale}"
        )]),
        outcome => outcome.map(|()| Vec::new()),
    }
}

#[cfg(feature = "cli")]
pub(crate) fn stage_pictures(
    outputs: &mut Outputs,
    paths: &[std::path::PathBuf],
    design: &CheckedDesign<'_>,
) -> Result<()> {
    if paths.is_empty() {
        return Ok(());
    }
    let picture = super::Picture::new(design.problem, std::slice::from_ref(design))?;
    let render = |path| super::PictureFormat::from_path(path).map(|format| picture.render(format));
    paths.iter().try_for_each(|path| outputs.add_bytes(path, render(path)?.as_bytes()))
}

/// Those of the eight files that a run of this network writes into `folder`.
pub(crate) fn files_of_run(folder: &Path, network: &Network) -> &'static [FileKind] {
    &FileKind::ALL[usize::from(network.is_problem_of(folder))..]
}

pub(crate) fn stage_run(
    outputs: &mut Outputs,
    folder: &Path,
    network: &Network,
    run: &Run,
    options: &FileOptions,
) -> Result<Vec<String>> {
    let problem = &network.problem;
    run.stage_files(outputs, folder, problem, files_of_run(folder, network), options)?;
    if network.format != NetworkFormat::Problem {
        stage_modern_forms(outputs, folder, network, &run.checked(problem)?)?;
    }
    Ok(unshown(network, !network.given.is_empty() && network.is_problem_of(folder)).map(str::to_owned).collect())
}

fn stage_modern_forms(
    outputs: &mut Outputs,
    folder: &Path,
    network: &Network,
    design: &CheckedDesign<'_>,
) -> Result<()> {
    let handover = Handover::new(design)?;
    handover.stage(outputs, &folder.join(DESIGN_JSON), DesignFormat::Json)?;
    let is_bare = matches!(network.format, NetworkFormat::Problem | NetworkFormat::Json | NetworkFormat::Stp)
        && network.problem.names.is_empty()
        && design.problem.rule_beyond(Rule::PLAIN).is_none();
    if !is_bare {
        handover.stage(outputs, &folder.join("design.csv"), DesignFormat::Csv)?;
        for (name, table) in
            [("customers.csv", handover.customers_csv()), ("quantities.csv", handover.quantities_csv()?)]
        {
            // The user's own table of customers may well have this name.
            let is_input = matches!(outputs.admit(&folder.join(name)), Err(Error::WouldOverwrite(_)));
            outputs
                .add_bytes(&folder.join(if is_input { format!("design.{name}") } else { name.to_owned() }), &table)?;
        }
        if design.is_mappable() && cfg!(feature = "maps") {
            handover.stage(outputs, &folder.join("design.gpkg"), DesignFormat::GeoPackage)?;
        }
    }
    if design.is_mappable() {
        handover.stage(outputs, &folder.join("design.geojson"), DesignFormat::GeoJson)?;
    }
    Ok(())
}

/// What the eight files cannot show.
fn unshown(Network { problem, .. }: &Network, problem_file_is_stale: bool) -> impl Iterator<Item = &'static str> {
    [
        (
            problem_file_is_stale,
            "PROBLEM is the input, so it keeps its own parameters; the other files have those given",
        ),
        (
            !problem.names.is_empty(),
            "the eight files number the nodes in the order of the input; design.csv has their names",
        ),
        (
            problem.has(Rule::SiteTerms),
            "site costs and rules are honoured, but PROBLEM cannot hold them: check and rerun from the input itself",
        ),
        (
            problem.has(Rule::Ducts),
            "existing ducts lower PP2, but the 1991 method does not look for them and PROBLEM cannot hold them; \
             `opnet design` makes use of them",
        ),
    ]
    .into_iter()
    .filter_map(|(applies, note)| applies.then_some(note))
}
