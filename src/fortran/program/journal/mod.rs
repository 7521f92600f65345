//! What a run keeps besides its memory: its rows, its notes, and where each READ has put its values.

mod rows;
mod visits;

use std::collections::BTreeSet;

pub use self::rows::{Column, LITERALS, Rows, Table};
pub use self::visits::{Element, Trace, Visit};
use super::code::{Code, VariableId};
use super::source::Origin;
use super::storage::View;
use crate::InputError;
use crate::fortran::Audit;
use crate::message::{Message, message};

/// Of each kind. The rest are only counted.
const MAX_NOTES: usize = 10;

pub enum Remark {
    OnProgram(Origin, Message),
    OnData(InputError),
}

/// A variable as it was when it was last read into.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub view: View,
    /// Where the furthest value ends that has been read into it there.
    pub end: u32,
}

#[derive(Default)]
pub struct Journal {
    pub rows: Option<Rows>,
    pub trace: Option<Trace>,
    /// Whether the user could have asked for rows, and has not.
    pub may_advise_rows: bool,
    pub remarks: Vec<Remark>,
    said: BTreeSet<String>,
    pub sightings: Vec<Option<Box<Sighting>>>,
    /// The storage that a variable had when it was last deallocated, if values had been read into that.
    pub retired: Vec<Option<Box<View>>>,
    /// The names that a READ has put a second value in.
    pub replaced: Vec<String>,
    pub is_replaced: Vec<bool>,
    is_unset: Vec<bool>,
    pub unset_count: usize,
    /// By READ statement.
    pub has_read: Vec<bool>,
    pub failures: Vec<usize>,
    pub has_overflowed: bool,
    has_passed_write: bool,
    pub internal_audit: Audit,
}

impl Journal {
    pub fn new(code: &Code, keeps_rows: bool) -> Self {
        let (variables, reads) = (code.variables.len(), code.reads.len());
        Self {
            rows: keeps_rows.then(|| Rows::new(code)),
            sightings: vec![None; variables],
            retired: vec![None; variables],
            is_replaced: vec![false; variables],
            is_unset: vec![false; variables],
            has_read: vec![false; reads],
            failures: vec![0; reads],
            ..Self::default()
        }
    }

    pub fn remark(&mut self, origin: Origin, note: Message) {
        self.remarks.push(Remark::OnProgram(origin, note));
    }

    pub fn remark_once(&mut self, origin: Origin, note: Message) {
        if self.said.len() < 10 * MAX_NOTES && self.said.insert(note.to_string()) {
            self.remark(origin, note);
        }
    }

    pub fn remark_on_data(&mut self, note: InputError) {
        self.remarks.push(Remark::OnData(note));
    }

    pub fn remark_on_write(&mut self, origin: Origin, cause: Message) {
        if !std::mem::replace(&mut self.has_passed_write, true) {
            self.remark(origin, message!["this WRITE is passed over, as is any other that cannot be run: ", cause]);
        }
    }

    #[inline]
    pub fn is_first_unset(&mut self, variable: VariableId) -> bool {
        self.is_unset.get_mut(variable as usize).is_some_and(|is_unset| !std::mem::replace(is_unset, true))
    }

    pub fn remark_unset(&mut self, origin: Origin, note: String) {
        self.unset_count += 1;
        if self.unset_count <= MAX_NOTES {
            self.remark(origin, note.into());
        }
    }

    /// How many variables were used before they had a value, and have no note of their own.
    pub fn more_unset(&self) -> usize {
        self.unset_count.saturating_sub(MAX_NOTES)
    }

    pub fn is_first_failure(&mut self, read: usize) -> bool {
        self.failures[read] += 1;
        self.failures[read] == 1
    }

    pub fn see(&mut self, variable: VariableId, view: View, end: u32) {
        let sighting = self.sightings[variable as usize].get_or_insert_with(|| Sighting { view, end }.into());
        sighting.end = if sighting.view.first.address == view.first.address { end.max(sighting.end) } else { end };
        sighting.view = view;
    }

    pub fn replace(&mut self, variable: VariableId, name: &str) {
        if !std::mem::replace(&mut self.is_replaced[variable as usize], true)
            && self.replaced.iter().all(|known| known != name)
        {
            self.replaced.push(name.into());
        }
    }

    /// Gives the address of the storage that the variable has kept until now, or 0.
    pub fn retire(&mut self, variable: VariableId, view: View) -> u32 {
        self.retired[variable as usize].replace(view.into()).map_or(0, |earlier| earlier.first.address)
    }
}
