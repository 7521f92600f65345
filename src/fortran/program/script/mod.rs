//! What a program's READ statements take their values from while they make a deck, and the old deck that it is to be like.

mod given;
mod load;
mod records;
mod row;
mod target;

use std::collections::VecDeque;
use std::ops::Range;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

pub use self::given::{Assigned, Entry, assigned, entries, values_in, values_of};
pub use self::row::{Lack, Row, statement};
pub use self::target::Target;
use super::code::{Code, Column};
use super::journal::Visit;
use crate::Result;
use crate::fortran::format::punch::Wanted;
use crate::support::wording::counted;

#[derive(Default)]
pub struct Script {
    /// The file that a refusal names.
    pub source: PathBuf,
    pub target: Target,
    pub settings: Vec<Assigned>,
    /// The old deck's records, and what the program did with them.
    pub old: Vec<Vec<u8>>,
    pub visits: Vec<Visit>,
    /// For each record of the new deck, the old one that it was made from.
    pub origins: Vec<Option<usize>>,
    /// Whether the rows are the old deck's own, with nothing changed.
    pub is_as_before: bool,
    /// Whether a text that the user has not set may change with other values that are read from its columns.
    pub may_text_follow: bool,
    /// The rows that are not read from the deck itself, and that the new deck must still lead to.
    pub unchecked: Vec<Unchecked>,
    /// Whether the user has given only settings.
    is_by_settings: bool,
    /// Those that are still to come, by statement.
    rows: Vec<VecDeque<Row>>,
    /// Those of READs from CHARACTER variables, by statement and old record.
    internal: FxHashMap<(usize, usize), VecDeque<Row>>,
    /// For each visit, whether the new deck still has it.
    is_live: Vec<bool>,
    /// The visit after the last that has been repeated, and the old record after the furthest that has been laid.
    cursor: usize,
    furthest: usize,
    /// For each statement, when it last had its turn.
    turns: Vec<u64>,
    clock: u64,
    /// Those of the last row, and the old record that it ended at.
    last_records: Range<usize>,
    last_old_record: Option<usize>,
}

pub struct Unchecked {
    pub read: usize,
    pub number: usize,
    pub values: Vec<Vec<Option<Wanted>>>,
}

/// A READ from the deck.
pub struct Due {
    pub read: usize,
    pub has_items: bool,
    /// Whether it handles the end of the file, or a fault.
    pub may_fail: bool,
    pub is_read_again: bool,
}

pub enum Turn {
    Punch(Row),
    /// The statement reads what is there, once the records of any such visit have been added.
    Read(Option<usize>),
}

impl Script {
    pub fn new(code: &Code) -> Self {
        let count = code.reads.len();
        Self { rows: (0..count).map(|_| VecDeque::new()).collect(), turns: vec![0; count], ..Self::default() }
    }

    pub fn is_spent(&self) -> bool {
        if self.is_by_settings { self.cursor >= self.visits.len() } else { self.rows.iter().all(VecDeque::is_empty) }
    }

    /// The first of the user's rows that no READ has taken.
    pub fn left_over(&self) -> Option<&Row> {
        self.rows.iter().filter_map(VecDeque::front).find(|_| !self.is_by_settings)
    }

    pub fn turn(&mut self, code: &Code, Due { read, has_items, may_fail, is_read_again }: Due) -> Result<Turn> {
        self.clock += 1;
        let last_turn = std::mem::replace(&mut self.turns[read], self.clock);
        while self.is_live.get(self.cursor) == Some(&false) {
            self.cursor += 1;
        }
        let (rows, cursor) = (&mut self.rows[read], self.cursor);
        while rows.pop_front_if(|row| self.is_by_settings && row.visit < Some(cursor)).is_some() {}
        let next = rows.front().map(|row| row.visit);
        // A READ that failed has no row, and may have met a comment or the end of a section.
        let has_rows_to_come = !self.is_by_settings && next.is_some();
        let is_failure =
            |visit: &Visit| visit.read == read && visit.row.is_none() && !(visit.has_met_end && has_rows_to_come);
        let mut passed = self.visits[cursor.min(self.visits.len())..].iter().take_while(|it| it.read != read);
        let is_in_turn = |visit: &Visit| self.turns[visit.read] == 0 || self.turns[visit.read] > last_turn;
        // Where a loop has grown, the statement's next old row belongs to a later case.
        let may_pass = !self.is_by_settings || next.is_some() && passed.all(is_in_turn);
        let failure = match self.is_by_settings && may_fail {
            true => {
                (cursor..self.visits.len()).find(|&at| self.visits[at].read == read || !is_in_turn(&self.visits[at]))
            }
            false => Some(cursor),
        };
        let failure = failure.filter(|&at| self.visits.get(at).is_some_and(is_failure) && next != Some(None));
        let is_set =
            |column: &Column| self.settings.iter().any(|it| it.is_new && it.uses == 0 && it.name() == column.name);
        let adds = self.is_by_settings && code.reads[read].columns.iter().any(is_set) && code.reads[read].is_namelist;
        let row = match failure {
            Some(visit) if !adds => {
                self.cursor = visit + 1;
                return Ok(Turn::Read(Some(visit)));
            }
            Some(visit) => {
                self.cursor = visit + 1;
                Row { read, visit: Some(visit), ..Row::default() }
            }
            None if may_pass && let Some(row) = rows.pop_front() => row,
            None if is_read_again || may_fail && !(self.is_by_settings && has_items) => return Ok(Turn::Read(None)),
            None if self.is_by_settings
                || !has_items && !code.reads[read].is_namelist && code.reads[read].is_in_loop =>
            {
                Row { read, ..Row::default() }
            }
            None if code.reads[read].is_in_loop || last_turn == 0 => {
                let names = code.reads[read].columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>();
                let cause = "the program reads one more row than there is, and the READ has no END=";
                return Err(self.refusal(code, &Row { read, ..Row::default() }, names.join(", "), cause.into()));
            }
            None => return Ok(Turn::Read(None)),
        };
        self.cursor = row.visit.map_or(self.cursor, |visit| visit + 1);
        match row.visit {
            Some(visit) if row.is_as_before && self.visits[visit].has_failed => Ok(Turn::Read(Some(visit))),
            _ => Ok(Turn::Punch(Row { may_fail, is_read_again, ..row })),
        }
    }

    /// `start` is its first record, from 0.
    pub fn begin_row(&self, row: &mut Row, held: &[Vec<u8>], start: usize, is_read_again: bool) {
        let count = row.visit.map_or(1, |visit| self.visits[visit].records.len());
        let is_changed = |(record, origin): (&Vec<u8>, &Option<usize>)| origin.is_none_or(|it| self.old[it] != *record);
        let has_changed = held.iter().zip(&self.origins).skip(start).take(count).any(is_changed);
        row.follows_text =
            is_read_again && has_changed && (self.is_by_settings || self.may_text_follow && row.is_as_before);
    }

    /// Refuses a row that has values left.
    pub fn end_row(&mut self, code: &Code, row: &Row, records: Range<usize>, is_whole: bool) -> Result<()> {
        (self.last_records, self.last_old_record) = (records, row.visit.map(|visit| self.visits[visit].records.end));
        let taken = |column: usize| row.taken.get(column).copied().unwrap_or(0);
        match (0..row.values.len()).find(|&column| row.values[column].len() > taken(column)) {
            Some(column) if is_whole && !self.is_by_settings => {
                let (given, name) =
                    (counted(row.values[column].len(), "value"), &code.reads[row.read].columns[column].name);
                let cause = format!("the row has {given} of it, and the READ takes {}", taken(column));
                Err(self.refusal(code, row, name.clone(), cause.into()))
            }
            _ => Ok(()),
        }
    }

    /// What a READ from a CHARACTER variable is to get, unless that is simply what the text holds.
    pub fn internal_row(&mut self, code: &Code, read: usize) -> Option<Row> {
        let given = self.last_old_record.and_then(|record| self.internal.get_mut(&(read, record))?.pop_front());
        let is_set = |column: &Column| self.settings.iter().any(|it| it.name().eq_ignore_ascii_case(&column.name));
        let row = given.filter(|row| !row.is_as_before);
        let row =
            row.or_else(|| code.reads[read].columns.iter().any(is_set).then(|| Row { read, ..Row::default() }))?;
        Some(Row { is_internal: true, is_read_again: true, title: None, ..row })
    }
}
