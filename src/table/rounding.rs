//! Which columns hold numbers that a program computed, and the notes on rounding them.

use super::cells::Cells;
use super::fields::Field;
use crate::model::{Decimal, Magnitudes, PLAUSIBLE_PLACES, Places};
use crate::support::wording::quoted;

const FIELDS: [(Field, &str); 3] =
    [(Field::Length, "length"), (Field::Demand, "demand"), (Field::SiteCost, "site_cost")];

/// For the lengths, the demands and the site costs.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Noise {
    headings: [Option<String>; 3],
    may_round: [bool; 3],
    pub(crate) has_rounded: bool,
}

impl Noise {
    /// Remembers the column of a value with very many decimals.
    pub(crate) fn watch(&mut self, field: Field, value: Option<Decimal>, cells: &impl Cells) {
        if value.is_some_and(|value| value.places() > PLAUSIBLE_PLACES) {
            self.name(field, cells.heading(field));
        }
    }

    pub(crate) fn name(&mut self, field: Field, heading: &str) {
        if let Some(column) = FIELDS.iter().position(|known| known.0 == field) {
            self.headings[column].get_or_insert_with(|| heading.to_owned());
        }
    }

    pub(crate) fn demand_heading(&self) -> &str {
        self.headings[1].as_deref().unwrap_or(FIELDS[1].1)
    }

    /// Allows the rounding of the columns that have implausibly many `places`.
    pub(crate) fn settle(&mut self, places: Places, lengths_are_set: bool) {
        self.may_round = places.map(|places| places > PLAUSIBLE_PLACES);
        self.may_round[0] &= !lengths_are_set;
    }

    /// Fewer places, with a note for each column that loses any; `None` if none need go.
    pub(crate) fn fit(
        &mut self,
        places: Places,
        magnitudes: impl FnOnce() -> Magnitudes,
    ) -> Option<(Places, Vec<String>)> {
        let fewer = self.may_round.contains(&true).then(|| magnitudes().fitting(places, self.may_round))?;
        let note = |column: usize| note(self.headings[column].as_deref().unwrap_or(FIELDS[column].1), fewer[column]);
        let notes: Vec<String> = (0..FIELDS.len()).filter(|&column| fewer[column] < places[column]).map(note).collect();
        self.has_rounded |= !notes.is_empty();
        (!notes.is_empty()).then_some((fewer, notes))
    }
}

pub(crate) fn note(heading: &str, places: u32) -> String {
    format!("{} has more decimals than costs can be kept exactly with, so it is rounded to {places}", quoted(heading))
}
