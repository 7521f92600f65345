//! Reading a location problem, whatever its format.

use std::path::Path;

use super::formats::{matrix, orlib, pairs, points, tsplib};
use super::measured;
use super::options::SitingOptions;
use super::pose::{SitingInput, complete, first_for_a_network, pose, refuse_design_rules, refuse_idle_options};
use crate::exchange::formats::SitingFormat;
use crate::exchange::network::formats::layers::is_for_lack_of_streets;
use crate::exchange::network::options::node_table_beside;
use crate::exchange::network::read::parse_problem;
use crate::exchange::recognise::{FileType, Wanted, recognise};
use crate::model::{Cost, Matrix, NamedSitingProblem, SitingProblem, admit_dense_size};
use crate::support::keyword::Keyword;
use crate::table::fields::Choice;
use crate::table::source::{self, MapFile, Workbook, map_file, read_table, refuse_foreign, refuse_unread};
use crate::table::text;
use crate::thesis::rdwr::{self, Document, FileKind};
use crate::{Error, InputError, Result, files};

/// Reads whatever `opnet locate` reads, recognising its format from its content. `-` is standard input.
///
/// ```
/// use opnet::exchange::{SitingInput, SitingOptions, read_siting};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("towns.csv");
/// std::fs::write(&path, "town,Ash,Elm,Oak\nAsh,0,4.5,9\nElm,4.5,0,5\nOak,9,5,0\n")?;
/// let mut options = SitingOptions::default();
/// options.parameters.values.max_concentrators = Some(1);
///
/// let SitingInput::Costs(towns) = read_siting(&path, &options)? else { panic!("not a matrix") };
/// let best = opnet::locate(&towns.problem, &Default::default())?;
/// assert_eq!((towns.site_name(best.open[0]), towns.show_cost(best.cost).to_string()), ("Elm".into(), "9.5".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_siting(path: &Path, options: &SitingOptions) -> Result<SitingInput> {
    let mut input = read_keeping_points(path, options).map_err(Error::with_flags)?;
    if let SitingInput::Costs(named) = &mut input {
        measured::list_distances(&mut named.problem)?;
    }
    Ok(input)
}

/// As [`read_siting`], but many points in a plane get no matrix of distances, which the solver does not need,
/// and an error keeps its settings.
pub(crate) fn read_keeping_points(path: &Path, options: &SitingOptions) -> Result<SitingInput> {
    let inputs = options.reading.inputs(path);
    files::read_standard_input_once(inputs.iter().chain(&options.weights).chain(&options.site_costs))?;
    refuse_design_rules(options)?;
    let (bytes, chosen) = (source::read(path)?, Choice::all(&options.reading.columns)?);
    let parsed = match parse_costs(path, &bytes, options, &chosen)? {
        Some(costs) => costs,
        None => match parse_problem(path, &bytes, &options.reading) {
            Err(error) if is_for_lack_of_streets(&error) => {
                parse_as(SitingFormat::Points, path, &bytes, options, &chosen)?
            }
            network => return pose(network?, options).map(SitingInput::Network),
        },
    };
    Choice::confirm(&chosen).map_err(|error| error.in_file(path))?;
    drop(bytes);
    complete(path, parsed, options)
}

/// Reads a square matrix of distances and nothing else, as the thesis's tables 4.1-4.4 take it, with its decimal places.
pub fn read_distances(path: &Path) -> Result<(Matrix<Cost>, u32)> {
    let stated = SitingOptions { format: Some(SitingFormat::Matrix), ..SitingOptions::default() };
    let (named, has_site_costs) = parse_as(SitingFormat::Matrix, path, &read_table(path)?, &stated, &[])?;
    let (rows, columns) = (named.problem.client_count(), named.problem.site_count());
    admit_dense_size(columns).map_err(|error| error.in_file(path))?;
    if has_site_costs || !named.problem.weights.is_empty() || !named.capacities.is_empty() {
        return Err(InputError::new(path, "these tables take distances alone, with no weights or site costs").into());
    }
    let not_square =
        || InputError::new(path, format!("the matrix has {rows} rows and {columns} columns: it must be square"));
    Ok((Matrix::from_cells(columns, named.problem.link_costs).ok_or_else(not_square)?, named.places))
}

/// The problem, and whether the file gives its sites costs. `None` for a network.
fn parse_costs(
    path: &Path,
    bytes: &[u8],
    options: &SitingOptions,
    chosen: &[Choice],
) -> Result<Option<(NamedSitingProblem, bool)>> {
    let given = &options.parameters;
    let has_prices = first_for_a_network(given).is_some();
    let has_node_table =
        options.reading.nodes_files().next().is_some() || node_table_beside(path).is_file() || has_prices;
    if map_file(bytes) == Some(MapFile::Workbook) && options.reading.format.is_none() {
        refuse_unread(path, bytes)?;
        let mut workbook = Workbook::open(path, bytes)?;
        // A workbook with a sheet of arcs and one of nodes is a network.
        if options.format.is_none()
            && workbook.len() > 1
            && parse_problem(path, bytes, &options.reading).is_ok_and(|network| network.problem.has_demand())
        {
            return Ok(None);
        }
        let (path, table) = workbook.take(|_| true, "the distances")?;
        return parse_costs(&path, &table, options, chosen);
    }
    let found = match (options.format, options.reading.format) {
        (Some(SitingFormat::Points), _) => {
            refuse_unread(path, bytes).map(|()| FileType::Siting(SitingFormat::Points))?
        }
        (Some(format), _) => refuse_foreign(path, bytes).map(|()| FileType::Siting(format))?,
        (None, Some(format)) => FileType::Network(format),
        (None, None) if options.reading.legacy.reads.is_some() => return Ok(None),
        (None, None) => {
            let (has_site_costs, has_labels) = (options.has_site_costs(), options.labels.is_some());
            recognise(path, bytes, Wanted::Siting { has_node_table, has_site_costs, has_labels }, chosen)?
        }
    };
    let kind = match found {
        FileType::Siting(format) => return parse_as(format, path, bytes, options, chosen).map(Some),
        FileType::Network(_) => return Ok(None),
        _ if FileKind::from_path(path) == Some(FileKind::Prfcpme) => FileKind::Prfcpme,
        // The file is read again as what it turns out to be, which gives its notes.
        _ => {
            let legacy = &options.reading.legacy;
            let quietly = rdwr::ReadOptions { round_lengths: options.reading.round_lengths, ..legacy.quiet() };
            Document::parse(path, bytes, None, &quietly)?.kind()
        }
    };
    match kind {
        FileKind::Problem => Ok(None),
        FileKind::Prfcpme => parse_as(SitingFormat::Prfcpme, path, bytes, options, chosen).map(Some),
        other => Err(InputError::new(path, format!("this is a {other}: give PRFCPME or PROBLEM")).into()),
    }
}

pub(super) fn parse_as(
    format: SitingFormat,
    path: &Path,
    bytes: &[u8],
    options: &SitingOptions,
    chosen: &[Choice],
) -> Result<(NamedSitingProblem, bool)> {
    refuse_idle_options(format, options)?;
    let stated = if format == SitingFormat::Prfcpme || map_file(bytes).is_some() {
        bytes.into()
    } else {
        options.reading.legacy.modern_text(path, bytes)?
    };
    let bytes = &*stated;
    let text = || {
        Some(text::decode(bytes))
            .filter(|text| !text.trim().is_empty())
            .ok_or_else(|| Error::from(InputError::new(path, "the file is empty")))
    };
    let with_site_costs = |named| (named, true);
    let parsed = match format {
        SitingFormat::Prfcpme => {
            from_prfcpme(Document::parse(path, bytes, Some(FileKind::Prfcpme), &options.reading.legacy)?)
                .map(with_site_costs)
        }
        SitingFormat::Pmed => orlib::pmed(path, &text()?).map(with_site_costs),
        SitingFormat::Cap => orlib::cap(path, &text()?, options).map(with_site_costs),
        SitingFormat::UflLib => orlib::simple(path, &text()?).map(with_site_costs),
        SitingFormat::Matrix => matrix::parse(path, &text()?, &options.of_matrix(), chosen),
        SitingFormat::Pairs => pairs::parse(path, &text()?, options, chosen),
        SitingFormat::Points => points::parse(path, bytes, options, chosen),
        SitingFormat::Tsplib => tsplib::parse(path, &text()?, options),
    };
    let (named, has_site_costs) = parsed.map_err(|error| error.in_file(path))?;
    Ok((NamedSitingProblem { origin: format.name(), ..named }, has_site_costs))
}

fn from_prfcpme(document: Document<'_>) -> Result<NamedSitingProblem> {
    let (places, origin) = (document.scale().cost, SitingFormat::Prfcpme.name());
    let problem = SitingProblem::from_prfcpme(&document.into_location_problem()?);
    Ok(NamedSitingProblem { problem, places, origin, ..NamedSitingProblem::default() })
}
