//! Columns called `trench` or `capacity` that describe things in words, and so are no prices or limits.

use std::path::Path;

use super::cells::Cells;
use super::fields::{Field, is_among, plain_word};
use crate::support::wording::quoted;
use crate::{Error, Result};

/// Under any other heading, the user has asked for numbers.
const HEADINGS: &str = "trench trenchprice trenchcost capacity capacidade";

/// What the cells of such columns in one table have held so far.
#[derive(Default)]
pub(crate) struct Words {
    with_numbers: Vec<Field>,
    /// Each with its heading, and the error that its first word is if a number comes too.
    with_words: Vec<(Field, String, Error)>,
}

impl Words {
    /// Refuses a column that has both numbers and words.
    pub(crate) fn watch(&mut self, field: Field, cells: &impl Cells) -> Result<()> {
        let earlier = self.with_words.iter().position(|entry| entry.0 == field);
        match (cells.holds_words(field), earlier) {
            _ if matches!(cells.text(field), "" | "-") => {}
            (true, Some(_)) => {}
            (true, None) => {
                let (heading, Err(fault)) = (cells.heading(field), cells.amount(field)) else { return Ok(()) };
                if self.with_numbers.contains(&field) || !is_among(&plain_word(heading), HEADINGS) {
                    return Err(fault);
                }
                self.with_words.push((field, heading.to_owned(), fault));
            }
            (false, Some(at)) => return Err(self.with_words.remove(at).2),
            (false, None) => self.with_numbers.extend((!self.with_numbers.contains(&field)).then_some(field)),
        }
        Ok(())
    }

    pub(crate) fn notes(self, path: &Path) -> impl Iterator<Item = String> {
        let note = |heading| format!("{}: {heading} holds no numbers, so it is not used", path.display());
        self.with_words.into_iter().map(move |(_, heading, _)| note(quoted(&heading)))
    }
}
