//! One file of a running program: an input, or what the program itself has written.

use std::ops::Range;
use std::rc::Rc;

use super::stream::Stream;
use crate::fortran::container::Opened;
use crate::fortran::fault::Fault;
use crate::fortran::format::{Cards, Rules, Supply, Unended, column_of};
use crate::fortran::medium::Decoder;
use crate::message::Message;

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
}

impl Records<'_> {
    #[cold]
    fn narrow(&mut self) {
        self.first_wide.get_or_insert(self.position);
        self.narrow.clear();
        for (start, letter) in String::from_utf8_lossy(&self.text).char_indices() {
            self.starts.push(start.min(self.text.len()));
            self.narrow.push(column_of(letter));
        }
        self.starts.push(self.text.len());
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
            None => self.held.get(self.position).map(|record| self.text.extend(record)).map(|()| false),
        };
        self.is_past_end = found.is_none();
        let Some(is_ascii) = found else { return Ok(false) };
        self.position += 1;
        if !is_ascii && !self.text.is_ascii() {
            self.narrow();
        }
        Ok(true)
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

/// What the reading of a file has met, besides what its cards' audit keeps.
#[derive(Default)]
pub struct Observed {
    /// The last record that has been read.
    pub furthest: usize,
    /// The same in bytes, for stream access.
    pub furthest_byte: Option<usize>,
    /// The first unformatted record that was read in part and its bytes that were left, and how many there were.
    pub partial: Option<(usize, usize)>,
    pub partial_count: usize,
    pub has_text: bool,
    pub has_binary: bool,
    pub has_binary_reals: bool,
    /// Whether any READ had a FORMAT, and whether the last was list-directed.
    pub has_columns: bool,
    pub ends_in_list: bool,
    /// Whether OPEN said what blanks mean.
    pub has_blank_mode: bool,
    pub is_written: bool,
}

/// How a file keeps the values of its unformatted records.
pub struct Representation {
    pub is_little_endian: bool,
    pub is_ibm: bool,
    pub decoder: Decoder,
}

pub struct File<'i> {
    /// For messages.
    pub name: String,
    /// The user's file that it is, if any.
    pub input: Option<Rc<Opened<'i>>>,
    /// Whether that has been opened, or loaded for direct or stream access.
    pub is_begun: bool,
    pub cards: Cards<'static, Records<'i>>,
    /// The records before its first, which are its program's source.
    pub start: usize,
    /// Where stream access stands in the one record that it has.
    pub offset: usize,
    pub unended: Option<Unended>,
    /// Whether a READ has stopped within its record.
    pub is_in_record: bool,
    /// Why it cannot be read any more.
    pub flaw: Option<Message>,
    pub observed: Observed,
    pub representation: Option<Representation>,
    /// The record where a NAMELIST READ has found its group.
    pub first_record: Option<usize>,
}

impl<'i> File<'i> {
    pub fn new(name: String, input: Option<Rc<Opened<'i>>>) -> Box<Self> {
        let (cards, observed) = (Cards::new(Records::default(), 0, Rules::default()), Observed::default());
        let (is_begun, (unended, flaw, representation, first_record)) = (input.is_none(), Default::default());
        Self {
            name,
            input,
            is_begun,
            cards,
            start: 0,
            offset: 0,
            unended,
            is_in_record: false,
            flaw,
            observed,
            representation,
            first_record,
        }
        .into()
    }

    /// Goes to where this many records lie behind.
    pub fn seek(&mut self, position: usize) {
        let (records, audit) = (&mut self.cards.supply, &mut self.cards.audit);
        (records.position, records.is_past_end, self.cards.number, self.is_in_record) =
            (position, false, position, false);
        // What was left unread in a record may be read this time.
        if audit.unread.as_ref().is_some_and(|span| span.record > position) {
            (audit.unread, audit.unread_count) = (None, 0);
        }
    }

    pub fn rewind(&mut self) {
        self.seek(self.start);
        self.offset = 0;
    }

    /// The bytes of an input that have been passed, and those that have been read again.
    pub fn progress(&self) -> (u64, u64) {
        self.cards.supply.stream.as_ref().map_or((0, 0), |stream| (stream.file.progress().0, stream.reread))
    }

    pub fn backspace(&mut self) {
        let records = &mut self.cards.supply;
        records.stream.iter_mut().for_each(|stream| stream.remembers = true);
        let position = records.position.saturating_sub((!records.is_past_end).into());
        self.seek(position.max(self.start));
    }

    /// Whether nothing but blank records is left that has never been read.
    pub fn is_spent(&mut self) -> bool {
        let (records, furthest) = (&mut self.cards.supply, self.observed.furthest);
        match &mut records.stream {
            Some(stream) => records.position >= furthest && stream.ends_after(furthest),
            None => match self.observed.furthest_byte {
                Some(read) => records.held.iter().all(|bytes| read >= bytes.len()),
                None => self.is_begun && furthest >= records.held.len(),
            },
        }
    }
}
