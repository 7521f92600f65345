//! A location problem from what another program holds in memory: a matrix of numbers, points, or a network.

use std::path::Path;

use super::amounts::Amounts;
use super::formats::points;
use super::measured::{Terms, WEIGHT_PLACES};
use super::numbers::{COST_DIGITS, MOST_PLACES, NAME, Numbers, Unreachable, significant_places};
use super::options::{ANY_MISSING, MatrixOptions, SitingOptions};
use super::pose::{SitingInput, complete, pose, refuse_design_rules, refuse_idle_options};
use super::read::parse_as;
use super::roles::{self, Role};
use super::signs::{self, Cells};
use crate::exchange::formats::SitingFormat;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::exchange::recognise::{FileType, Wanted, recognise};
use crate::gis::layers::Content;
use crate::message::{Note, Setting, message};
use crate::model::{
    Cost, Decimal, Labels, NamedSitingProblem, PLAUSIBLE_PLACES, Parameter, SitingProblem, rounded_demand,
};
use crate::support::keyword::Keyword;
use crate::support::wording::sample;
use crate::table::fields::Choice;
use crate::table::frame::Frame;
use crate::table::rounding;
use crate::{Error, InputError, Result};

/// Weights keep this many digits of their largest.
const WEIGHT_DIGITS: u32 = 6;
const TABLE: &str = "table";

pub(crate) struct Array {
    pub(crate) clients: Vec<String>,
    pub(crate) sites: Vec<String>,
    /// A row for each client.
    pub(crate) cells: Numbers,
    pub(crate) weights: Option<Numbers>,
    pub(crate) site_costs: Option<Numbers>,
    pub(crate) capacities: Option<Numbers>,
}

pub(crate) fn read_network(network: Network, options: &SitingOptions) -> Result<SitingInput> {
    refuse_design_rules(options)?;
    pose(network, options).map(SitingInput::Network)
}

pub(crate) fn read_points(frame: &Frame, options: &SitingOptions) -> Result<SitingInput> {
    refuse_design_rules(options).and(refuse_idle_options(SitingFormat::Points, options))?;
    let chosen = Choice::all(&options.reading.columns)?;
    let mut reading = options.reading.map_reading(&chosen);
    let layer = frame.layer(Content::Points, &mut reading)?;
    let (named, has_site_costs) = points::of_layers(&frame.name, vec![layer], reading, options)?;
    Choice::confirm(&chosen)?;
    complete(
        &frame.name,
        (NamedSitingProblem { origin: SitingFormat::Points.name(), ..named }, has_site_costs),
        options,
    )
}

/// What the text of a frame is, if it is points or a list of pairs.
pub(crate) fn kind_of_table(
    text: &str,
    stated: Option<SitingFormat>,
    options: &ReadOptions,
) -> Result<Option<SitingFormat>> {
    let wanted = Wanted::Siting { has_node_table: false, has_site_costs: true, has_labels: false };
    let found = match stated {
        None => recognise(Path::new(TABLE), text.as_bytes(), wanted, &Choice::all(&options.columns)?)?,
        Some(format) => FileType::Siting(format),
    };
    Ok(match found {
        FileType::Siting(format @ (SitingFormat::Pairs | SitingFormat::Points)) => Some(format),
        _ => None,
    })
}

pub(crate) fn read_table(text: &str, format: SitingFormat, options: &SitingOptions) -> Result<SitingInput> {
    refuse_design_rules(options)?;
    let (path, chosen) = (Path::new(TABLE), Choice::all(&options.reading.columns)?);
    let parsed = parse_as(format, path, text.as_bytes(), options, &chosen)?;
    Choice::confirm(&chosen)?;
    complete(path, parsed, options)
}

pub(crate) fn read_array(array: Array, options: &SitingOptions) -> Result<SitingInput> {
    refuse_design_rules(options).and(refuse_idle_options(SitingFormat::Matrix, options))?;
    let Array { clients, sites, cells, weights, site_costs, capacities } = array;
    SitingProblem::admit_size(clients.len() as u64, sites.len() as u64)?;
    if clients.is_empty() || sites.is_empty() || cells.len() != clients.len() * sites.len() {
        return Err(InputError::new(Path::new(NAME), "it needs at least one row and one column, all filled").into());
    }
    if site_costs.is_some() && options.fixed_cost.is_some() {
        return Err(Error::invalid(Setting::SITE_COSTS, message!["it cannot be used with ", Setting::FIXED_COST]));
    }
    let list =
        |numbers: Option<Numbers>, setting, noun, names| numbers.map(|it| it.listed(setting, noun, names)).transpose();
    let mut weights =
        list(weights, Setting::WEIGHTS, "client", &clients)?.unwrap_or_else(|| vec![1.into(); clients.len()]);
    let site_costs = list(site_costs, Setting::SITE_COSTS, "site", &sites)?;
    let capacities = list(capacities, Parameter::Capacity.setting(), "site", &sites)?.unwrap_or_default();

    let MatrixOptions { is_stated, unreachable, .. } = options.of_matrix();
    let mut notes = Vec::from_iter(note_on_odd_sites(&sites, is_stated)?);
    let places = significant_places(largest(&weights), WEIGHT_DIGITS, WEIGHT_PLACES);
    if weights.iter().any(|weight| weight.places() > places.max(PLAUSIBLE_PLACES)) {
        weights.iter_mut().for_each(|weight| *weight = rounded_demand(*weight, places));
        notes.push(rounding::note("weights", places).into());
    }
    let cost_of = |site: usize| site_costs.as_ref().map(|costs| costs[site]).or(options.fixed_cost);
    let mut terms = Terms { weights, site_costs: (0..sites.len()).map(cost_of).collect(), notes };
    let cell_name = |at: usize| format!("row {}, column {}", clients[at / sites.len()], sites[at % sites.len()]);
    let (gaps, no_way) = cells.gaps(Unreachable::new(&options.unreachable)?, sites.len());
    let longest = cells.longest(&no_way, cell_name)?;
    let has_capacities = !capacities.is_empty() || options.parameters.values.capacity.is_some();
    let room = room(&terms, longest, has_capacities || !options.unreachable.is_empty());
    let places = cells.places(&no_way, (longest, room), options.decimals, &mut terms.notes, cell_name)?;
    let mut links = cells.into_amounts(&no_way, places);
    // An array's labels are its positions.
    let is_named = |names: &&[String]| !(0..).zip(*names).all(|(at, name)| name.parse() == Ok(at));
    let names = [&clients[..], &sites[..]].map(|names| Some(names).filter(is_named));
    let may_lack_ways = !unreachable.is_empty();
    let cells = Cells { costs: &mut links.units, width: sites.len(), names, is_stated, may_lack_ways };
    terms.notes.extend(signs::settle(Path::new(NAME), cells, false)?);
    if let Some((at, text)) = gaps.into_iter().find(|&(at, _)| links.units[at] == Cost::NO_ARC) {
        let cause = message!["{text} is no distance; if there is no way, add ", Setting::UNREACHABLE.word(ANY_MISSING)];
        return Err(InputError::new(Path::new(NAME), cause).field(cell_name(at)).into());
    }

    // Site costs come after the weights, whose decimals they can then have at no expense to the cells.
    terms.site_costs.fill(None);
    let (mut named, _) = terms.with_links(links, None)?;
    if let Some(costs) = &site_costs {
        set_site_costs(&mut named, costs, room)?;
    }
    let named = NamedSitingProblem {
        clients: Labels::new(clients),
        sites: Labels::new(sites),
        capacities: capacities.into_iter().map(Some).collect(),
        origin: SitingFormat::Matrix.name(),
        ..named
    };
    complete(Path::new(NAME), (named, site_costs.is_some()), options)
}

/// In a file such columns would be no sites, so here they are only if the user says that it is a matrix.
fn note_on_odd_sites(sites: &[String], is_stated: bool) -> Result<Option<Note>> {
    let roles = roles::of(sites, &[]).map(|(roles, _)| roles).unwrap_or_default();
    let odd: Vec<&String> = sites.iter().zip(roles).filter(|(_, role)| *role != Role::Site).map(|it| it.0).collect();
    if is_stated || odd.is_empty() {
        return Ok((!odd.is_empty()).then(|| format!("every column is a site, even {}", sample(odd)).into()));
    }
    let cause = message![
        "these are ids, coordinates or weights, and no sites: ",
        sample(odd),
        "; leave them out, or pass ",
        Setting::FROM.word("matrix"),
        " if they are sites"
    ];
    Err(InputError::new(Path::new(NAME), cause).into())
}

fn largest<'a>(values: impl IntoIterator<Item = &'a Decimal>) -> f64 {
    values.into_iter().map(|value| value.to_f64()).fold(0.0, f64::max)
}

/// The most decimals that the solver has room for. It adds up a multiplier for each client, which may come to a
/// site's cost, and to the whole cost if a client `may_be_left_out` by capacities or missing links.
fn room(terms: &Terms, longest: f64, may_be_left_out: bool) -> u32 {
    let dearest = terms.dearest(longest);
    let multiplier = if may_be_left_out { dearest } else { largest(terms.site_costs.iter().flatten()) };
    terms.places_for(dearest + (terms.weights.len() + 1) as f64 * multiplier, MOST_PLACES)
}

fn set_site_costs(named: &mut NamedSitingProblem, costs: &[Decimal], room: u32) -> Result<()> {
    let places = significant_places(largest(costs), COST_DIGITS, PLAUSIBLE_PLACES).min(room + named.weight_places);
    named.add_notes(costs.iter().any(|cost| cost.places() > places).then(|| rounding::note("site_costs", places)));
    let mut amounts = Amounts::default();
    costs.iter().try_for_each(|cost| amounts.push(Some(cost.rounded(places))))?;
    named.set_site_costs(amounts)
}
