//! One file of a running program: an input, or what the program itself has written.

use std::rc::Rc;

use super::connection::Connection;
use super::evidence::Evidence;
use super::records::Records;
use crate::fortran::container::Opened;
use crate::fortran::format::{Cards, Rules, Unended};
use crate::fortran::medium::{Decoder, Framing, Medium};
use crate::message::Message;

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
    /// The first that held reals, and has just twice the bytes that were read.
    pub halved: Option<usize>,
    pub evidence: Evidence,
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
    pub medium: Medium,
    pub decoder: Decoder,
}

pub struct File<'i> {
    /// For messages.
    pub name: String,
    /// The user's file that it is, if any.
    pub input: Option<Rc<Opened<'i>>>,
    /// Whether that has been opened, or loaded for direct or stream access.
    pub is_begun: bool,
    /// Whether its unformatted data has no records, whatever the program's OPEN says.
    pub is_stream: bool,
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
    /// That of its first READ.
    pub connection: Option<Connection>,
    /// The record where a NAMELIST READ has found its group.
    pub first_record: Option<usize>,
}

impl<'i> File<'i> {
    pub fn new(name: String, input: Option<Rc<Opened<'i>>>) -> Box<Self> {
        let (cards, observed) = (Cards::new(Records::default(), 0, Rules::default()), Observed::default());
        let (is_begun, (unended, flaw, representation, first_record)) = (input.is_none(), Default::default());
        let is_stream = input.as_ref().and_then(|it| it.records).is_some_and(|it| it.framing == Framing::Stream);
        Self {
            name,
            input,
            is_begun,
            is_stream,
            cards,
            start: 0,
            offset: 0,
            unended,
            is_in_record: false,
            flaw,
            observed,
            representation,
            connection: None,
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
