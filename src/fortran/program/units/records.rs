//! The records of one file, as formatted statements see them.

use std::ops::Range;

use super::stream::Stream;
use crate::fortran::fault::Fault;
use crate::fortran::format::punch::Punchable;
use crate::fortran::format::{ColumnUnit, Supply, column_of};

/// What each record that is held takes besides its bytes.
const RECORD_OVERHEAD: usize = 32;

/// Records for formatted statements, at one byte a column.
#[derive(Default)]
pub struct Records<'i> {
    /// Without one, the records are `held`.
    pub stream: Option<Box<Stream<'i>>>,
    pub held: Vec<Vec<u8>>,
    /// How many lie behind.
    pub position: usize,
    /// Whether the last READ met the end, which BACKSPACE then goes back over.
    pub is_past_end: bool,
    /// The record as UTF-8.
    pub text: Vec<u8>,
    /// If that is not ASCII: its columns, and where each begins in it.
    narrow: Vec<u8>,
    starts: Vec<usize>,
    /// The first record that has such columns.
    pub first_wide: Option<usize>,
    pub counting: Counting,
    is_undecided: bool,
    /// Whether a blank record is added where the last has been read, as in a deck that is being made.
    pub grows: bool,
}

/// What a column is.
#[derive(Clone, Copy, Default)]
pub struct Counting {
    /// A character, if nothing has shown otherwise.
    pub unit: Option<ColumnUnit>,
    /// Whether each record is to show that for itself.
    pub is_open: bool,
}

impl Records<'_> {
    #[cold]
    fn narrow(&mut self) {
        self.first_wide.get_or_insert(self.position);
        self.narrow.clear();
        self.starts.clear();
        if self.counting.unit == Some(ColumnUnit::Bytes) {
            self.starts.extend(0..self.text.len());
            self.narrow.extend(self.text.iter().map(|&byte| if byte.is_ascii() { byte } else { b'?' }));
        } else {
            for (start, letter) in String::from_utf8_lossy(&self.text).char_indices() {
                self.starts.push(start.min(self.text.len()));
                self.narrow.push(column_of(letter));
            }
        }
        self.starts.push(self.text.len());
    }

    fn keep_change(&mut self) {
        self.held[self.position - 1].clone_from(&self.text);
        self.starts.clear();
        if !self.text.is_ascii() {
            self.narrow();
        }
    }

    /// Moves to the next record, as an unformatted statement takes it.
    pub fn next_bytes(&mut self) -> Result<Option<&[u8]>, Fault> {
        let found = match &mut self.stream {
            Some(stream) => stream.bytes(self.position + 1)?,
            None => self.held.get(self.position).map(Vec::as_slice),
        };
        self.position += usize::from(found.is_some());
        self.is_past_end = found.is_none();
        Ok(found)
    }

    /// Drops the records that lie ahead, and gives the memory that they took.
    pub fn cut(&mut self) -> usize {
        self.held.drain(self.position.min(self.held.len())..).map(|record| record.len() + RECORD_OVERHEAD).sum()
    }

    /// Puts a record at the position, and gives the memory that this takes, unless that is more than `room`.
    pub fn put(&mut self, record: &[u8], room: usize) -> Option<usize> {
        let added = (self.position + 1).saturating_sub(self.held.len());
        let old = self.held.get(self.position).map_or(0, Vec::len);
        let more = Some(added.saturating_mul(RECORD_OVERHEAD) + record.len().saturating_sub(old))
            .filter(|&more| more <= room)?;
        self.held.resize(self.held.len() + added, Vec::new());
        record.clone_into(&mut self.held[self.position]);
        (self.position, self.is_past_end) = (self.position + 1, false);
        Some(more)
    }
}

impl Supply for Records<'_> {
    const COLUMNS_ARE_CHARACTERS: bool = true;

    #[inline]
    fn advance(&mut self) -> Result<bool, Fault> {
        self.text.clear();
        self.starts.clear();
        let found = match &mut self.stream {
            Some(stream) => stream.text(self.position + 1, &mut self.text)?,
            None => {
                self.held.extend((self.grows && self.position == self.held.len()).then(Vec::new));
                self.held.get(self.position).map(|record| self.text.extend(record)).map(|()| false)
            }
        };
        (self.is_past_end, self.is_undecided) = (found.is_none(), false);
        let Some(is_ascii) = found else { return Ok(false) };
        self.position += 1;
        if !is_ascii && !self.text.is_ascii() {
            self.narrow();
            self.is_undecided = self.counting.is_open;
        }
        Ok(true)
    }

    #[inline(always)]
    fn undecided(&self) -> Option<&[u8]> {
        self.is_undecided.then_some(&self.text)
    }

    fn decide(&mut self, shown: Option<ColumnUnit>) -> bool {
        (self.counting.unit, self.is_undecided) = (shown.or(self.counting.unit), false);
        self.narrow();
        self.counting.unit.is_some()
    }

    #[inline]
    fn record(&self) -> &[u8] {
        if self.starts.is_empty() { &self.text } else { &self.narrow }
    }

    fn copy(&self, columns: Range<usize>, out: &mut Vec<u8>) {
        let bytes = if self.starts.is_empty() { columns } else { self.starts[columns.start]..self.starts[columns.end] };
        out.extend(&self.text[bytes]);
    }
}

impl Punchable for Records<'_> {
    fn replace(&mut self, columns: Range<usize>, text: &str) {
        let (width, length) = (self.record().len(), self.text.len());
        let byte = |column: usize| self.starts.get(column).copied().unwrap_or((length + column).saturating_sub(width));
        let (bytes, kept) =
            (byte(columns.start)..byte(columns.end), if self.text.ends_with(b" ") { length } else { 0 });
        self.text.resize(length.max(bytes.end), b' ');
        self.text.splice(bytes, text.bytes());
        self.text.truncate(self.text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1).max(kept));
        self.keep_change();
    }

    fn fill_to(&mut self, column: usize) {
        self.text.resize(self.text.len() + column.saturating_sub(self.record().len()), b' ');
        self.keep_change();
    }

    fn width(&self, text: &str) -> usize {
        if self.counting.unit == Some(ColumnUnit::Bytes) { text.len() } else { text.chars().count() }
    }
}
