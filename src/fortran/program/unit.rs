//! The file that a program reads, as cards for formatted statements and as bytes for unformatted ones.

use std::ops::Range;

use super::cells::Origin;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::{Batch, Blanks, Datum, Order, Reader, SEQUENCE_COLUMNS, Supply, Type, binary};
use crate::fortran::medium::{Decoder, Floats, Medium, Sequential};

/// What a user may say about the records, besides their medium.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    pub(crate) blanks: Option<Blanks>,
    /// Whether columns 73-80 are sequence numbers.
    pub(crate) is_sequenced: Option<bool>,
    pub(crate) carriage_control: Option<bool>,
    pub(crate) overpunch: Option<bool>,
    pub(crate) floats: Option<Floats>,
}

impl Habits {
    /// Takes carriage control and the sequence number off a card of UTF-8, if it is said to have them.
    #[inline]
    pub(crate) fn trim(self, card: &mut Vec<u8>, record: usize, order: &mut Order) {
        let start = |card: &[u8], column: usize| {
            (0..card.len()).filter(|&at| card[at] & 0xC0 != 0x80).nth(column).unwrap_or(card.len())
        };
        if self.carriage_control == Some(true) {
            card.drain(..start(card, 1));
        }
        if self.is_sequenced == Some(true) {
            let end = start(card, SEQUENCE_COLUMNS.start);
            order.add(record, &card[end..]);
            card.truncate(end);
        }
    }
}

/// The records of the file, or for one statement those of a CHARACTER variable, at one byte a column.
pub(super) struct Deck<'a> {
    pub(super) file: Sequential<'a>,
    /// The records that are left of an internal file, the next last.
    pub(super) internal: Option<Vec<Vec<u8>>>,
    habits: Habits,
    /// The record as UTF-8.
    pub(super) text: Vec<u8>,
    /// If that is not ASCII: its columns, and where each begins in it.
    narrow: Vec<u8>,
    starts: Vec<usize>,
    /// The first record that has such columns.
    pub(super) first_wide: Option<usize>,
    /// Of the sequence numbers that have been cut off.
    pub(super) order: Order,
}

impl<'a> Deck<'a> {
    pub(super) fn new(file: Sequential<'a>, habits: Habits) -> Self {
        let (text, narrow, starts) = Default::default();
        Self { file, internal: None, habits, text, narrow, starts, first_wide: None, order: Order::default() }
    }

    #[cold]
    fn narrow(&mut self) {
        self.first_wide.get_or_insert(self.file.count);
        self.narrow.clear();
        for (start, letter) in String::from_utf8_lossy(&self.text).char_indices() {
            self.starts.push(start.min(self.text.len()));
            self.narrow.push(crate::fortran::column_of(letter));
        }
        self.starts.push(self.text.len());
    }
}

impl Supply for Deck<'_> {
    const COLUMNS_ARE_CHARACTERS: bool = true;

    #[inline]
    fn advance(&mut self) -> Result<bool, Fault> {
        self.text.clear();
        self.starts.clear();
        if let Some(records) = &mut self.internal {
            let Some(record) = records.pop() else { return Ok(false) };
            self.text = record;
        } else if self.file.advance()? {
            let is_ascii = self.file.take_text(&mut self.text)?;
            self.habits.trim(&mut self.text, self.file.count, &mut self.order);
            if is_ascii {
                return Ok(true);
            }
        } else {
            return Ok(false);
        }
        if !self.text.is_ascii() {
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

/// Where the values for a list of items come from.
pub(super) trait Feed {
    /// Whether they come from the file.
    const IS_DATA: bool = true;

    /// `None` leaves the variable as it is.
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault>;

    /// Puts up to `most` numbers that need no care in an empty batch. It may stop at any time.
    fn quickly(&mut self, _kind: Type, _most: usize, _batch: &mut Batch) -> Result<(), Fault> {
        Ok(())
    }

    /// That of the last value.
    fn origin(&self) -> Origin;

    /// The bytes and the records of the file that have been read.
    fn progress(&self) -> (u64, usize);
}

impl Feed for Reader<'_, '_, Deck<'_>> {
    #[inline(always)]
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        self.item(kind)
    }

    fn quickly(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault> {
        self.quick_items(kind, most, batch)
    }

    #[inline(always)]
    fn origin(&self) -> Origin {
        Origin::Record(self.cards.supply.file.count)
    }

    fn progress(&self) -> (u64, usize) {
        self.cards.supply.file.progress()
    }
}

/// One unformatted record.
pub(super) struct Unformatted<'a> {
    pub(super) rest: &'a [u8],
    length: usize,
    number: usize,
    position: u64,
    medium: Medium,
    is_ibm: bool,
    decoder: &'a Decoder,
}

impl<'a> Unformatted<'a> {
    pub(super) fn new(file: &'a Sequential, decoder: &'a Decoder) -> Self {
        let (rest, medium) = (file.bytes(), file.medium);
        Self {
            rest,
            length: rest.len(),
            number: file.count,
            position: file.progress().0,
            medium,
            is_ibm: medium.floats_or_usual() == Floats::Ibm,
            decoder,
        }
    }
}

impl Feed for Unformatted<'_> {
    #[inline(always)]
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        let Some(bytes) = self.rest.split_off(..kind.size()) else {
            let cause = format!(
                "the record has only {} bytes, and the READ needs more: check the sizes of the types",
                self.length
            );
            return Err(Cause::Field(cause).at(Span::record(self.number)));
        };
        Ok(Some(match kind {
            Type::Integer(_) => Datum::Integer(binary::integer(bytes, self.medium)),
            Type::Real(size @ (4 | 8)) => {
                let bits = binary::integer(bytes, self.medium) as u64 & (u64::MAX >> (64 - 8 * size));
                Datum::Float { bits, size, is_ibm: self.is_ibm }
            }
            Type::Real(_) => {
                return Err(Cause::Field(format!("{kind} is read only from text")).at(Span::record(self.number)));
            }
            Type::Logical(_) => Datum::Logical(bytes.iter().any(|&byte| byte != 0)),
            Type::Character(_) => Datum::Text(self.decoder.decode(bytes).into_owned().into_bytes()),
        }))
    }

    fn quickly(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault> {
        // With a constant size, each value is one load.
        let take = |size: usize| self.rest.chunks_exact(size).take(most);
        match kind {
            Type::Integer(4) | Type::Real(4) => {
                batch.values.extend(take(4).map(|bytes| binary::integer(&bytes[..4], self.medium)))
            }
            Type::Integer(8) | Type::Real(8) => {
                batch.values.extend(take(8).map(|bytes| binary::integer(&bytes[..8], self.medium)))
            }
            _ => {}
        }
        batch.is_ibm = matches!(kind, Type::Real(_)).then_some(self.is_ibm);
        self.rest = &self.rest[batch.values.len() * kind.size()..];
        Ok(())
    }

    #[inline(always)]
    fn origin(&self) -> Origin {
        Origin::Record(self.number)
    }

    fn progress(&self) -> (u64, usize) {
        (self.position, self.number)
    }
}

/// The values of an assignment or a DATA statement, each with how often it is due.
pub(super) struct Given<'a> {
    pub(super) values: &'a mut [(usize, Datum)],
    pub(super) origin: Origin,
    pub(super) progress: (u64, usize),
}

impl Feed for Given<'_> {
    const IS_DATA: bool = false;

    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        while self.values.first().is_some_and(|(count, _)| *count == 0) {
            self.values.split_off_first_mut();
        }
        let Some((count, datum)) = self.values.first_mut() else { return Ok(None) };
        *count -= 1;
        datum.clone().fitted(kind).map(Some).map_err(|cause| Cause::Field(cause).nowhere())
    }

    fn origin(&self) -> Origin {
        self.origin
    }

    fn progress(&self) -> (u64, usize) {
        self.progress
    }
}
