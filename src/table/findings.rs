//! What the rows or features of an input say of the whole, and the notes on reading them.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;

use super::cells::{Cells, NodeFacts};
use super::fields::Field;
use super::rounding::Noise;
use crate::Result;
use crate::message::Note;
use crate::model::{Decimal, Overrides, Parameter, Size};
use crate::support::wording::quoted;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) notes: Vec<Note>,
    pub(crate) noise: Noise,
    pub(crate) sizes: Vec<Size>,
    pub(crate) parameters: BTreeMap<Parameter, Decimal>,
    /// The roles that have no effect.
    pub(crate) other_roles: BTreeSet<CompactString>,
}

impl Findings {
    pub(crate) fn note(&mut self, note: impl Into<Note>) {
        self.notes.push(note.into());
    }

    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.notes.extend(notes.into_iter().map(Into::into));
    }

    /// Adds what a row or feature says of the whole network.
    pub(crate) fn add(&mut self, facts: NodeFacts, cells: &impl Cells) -> Result<()> {
        self.noise.watch(Field::Demand, facts.demand, cells);
        self.noise.watch(Field::SiteCost, facts.site_cost, cells);
        self.other_roles.extend(facts.has_other_role.then(|| cells.text(Field::Role).into()));
        let sizes = cells.text(Field::Sizes).split_whitespace().map(|size| {
            size.parse::<Size>()
                .map_err(|_| cells.fault(Field::Sizes, format!("{} is not CAPACITY:COST", quoted(size))))
        });
        for size in sizes.collect::<Result<Vec<_>>>()? {
            self.sizes.extend((!self.sizes.contains(&size)).then_some(size));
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
