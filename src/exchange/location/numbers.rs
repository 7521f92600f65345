//! An array of a program's integers or floats, as exact decimals.

use std::cmp::Ordering;
use std::path::Path;

use rayon::prelude::*;

use super::amounts::Amounts;
use super::options::ANY_MISSING;
use crate::message::{Message, Note, Setting, message};
use crate::model::{Cost, Decimal, PLAUSIBLE_PLACES};
use crate::support::wording::quoted;
use crate::table::rounding;
use crate::{Error, InputError, Result};

pub(super) const NAME: &str = "matrix";
/// Floats keep this many digits of their largest, where the usual decimals would leave fewer.
pub(super) const COST_DIGITS: u32 = 12;
pub(super) const MOST_PLACES: u32 = 18;
/// A cell that comes to fewer units than this is spoilt by rounding, which must not befall most of them.
const FEWEST_UNITS: f64 = 1000.0;
/// Below this a cell fits, and cannot be taken for "no arc".
const MOST_UNITS: f64 = (1_u64 << 62) as f64;

pub(crate) enum Numbers {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

/// The decimals that leave `largest` so many `digits`, and no fewer than `least`.
pub(super) fn significant_places(largest: f64, digits: u32, least: u32) -> u32 {
    (f64::from(digits) - 1.0 - libm::log10(largest).floor()).clamp(least.into(), MOST_PLACES.into()) as u32
}

/// The cells that mean "no way".
pub(super) struct Unreachable {
    is_any_missing: bool,
    values: Vec<f64>,
}

impl Unreachable {
    pub(super) fn new(declared: &[String]) -> Result<Self> {
        let number = |cell: &String| {
            let cause = || format!("{} is neither a number nor {ANY_MISSING}", quoted(cell));
            cell.parse().map_err(|_| Error::invalid(Setting::UNREACHABLE, cause()))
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
    pub(super) fn len(&self) -> usize {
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
    pub(super) fn listed(&self, setting: Setting, noun: &str, names: &[String]) -> Result<Vec<Decimal>> {
        if self.len() != names.len() {
            return Err(Error::invalid(setting, format!("it has {} values for {} {noun}s", self.len(), names.len())));
        }
        let amount = |(at, name): (usize, &String)| {
            let text = self.text(at);
            Decimal::parse_long_amount(&text)
                .map_err(|cause| Error::invalid(setting, format!("for {noun} {name}, {}", cause.about(&text))))
        };
        names.iter().enumerate().map(amount).collect()
    }

    /// The cells that are distances, each with its position.
    fn ways<'a>(&'a self, no_way: &'a Unreachable) -> impl ParallelIterator<Item = (usize, f64)> + 'a {
        (0..self.len()).into_par_iter().map(|at| (at, self.float(at))).filter(|&(_, cell)| !no_way.has(cell))
    }

    fn fault(&self, at: usize, name: String, cause: Message) -> Error {
        InputError::new(Path::new(NAME), message![self.text(at), " ", cause]).field(name).into()
    }

    /// The first NaN or infinity that is not declared below the diagonal, on it and above it, in order and each with its
    /// text; and `no_way` with all of those. They are errors unless a triangle is completed.
    pub(super) fn gaps(&self, no_way: Unreachable, width: usize) -> (Vec<(usize, String)>, Unreachable) {
        let first_in = |part| {
            let is_gap = |&(at, cell): &(usize, f64)| !cell.is_finite() && (at % width).cmp(&(at / width)) == part;
            self.ways(&no_way).find_first(is_gap).map(|(at, _)| (at, self.text(at)))
        };
        let has_any = matches!(self, Self::Real(_)) && self.ways(&no_way).any(|(_, cell)| !cell.is_finite());
        let parts = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().filter(|_| has_any);
        let mut gaps: Vec<_> = parts.filter_map(first_in).collect();
        gaps.sort();
        (gaps, Unreachable { is_any_missing: true, ..no_way })
    }

    /// Refuses the first cell that is no distance.
    pub(super) fn longest(&self, no_way: &Unreachable, cell_name: impl Fn(usize) -> String) -> Result<f64> {
        let Some((at, cell)) = self.ways(no_way).find_first(|(_, cell)| !(0.0..MOST_UNITS).contains(cell)) else {
            return Ok(self.ways(no_way).map(|(_, cell)| cell).reduce(|| 0.0, f64::max));
        };
        let cause = match cell {
            ..0.0 => "is negative".into(),
            _ => message!["is too large; if it means that there is no way, name it with ", Setting::UNREACHABLE],
        };
        Err(self.fault(at, cell_name(at), cause))
    }

    /// As many decimals as the cells have, or else as the user wants or as are of use, and no more than `room`.
    pub(super) fn places(
        &self,
        no_way: &Unreachable,
        (longest, room): (f64, u32),
        decimals: Option<u32>,
        notes: &mut Vec<Note>,
        cell_name: impl Fn(usize) -> String,
    ) -> Result<u32> {
        let most = decimals.unwrap_or(significant_places(longest, COST_DIGITS, PLAUSIBLE_PLACES)).min(room);
        let is_inexact = |cell: f64, unit: f64| (cell * unit).round() / unit != cell;
        let holds_all = |unit: f64| !self.ways(no_way).any(|(_, cell)| is_inexact(cell, unit));
        if let Some(exact) = (0..=most).find(|&places| holds_all(libm::exp10(places.into()))) {
            return Ok(exact);
        }
        if decimals == Some(most) {
            return Ok(most);
        }
        let unit = libm::exp10(most.into());
        let rounded = || self.ways(no_way).filter(|&(_, cell)| is_inexact(cell, unit));
        let is_spoilt = |&(_, cell): &(usize, f64)| cell * unit < FEWEST_UNITS;
        let majority: i64 = rounded().map(|cell| if is_spoilt(&cell) { 1 } else { -1 }).sum();
        if majority > 0
            && let Some((at, _)) = rounded().find_first(is_spoilt)
        {
            let cause = message![
                "cannot keep its decimals, where the largest cell is {longest:e}: ",
                "change the unit, name any cell that means no way with ",
                Setting::UNREACHABLE,
                ", or round with ",
                Setting::DECIMALS
            ];
            return Err(self.fault(at, cell_name(at), cause));
        }
        notes.push(rounding::note(NAME, most).into());
        Ok(most)
    }

    pub(super) fn into_amounts(self, no_way: &Unreachable, places: u32) -> Amounts {
        let unit = libm::exp10(places.into());
        let cost = |cell: f64, units: i64| if no_way.has(cell) { Cost::NO_ARC } else { Cost(units) };
        // These reuse the allocation.
        let units = match self {
            Self::Whole(cells) => cells.into_iter().map(|cell| cost(cell as f64, cell)).collect(),
            Self::Real(cells) => cells.into_iter().map(|cell| cost(cell, (cell * unit).round() as i64)).collect(),
        };
        Amounts { units, places }
    }
}
