//! What the rows or features of an input say of the whole, and the notes on reading them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use compact_str::CompactString;

use super::cells::{Cells, NodeFacts};
use super::fields::{Field, LOOK_ALIKES};
use super::rounding::Noise;
use super::words::Words;
use crate::Result;
use crate::message::{Message, Note, Setting, message};
use crate::model::{Decimal, Overrides, Parameter, Size};
use crate::support::wording::quoted;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) notes: Vec<Note>,
    pub(crate) noise: Noise,
    pub(crate) sizes: Vec<Size>,
    pub(crate) local_cables: Vec<Size>,
    pub(crate) interconnect_cables: Vec<Size>,
    /// The fields that a column has been noted to look like.
    hinted: Vec<Field>,
    pub(crate) parameters: BTreeMap<Parameter, Decimal>,
    /// The roles that have no effect.
    pub(crate) other_roles: BTreeSet<CompactString>,
    pub(crate) words: Words,
    pub(crate) sifting: Sifting,
    /// The notes on whatever may keep a saved design from fitting.
    pub(crate) corrections: Vec<Message>,
}

/// What became of the streets, by which their plausibility is judged.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Sifting {
    pub(crate) streets: usize,
    /// How many of those a filter left out.
    pub(crate) by_filters: usize,
    /// How many of the rest their tags ruled out.
    pub(crate) by_tags: usize,
    /// The share of the length that is in the largest piece, if only that is used.
    pub(crate) piece_share: Option<f64>,
    /// For a graph, how many of its edges are directed and have no like edge the other way.
    pub(crate) one_way: Option<usize>,
}

impl Sifting {
    pub(crate) fn count(&mut self, passes_filters: bool) {
        self.streets += 1;
        self.by_filters += usize::from(!passes_filters);
    }
}

impl Findings {
    pub(crate) fn note(&mut self, note: impl Into<Note>) {
        self.notes.push(note.into());
    }

    /// A note on a choice that changes the network, so that `check` can name it if a saved design does not fit.
    pub(crate) fn correct(&mut self, note: impl Into<Note>) {
        let note = note.into();
        self.corrections.push(note.message.clone());
        self.notes.extend((!self.notes.contains(&note)).then_some(note));
    }

    /// To be called after the last row or feature of each table or layer.
    pub(crate) fn end_table(&mut self, path: &Path) {
        let words = std::mem::take(&mut self.words);
        self.add_notes(words.notes(path));
    }

    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.notes.extend(notes.into_iter().map(Into::into));
    }

    /// Adds what a row or feature says of the whole network.
    pub(crate) fn add(&mut self, facts: NodeFacts, cells: &impl Cells) -> Result<()> {
        self.words.watch(Field::Capacity, cells)?;
        self.noise.watch(Field::Demand, facts.demand, cells);
        self.noise.watch(Field::SiteCost, facts.site_cost, cells);
        self.other_roles.extend(facts.has_other_role.then(|| cells.text(Field::Role).into()));
        add_sizes(&mut self.sizes, Field::Sizes, cells)?;
        add_sizes(&mut self.local_cables, Field::LocalCables, cells)?;
        add_sizes(&mut self.interconnect_cables, Field::InterconnectCables, cells)?;
        for ((field, _), role) in LOOK_ALIKES.into_iter().zip(["revenue", "centre_cost"]) {
            if !cells.text(field).is_empty() && !self.hinted.contains(&field) {
                let heading = cells.heading(field);
                self.hinted.push(field);
                self.note(message![quoted(heading), " counts only if you pass ", Setting::COLUMN.pair(role, heading)]);
            }
        }
        for parameter in Parameter::ALL {
            let field = Field::Parameter(parameter);
            let Some(value) = cells.amount(field)? else { continue };
            parameter.set(value, &mut Overrides::default()).map_err(|cause| cells.fault(field, cause))?;
            if let Some(other) = self.parameters.insert(parameter, value).filter(|&other| other != value) {
                let cause = format!("{value} here, but {other} earlier: it is one value for the whole network");
                return Err(cells.fault(field, cause));
            }
        }
        Ok(())
    }
}

/// Adds those of a cell such as `48:2000 144:4500` that are new.
fn add_sizes(sizes: &mut Vec<Size>, field: Field, cells: &impl Cells) -> Result<()> {
    for text in cells.text(field).split_whitespace() {
        let size = text.parse().map_err(|_| cells.fault(field, format!("{} is not CAPACITY:COST", quoted(text))))?;
        sizes.extend((!sizes.contains(&size)).then_some(size));
    }
    Ok(())
}
