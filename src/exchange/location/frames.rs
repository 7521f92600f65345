//! A location problem from what another program holds in memory: a matrix of numbers, points, or a network.

use std::path::Path;

use super::amounts::Amounts;
use super::formats::points;
use super::measured::{Terms, WEIGHT_PLACES};
use super::numbers::{COST_DIGITS, MOST_PLACES, NAME, Numbers, Unreachable, significant_places};
use super::options::SitingOptions;
use super::pose::{SitingInput, complete, pose, refuse_design_rules, refuse_idle_options};
use super::roles::{self, Role};
use crate::exchange::formats::SitingFormat;
use crate::exchange::network::parsed::Network;
use crate::gis::layers::Content;
use crate::message::{Note, Setting, message};
use crate::model::{Decimal, Labels, NamedSitingProblem, PLAUSIBLE_PLACES, Parameter, SitingProblem, rounded_demand};
use crate::support::keyword::Keyword;
use crate::support::wording::sample;
use crate::table::fields::Choice;
use crate::table::frame::Frame;
use crate::table::rounding;
use crate::{Error, InputError, Result};

/// Weights keep this many digits of their largest.
const WEIGHT_DIGITS: u32 = 6;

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

    let mut notes = Vec::from_iter(note_on_odd_sites(&sites).map(Note::from));
    let places = significant_places(largest(&weights), WEIGHT_DIGITS, WEIGHT_PLACES);
    if weights.iter().any(|weight| weight.places() > places.max(PLAUSIBLE_PLACES)) {
        weights.iter_mut().for_each(|weight| *weight = rounded_demand(*weight, places));
        notes.push(rounding::note("weights", places).into());
    }
    let cost_of = |site: usize| site_costs.as_ref().map(|costs| costs[site]).or(options.fixed_cost);
    let mut terms = Terms { weights, site_costs: (0..sites.len()).map(cost_of).collect(), notes };
    let cell_name = |at: usize| format!("row {}, column {}", clients[at / sites.len()], sites[at % sites.len()]);
    let no_way = Unreachable::new(&options.unreachable)?;
    let longest = cells.longest(&no_way, cell_name)?;
    let has_capacities = !capacities.is_empty() || options.parameters.values.capacity.is_some();
    let room = room(&terms, longest, has_capacities || !options.unreachable.is_empty());
    let places = cells.places(&no_way, (longest, room), options.decimals, &mut terms.notes, cell_name)?;
    let links = cells.into_amounts(&no_way, places);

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

/// In a file such columns would be no sites.
fn note_on_odd_sites(sites: &[String]) -> Option<String> {
    let (roles, _) = roles::of(sites, &[]).ok()?;
    let odd: Vec<&String> = sites.iter().zip(roles).filter(|(_, role)| *role != Role::Site).map(|it| it.0).collect();
    (!odd.is_empty()).then(|| format!("every column is a site, even {}: leave out any that is not", sample(odd)))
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
