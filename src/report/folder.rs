//! The folders of results that `run` and `design` leave.

use std::path::Path;

use crate::check::CheckedDesign;
use crate::exchange::design::handover::Handover;
use crate::exchange::design::write::stage_prsolut;
use crate::exchange::design::{DESIGN_JSON, SETTINGS_FILES, is_our_settings_file};
use crate::exchange::{DesignFormat, Network, NetworkFormat};
use crate::files::Outputs;
use crate::message::Note;
use crate::model::Rule;
use crate::thesis::rdwr::{FileKind, FileOptions};
use crate::thesis::run::Run;
use crate::{Error, Result};

/// Those that any design's folder gets.
pub(crate) const FILES_OF_DESIGN: [&str; 2] = [DESIGN_JSON, "PRSOLUT"];
/// It is written only on request.
pub(crate) const KML: &str = "design.kml";
/// Those that it may get beside PRSOLUT and its settings.
pub(crate) const OTHER_FILES: [&str; 11] = [
    DESIGN_JSON,
    KML,
    "bill.xlsx",
    "design.bill.xlsx",
    "design.csv",
    "design.geojson",
    "design.gpkg",
    "customers.csv",
    "design.customers.csv",
    "quantities.csv",
    "design.quantities.csv",
];

/// Writes the design as `opnet design --out` does, all or nothing, and returns notes. No file of the network is replaced.
///
/// That is `design.json` and PRSOLUT. A network from a spreadsheet or a map, or with names, adds `design.csv`,
/// `customers.csv`, `quantities.csv` and `bill.xlsx`. Coordinates add `design.geojson`, and for such a network `design.gpkg`.
pub fn write_design_folder(
    folder: &Path,
    network: &Network,
    design: &CheckedDesign<'_>,
    options: &FileOptions,
) -> Result<Vec<String>> {
    write(folder, network, options, |outputs| stage_design(outputs, folder, network, design, options))
}

/// Writes what `opnet run` does, likewise: the eight files and, unless the network came from a PROBLEM, the design's.
///
/// If the network came from the PROBLEM in that very folder, that file is left as it is.
pub fn write_run_folder(folder: &Path, network: &Network, run: &Run, options: &FileOptions) -> Result<Vec<String>> {
    write(folder, network, options, |outputs| stage_run(outputs, folder, network, run, options))
}

fn write(
    folder: &Path,
    network: &Network,
    options: &FileOptions,
    stage: impl FnOnce(&mut Outputs) -> Result<Vec<Note>>,
) -> Result<Vec<String>> {
    protecting(network, options).write(|outputs| {
        let notes = stage(outputs)?.into_iter().chain(warning_of_older_files(outputs, folder));
        Ok(notes.map(|note| note.to_string()).collect())
    })
}

/// Names the results in `folder` that `outputs` will not replace. They are not deleted, as the user may have edited them.
pub(crate) fn warning_of_older_files(outputs: &Outputs, folder: &Path) -> Option<Note> {
    let settings = SETTINGS_FILES.into_iter().filter(|name| is_our_settings_file(&folder.join(name)));
    let is_left = |path: &Path| path.is_file() && !outputs.has(path) && !outputs.is_input(path);
    let names = FileKind::ALL.map(FileKind::name).into_iter().chain(OTHER_FILES).chain(settings);
    let left: Vec<&str> = names.filter(|name| is_left(&folder.join(name))).collect();
    let (folder, list) = (folder.display(), left.join(", "));
    let warning =
        format!("{folder} still holds files that are not of this design, probably from an earlier run: {list}");
    (!left.is_empty()).then(|| Note::warning(warning))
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
) -> Result<Vec<Note>> {
    stage_modern_forms(outputs, folder, network, design)?;
    let prsolut = folder.join(FileKind::Prsolut.name());
    let cause = match design.problem.rule_beyond(Rule::PLAIN) {
        Some(rule) => format!("it cannot hold a design with {rule}"),
        None => match stage_prsolut(outputs, &prsolut, design, options) {
            Err(Error::TooLarge { value, limit, .. }) => format!("its {value} entries are past the limit of {limit}"),
            outcome => return outcome.map(|()| Vec::new()),
        },
    };
    Ok(vec![format!("no PRSOLUT is written, as {cause}: design.json holds the whole design").into()])
}

pub(crate) fn stage_pictures(
    outputs: &mut Outputs,
    paths: &[std::path::PathBuf],
    network: &Network,
    design: &CheckedDesign<'_>,
) -> Result<()> {
    if paths.is_empty() {
        return Ok(());
    }
    let picture = super::Picture::new(design.problem, std::slice::from_ref(design))?.named(network, &[]);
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
) -> Result<Vec<Note>> {
    let problem = &network.problem;
    run.stage_files(outputs, folder, problem, files_of_run(folder, network), options)?;
    if network.format != NetworkFormat::Problem {
        stage_modern_forms(outputs, folder, network, &run.checked(problem)?)?;
    }
    Ok(unshown(network, !network.given.is_empty() && network.is_problem_of(folder)).map(Note::from).collect())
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
        // The user's own table of customers may well have such a name.
        let [customers, quantities, bill] = ["customers.csv", "quantities.csv", "bill.xlsx"].map(|name| {
            folder.join(if outputs.is_input(&folder.join(name)) { format!("design.{name}") } else { name.into() })
        });
        outputs.add_bytes(&customers, &handover.customers_csv())?;
        outputs.add_bytes(&quantities, &handover.quantities_csv()?)?;
        if cfg!(feature = "maps") {
            handover.stage(outputs, &bill, DesignFormat::Workbook)?;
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
