//! A location problem from what another program holds in memory: a matrix of numbers, points, or a network.

use std::path::Path;

use rayon::prelude::*;

use super::matrix::ANY_MISSING;
use super::measured::{Terms, WEIGHT_PLACES};
use super::roles::{self, Role};
use super::{Amounts, SitingInput, SitingOptions, complete, points, pose, refuse_design_rules, refuse_idle_options};
use crate::exchange::fields::Choice;
use crate::exchange::frames::Frame;
use crate::exchange::layers::{Content, Reading};
use crate::exchange::{Network, SitingFormat, rounding};
use crate::keyword::Keyword;
use crate::model::{Cost, Decimal, Labels, NamedSitingProblem, PLAUSIBLE_PLACES, SitingProblem, rounded_demand};
use crate::wording::{quoted, sample};
use crate::{Error, InputError, Result};

const NAME: &str = "matrix";
/// Floats keep this many digits of their largest, where the usual decimals would leave fewer.
const COST_DIGITS: u32 = 12;
const WEIGHT_DIGITS: u32 = 6;
/// A cell that comes to fewer units than this is spoilt by rounding.
const FEWEST_UNITS: f64 = 1000.0;
/// Below this a cell fits, and cannot be taken for "no arc".
const MOST_UNITS: f64 = (1_u64 << 62) as f64;

pub(crate) enum Numbers {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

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
    let mut reading = Reading::new(&options.reading, &chosen);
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
        return Err(Error::invalid("--site-costs", "it cannot be used with --fixed-cost"));
    }
    let list = |numbers: Option<Numbers>, flag, noun, names| numbers.map(|it| it.listed(flag, noun, names)).transpose();
    let mut weights = list(weights, "--weights", "client", &clients)?.unwrap_or_else(|| vec![1.into(); clients.len()]);
    let site_costs = list(site_costs, "--site-costs", "site", &sites)?;
    let capacities = list(capacities, "--capacity", "site", &sites)?.unwrap_or_default();

    let mut notes = Vec::from_iter(note_on_odd_sites(&sites));
    let places = significant_places(largest(&weights), WEIGHT_DIGITS, WEIGHT_PLACES);
    if weights.iter().any(|weight| weight.places() > places.max(PLAUSIBLE_PLACES)) {
        weights.iter_mut().for_each(|weight| *weight = rounded_demand(*weight, places));
        notes.push(rounding::note("weights", places));
    }
    let site_costs =
        site_costs.map_or_else(|| vec![options.fixed_cost; sites.len()], |costs| costs.into_iter().map(Some).collect());
    let mut terms = Terms { weights, site_costs, notes };
    let cell_name = |at: usize| format!("row {}, column {}", clients[at / sites.len()], sites[at % sites.len()]);
    let (links, longest) = cells.into_amounts(&mut terms, options, cell_name)?;
    round_site_costs(&mut terms, longest);

    let (named, has_site_costs) = terms.with_links(links, None)?;
    let named = NamedSitingProblem {
        clients: Labels::new(clients),
        sites: Labels::new(sites),
        capacities: capacities.into_iter().map(Some).collect(),
        origin: SitingFormat::Matrix.name(),
        ..named
    };
    complete(Path::new(NAME), (named, has_site_costs), options)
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

/// The decimals that leave `largest` so many `digits`, and no fewer than `least`.
fn significant_places(largest: f64, digits: u32, least: u32) -> u32 {
    (f64::from(digits) - 1.0 - libm::log10(largest).floor()).clamp(least.into(), 18.0) as u32
}

fn round_site_costs(terms: &mut Terms, longest: f64) {
    let wanted = significant_places(largest(terms.site_costs.iter().flatten()), COST_DIGITS, PLAUSIBLE_PLACES);
    let places = terms.places(longest, wanted);
    if terms.site_costs.iter().flatten().any(|cost| cost.places() > places) {
        terms.site_costs.iter_mut().flatten().for_each(|cost| *cost = cost.rounded(places));
        terms.notes.push(rounding::note("site_costs", places));
    }
}

/// The cells that mean "no way".
struct Unreachable {
    is_any_missing: bool,
    values: Vec<f64>,
}

impl Unreachable {
    fn new(declared: &[String]) -> Result<Self> {
        let number = |cell: &String| {
            let cause = || format!("{} is neither a number nor {ANY_MISSING}", quoted(cell));
            cell.parse().map_err(|_| Error::invalid("--unreachable", cause()))
        };
        let values: Vec<f64> =
            declared.iter().filter(|cell| *cell != ANY_MISSING).map(number).collect::<Result<_>>()?;
        Ok(Self { is_any_missing: values.len() < declared.len(), values })
    }

    fn has(&self, cell: f64) -> bool {
        (self.is_any_missing && (cell.is_nan() || cell == f64::INFINITY))
            || self.values.iter().any(|&value| value == cell || (value.is_nan() && cell.is_nan()))
    }
}

impl Numbers {
    fn len(&self) -> usize {
        match self {
            Self::Whole(numbers) => numbers.len(),
            Self::Real(numbers) => numbers.len(),
        }
    }

    fn float(&self, at: usize) -> f64 {
        match self {
            Self::Whole(numbers) => numbers[at] as f64,
            Self::Real(numbers) => numbers[at],
        }
    }

    fn text(&self, at: usize) -> String {
        match self {
            Self::Whole(numbers) => numbers[at].to_string(),
            Self::Real(numbers) => format!("{:?}", numbers[at]),
        }
    }

    /// An amount for each of `names`.
    fn listed(&self, flag: &str, noun: &str, names: &[String]) -> Result<Vec<Decimal>> {
        if self.len() != names.len() {
            return Err(Error::invalid(flag, format!("it has {} values for {} {noun}s", self.len(), names.len())));
        }
        let amount = |(at, name): (usize, &String)| {
            let text = self.text(at);
            Decimal::parse_long_amount(&text)
                .map_err(|cause| Error::invalid(flag, format!("for {noun} {name}, {}", cause.about(&text))))
        };
        names.iter().enumerate().map(amount).collect()
    }

    /// The cells in whole units, with as many decimals as they have or as fit, and the largest of them.
    fn into_amounts(
        self,
        terms: &mut Terms,
        options: &SitingOptions,
        cell_name: impl Fn(usize) -> String,
    ) -> Result<(Amounts, f64)> {
        let no_way = Unreachable::new(&options.unreachable)?;
        let ways = || (0..self.len()).into_par_iter().map(|at| (at, self.float(at))).filter(|it| !no_way.has(it.1));
        let fault = |at, cause: &str| {
            Err(InputError::new(Path::new(NAME), format!("{} {cause}", self.text(at))).field(cell_name(at)).into())
        };
        match ways().find_first(|(_, cell)| !(0.0..MOST_UNITS).contains(cell)) {
            Some((at, ..0.0)) => return fault(at, "is negative"),
            Some((at, cell)) if cell.is_finite() => {
                return fault(at, "is too large; if it means that there is no way, name it with --unreachable");
            }
            Some((at, _)) => return fault(at, "is no distance; if there is no way, add --unreachable missing"),
            None => {}
        }
        let longest = ways().map(|(_, cell)| cell).reduce(|| 0.0, f64::max);
        let mut places = 0;
        if matches!(self, Self::Real(_)) {
            let wanted = options.decimals.unwrap_or(significant_places(longest, COST_DIGITS, PLAUSIBLE_PLACES));
            let most = terms.places(longest, wanted);
            let is_inexact = |cell: f64, unit: f64| (cell * unit).round() / unit != cell;
            let holds_all = |unit: f64| !ways().any(|(_, cell)| is_inexact(cell, unit));
            let exact = (0..=most).find(|&places| holds_all(libm::exp10(places.into())));
            places = exact.unwrap_or(most);
            let unit = libm::exp10(places.into());
            let is_spoilt = |&(_, cell): &(usize, f64)| cell * unit < FEWEST_UNITS && is_inexact(cell, unit);
            if let Some((at, _)) = (places < wanted.min(3)).then(|| ways().find_first(is_spoilt)).flatten() {
                let advice = "name the cells that mean no way with --unreachable, or round with --decimals";
                return fault(at, &format!("cannot keep its decimals beside {longest:e}: {advice}"));
            }
            if exact.is_none() && options.decimals != Some(places) {
                terms.notes.push(rounding::note(NAME, places));
            }
        }
        let unit = libm::exp10(places.into());
        let cost = |cell: f64, units: i64| if no_way.has(cell) { Cost::NO_ARC } else { Cost(units) };
        // These reuse the allocation.
        let units = match self {
            Self::Whole(cells) => cells.into_iter().map(|cell| cost(cell as f64, cell)).collect(),
            Self::Real(cells) => cells.into_iter().map(|cell| cost(cell, (cell * unit).round() as i64)).collect(),
        };
        Ok((Amounts { units, places }, longest))
    }
}
