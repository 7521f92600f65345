//! One row of a new deck, and the value that is due from it.

use rustc_hash::FxHashMap;

use super::Script;
use crate::fortran::format::Type;
use crate::fortran::format::punch::{Member, Wanted};
use crate::fortran::program::code::{Code, Leaf};
use crate::message::{Message, Setting, message};
use crate::support::wording::counted;
use crate::{Error, InputError};

#[derive(Default)]
pub struct Row {
    pub read: usize,
    /// Its place among its statement's, from 1, if the user has given it.
    pub(super) number: Option<usize>,
    pub(super) record: Option<usize>,
    /// The old deck's, whose records it starts from.
    pub visit: Option<usize>,
    /// By column. A READ from a CHARACTER variable has `None` for a value that is to stay.
    pub(super) values: Vec<Vec<Option<Wanted>>>,
    /// For the literals of the FORMAT.
    pub title: Option<String>,
    pub is_internal: bool,
    /// Whether its records are there already, as an earlier READ has left them.
    pub is_read_again: bool,
    /// The first element of an internal READ that is to change.
    pub changed: String,
    pub(super) is_as_before: bool,
    pub(super) may_fail: bool,
    /// Whether its texts are whatever the records now hold.
    pub(super) follows_text: bool,
    pub(super) taken: Vec<usize>,
    /// The old values by their columns and subscripts, where settings may change how many are read.
    pub(super) elements: Option<FxHashMap<(usize, String), Vec<usize>>>,
}

/// Why a value is not given.
pub enum Lack {
    /// The READ meets the end of the file.
    End,
    Refusal(Message),
}

impl Row {
    pub fn take_column(&mut self, column: usize) -> Vec<Wanted> {
        self.values.get_mut(column).map(std::mem::take).into_iter().flatten().flatten().collect()
    }
}

impl Script {
    /// `None` is whatever the record holds.
    pub fn next_value(
        &mut self,
        row: &mut Row,
        leaf: Leaf,
        name: &str,
        subscripts: impl Fn() -> String,
    ) -> Result<Option<Wanted>, Lack> {
        row.taken.resize(row.taken.len().max(leaf.column + 1), 0);
        let (taken, is_first) = (row.taken[leaf.column], row.taken.iter().all(|&taken| taken == 0));
        row.taken[leaf.column] += 1;
        let index = match &mut row.elements {
            Some(elements) => elements.get_mut(&(leaf.column, subscripts())).and_then(Vec::pop),
            None => Some(taken),
        };
        let old = index.and_then(|index| row.values.get_mut(leaf.column)?.get_mut(index)).map(Option::take);
        let label = || name.to_uppercase() + &subscripts();
        let is_own =
            |setting: &&mut super::Assigned| setting.name().eq_ignore_ascii_case(name) && setting.label == label();
        let is_added = self.is_by_settings && row.visit.is_none() && !row.is_internal;
        let wanted = match (self.settings.iter_mut().find(is_own), old) {
            // A loop that ends with the file must not go on for ever.
            (Some(setting), _) if !(is_added && is_first && (!setting.is_new || row.may_fail && setting.uses > 0)) => {
                setting.uses += 1;
                let is_text = |old: &Option<Wanted>| old.as_ref().is_some_and(Wanted::is_text);
                let was_text =
                    index.is_some() && row.values.get(leaf.column).is_some_and(|all| all.iter().any(is_text));
                Some(Wanted::of_typed(&setting.text, leaf.kind.is_text() || was_text))
            }
            (_, Some(old)) => old.filter(|old| !(row.follows_text && old.is_text())),
            _ if row.is_internal => None,
            _ if row.may_fail
                && (!self.is_by_settings
                    || row.visit.is_some_and(|it| self.visits[it].has_failed)
                    || is_added && is_first) =>
            {
                return Err(Lack::End);
            }
            _ if self.is_by_settings => {
                let advice = Setting::SET.pair(label(), "VALUE");
                return Err(Lack::Refusal(message!["the program now reads it, and it has no value: add ", advice]));
            }
            _ => {
                let cause = format!("the row has {} of {name}, and the READ takes more", counted(taken, "value"));
                return Err(Lack::Refusal(cause.into()));
            }
        };
        if row.is_internal && wanted.is_some() && row.changed.is_empty() {
            row.changed = label();
        }
        Ok(wanted)
    }

    /// `find` gives the index of the member that a label names, and the place in it.
    pub fn apply_settings(&mut self, members: &mut [Member], find: impl Fn(&str) -> Option<(usize, u64)>) {
        for setting in &mut self.settings {
            let Some((index, place)) = find(&setting.label) else { continue };
            let (Member { kind, values, .. }, place) = (&mut members[index], place as usize);
            let is_text =
                matches!(kind, Some(Type::Character(_))) || kind.is_none() && values.iter().any(Wanted::is_text);
            values.resize(values.len().max(place + 1), Wanted::default());
            (values[place], setting.uses) = (Wanted::of_typed(&setting.text, is_text), setting.uses + 1);
        }
    }

    /// Names a value that cannot be written, with its row.
    pub fn refusal(&self, code: &Code, row: &Row, label: String, cause: Message) -> Error {
        let record = row.record.map(|record| format!(", at record {record}")).unwrap_or_default();
        let number = row.number.map_or("for".into(), |number| format!("in row {number} of"));
        let cause = message![cause, " ({number} ", statement(code, row.read), "{record})"];
        InputError { field: Some(label).filter(|label| !label.is_empty()), ..InputError::new(&self.source, cause) }
            .into()
    }
}

/// A READ statement, as a message names it.
pub fn statement(code: &Code, read: usize) -> String {
    let origin = code.reads[read].origin;
    let file = code.files[origin.file as usize].display();
    if code.is_made_up { "the table".into() } else { format!("the READ of {file}, line {}", origin.line) }
}
