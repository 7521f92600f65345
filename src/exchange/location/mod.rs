//! Location problems from OR-Library and UflLib files, distance matrices, lists of pairs, points and PRFCPME.

mod adjust;
mod amounts;
#[cfg(feature = "python")]
pub(crate) mod frames;
mod lists;
mod matrix;
mod measured;
#[cfg(feature = "python")]
pub(crate) mod numbers;
mod orlib;
pub(super) mod pairs;
mod points;
mod roles;
mod sheet;
mod tokens;
pub(super) mod tsplib;

use std::path::{Path, PathBuf};

pub use adjust::adjust_siting;
pub use matrix::MatrixLabels;
pub use points::Distances;

use super::fields::Choice;
use super::network::node_table_beside;
use super::read::parse_problem;
use super::recognise::{FileType, MapFile, Wanted, map_file, recognise, refuse_foreign, refuse_unread};
use super::tables::read_table;
use super::{GivenParameters, Network, ReadOptions, Sites, SitingFormat, layers, map, source, text};
use crate::message::Setting;
use crate::model::{
    Cost, Decimal, Matrix, NamedSitingProblem, Parameter, Problem, Rule, SitingProblem, admit_dense_size,
};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::{self, Document, FileKind};
use crate::{Error, InputError, Result, files};
use amounts::Amounts;
use matrix::MatrixOptions;

const WEIGHT_HEADINGS: &str =
    "weight weights demand demands population pop households homes customers peso demanda populacao";
const COST_HEADINGS: &str = "cost fixedcost sitecost openingcost cstloc custo custofixo";

/// How to read a location problem, and what to add to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SitingOptions {
    /// The format, if it is not to be recognised. That of a network goes in `reading`.
    pub format: Option<SitingFormat>,
    /// How to read a network. Its decimal mark also holds for matrices, and its legacy options for PRFCPME.
    pub reading: ReadOptions,
    /// A network's parameters. Any other input takes only NMED, the most sites that may open.
    pub parameters: GivenParameters,
    /// The cost of opening any site, in place of the file's.
    pub fixed_cost: Option<Decimal>,
    /// A file with each site's cost: numbers in order, or a row for each name.
    pub site_costs: Option<PathBuf>,
    /// A file with each client's weight, likewise.
    pub weights: Option<PathBuf>,
    /// The sites that must open. An entry is one name or number, or several with commas between them.
    pub required: Vec<String>,
    /// The sites that must stay closed, likewise.
    pub forbidden: Vec<String>,
    /// Which edges of a matrix hold names, if that is not to be recognised.
    pub labels: Option<MatrixLabels>,
    /// The cells of a matrix that mean "no way", such as `9999`, or `missing` for empty cells, NaN, NA and inf.
    pub unreachable: Vec<String>,
    /// Rounds the numbers of a matrix or a list to this many decimals.
    pub decimals: Option<u32>,
    /// How the distances between points are rounded. The default is `Exact`, and for TSPLIB what its file says.
    pub distances: Option<Distances>,
    /// Obeys the capacities of an OR-Library `cap` file, which are otherwise ignored.
    pub capacities: bool,
}

impl SitingOptions {
    fn of_matrix(&self) -> MatrixOptions {
        let (unreachable, decimal_mark) = (self.unreachable.clone(), self.reading.decimal_mark);
        MatrixOptions { unreachable, labels: self.labels, decimals: self.decimals, decimal_mark }
    }

    fn has_site_costs(&self) -> bool {
        self.fixed_cost.is_some() || self.site_costs.is_some()
    }
}

/// What [`read_siting`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "its variants are released, and there is only ever one")]
pub enum SitingInput {
    /// A location problem, with all the options applied.
    Costs(NamedSitingProblem),
    /// A network with its parameters set. [`siting_problem`](crate::thesis::lelrs::siting_problem) prices it, and
    /// [`adjust_siting`] then applies the other options.
    Network(Network),
}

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
    let mut input = read_keeping_points(path, options)?;
    if let SitingInput::Costs(named) = &mut input {
        measured::list_distances(&mut named.problem)?;
    }
    Ok(input)
}

/// As [`read_siting`], but many points in a plane get no matrix of distances, which the solver does not need.
pub(crate) fn read_keeping_points(path: &Path, options: &SitingOptions) -> Result<SitingInput> {
    let inputs = options.reading.inputs(path);
    files::read_standard_input_once(inputs.iter().chain(&options.weights).chain(&options.site_costs))?;
    refuse_design_rules(options)?;
    let (bytes, chosen) = (source::read(path)?, Choice::all(&options.reading.columns)?);
    let parsed = match parse_costs(path, &bytes, options, &chosen)? {
        Some(costs) => costs,
        None => match parse_problem(path, &bytes, &options.reading) {
            Err(error) if map::is_for_lack_of_streets(&error) => {
                parse_as(SitingFormat::Points, path, &bytes, options, &chosen)?
            }
            network => return pose(network?, options).map(SitingInput::Network),
        },
    };
    Choice::confirm(&chosen).map_err(|error| error.in_file(path))?;
    drop(bytes);
    complete(path, parsed, options)
}

fn refuse_design_rules(options: &SitingOptions) -> Result<()> {
    let (given, sizes) = (&options.parameters.values, &options.parameters.sizes);
    let is_foreign = |parameter: &Parameter| *parameter != Parameter::Capacity && parameter.given(given).is_some();
    let foreign = Parameter::of_rules().find(is_foreign).map(Parameter::setting);
    if let Some(flag) = foreign.or((!sizes.is_empty()).then_some(Setting::SIZE)) {
        return Err(Error::invalid(flag, "the location problem has no such rule: use `opnet design`"));
    }
    Ok(())
}

/// Applies the options to a problem that has been read, which may have site costs.
fn complete(
    path: &Path,
    (mut named, has_site_costs): (NamedSitingProblem, bool),
    options: &SitingOptions,
) -> Result<SitingInput> {
    set_limit(&mut named.problem, &options.parameters)?;
    if !has_site_costs && !options.has_site_costs() && named.problem.max_open.is_none() {
        let cause = "a distance matrix needs --fixed-cost or --nmed, or else every site is best opened";
        return Err(InputError::new(path, cause).into());
    }
    adjust_siting(&mut named, options).map(|()| SitingInput::Costs(named))
}

fn pose(mut network: Network, options: &SitingOptions) -> Result<Network> {
    if options.distances.is_some() {
        return Err(Error::invalid("--distances", "it is for points, and the input is a network"));
    }
    refuse_capacities(options)?;
    let mut given = options.parameters.clone();
    // The capacity goes to the location problem, which has sites whatever NMED is.
    given.values.capacity = None;
    network.set_parameters(&given)?;
    let unheeded = Problem { sites: Default::default(), ..network.problem.clone() }.rule_beyond(Rule::PLAIN);
    network.notes.extend(
        unheeded.map(|rule| format!("the network has {rule} of its own, which the location problem leaves out")),
    );
    let (problem, prices) = (&network.problem, network.problem.parameters);
    let mut demands = problem.demands.iter().filter(|demand| demand.0 > 0);
    if prices.local.variable == 0 && demands.next().is_some_and(|first| demands.any(|other| other != first)) {
        let advice = "--locfix 0 --locvar 1 weighs each distance by its demand";
        network.notes.push(format!(
            "LOCVAR is 0, so a large demand counts for no more than a small one on the way to its site; {advice}"
        ));
    }
    Ok(network)
}

fn refuse_capacities(options: &SitingOptions) -> Result<()> {
    let refusal = || {
        Error::invalid("--capacities", "it is for OR-Library's cap files; any other input's capacities always count")
    };
    if options.capacities { Err(refusal()) } else { Ok(()) }
}

/// Reads a square matrix of distances and nothing else, as the thesis's tables 4.1-4.4 take it, with its decimal places.
pub fn read_distances(path: &Path) -> Result<(Matrix<Cost>, u32)> {
    let (named, has_site_costs) =
        parse_as(SitingFormat::Matrix, path, &read_table(path)?, &SitingOptions::default(), &[])?;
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
        let mut workbook = layers::Workbook::open(path, bytes)?;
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
            let quietly =
                rdwr::ReadOptions { notify: None, round_lengths: options.reading.round_lengths, ..legacy.clone() };
            Document::parse(path, bytes, None, &quietly)?.kind()
        }
    };
    match kind {
        FileKind::Problem => Ok(None),
        FileKind::Prfcpme => parse_as(SitingFormat::Prfcpme, path, bytes, options, chosen).map(Some),
        other => Err(InputError::new(path, format!("this is a {other}: give PRFCPME or PROBLEM")).into()),
    }
}

fn parse_as(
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
            .ok_or_else(|| InputError::new(path, "the file is empty"))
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

fn refuse_idle_options(format: SitingFormat, options: &SitingOptions) -> Result<()> {
    if options.distances.is_some() && !matches!(format, SitingFormat::Points | SitingFormat::Tsplib) {
        return Err(Error::invalid("--distances", "it is for points, and this input states its distances"));
    }
    if format != SitingFormat::Cap {
        refuse_capacities(options)?;
    }
    if format != SitingFormat::Points {
        map::refuse_options(&options.reading)?;
        if options.reading.sites != Sites::Any {
            return Err(Error::invalid(
                "--sites",
                "it is for points and networks; --forbid closes the sites of any input",
            ));
        }
    }
    Ok(())
}

fn from_prfcpme(document: Document<'_>) -> Result<NamedSitingProblem> {
    let (places, origin) = (document.scale().cost, SitingFormat::Prfcpme.name());
    let problem = SitingProblem::from_prfcpme(&document.into_location_problem()?);
    Ok(NamedSitingProblem { problem, places, origin, ..NamedSitingProblem::default() })
}

/// The centre or the first of the thesis's prices, if any is given.
fn first_for_a_network(given: &GivenParameters) -> Option<Setting> {
    let mut prices = Parameter::of_thesis().filter(|price| price.is_money() && price.given(&given.values).is_some());
    given.centre.as_ref().map(|_| Setting::CENT).or_else(|| prices.next().map(Parameter::setting))
}

/// Applies NMED, and refuses the parameters that only a network has.
fn set_limit(problem: &mut SitingProblem, given: &GivenParameters) -> Result<()> {
    if let Some(setting) = first_for_a_network(given) {
        return Err(Error::invalid(setting, "it is for a network, and the input is not one"));
    }
    if given.values.max_concentrators == Some(0) {
        return Err(Error::invalid("--nmed", "expected a whole number from 1"));
    }
    problem.max_open = given.values.max_concentrators.or(problem.max_open);
    Ok(())
}
