//! What a reading met that another reading might take differently, and the notes that say so.

use std::ops::Range;

use crate::fortran::fault::Span;
use crate::message::{Message, message};

/// The columns that cards keep for sequence numbers.
pub(crate) const SEQUENCE_COLUMNS: Range<usize> = 72..80;

/// Each place is the first of its kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    /// The first record that was read.
    pub(crate) first_record: usize,
    /// A field that BN and BZ read differently.
    pub(crate) unaligned: Option<Span>,
    /// A field that a comma ended, or that a tab or an inner blank spoiled.
    pub(crate) loose: Option<Span>,
    /// A field that was blank or null.
    pub(crate) blank: Option<Span>,
    pub(crate) blank_count: usize,
    /// Text in columns 73-80 that nothing read.
    pub(crate) sequence: Option<Span>,
    /// A value of a list that looks like a sequence number.
    pub(crate) listed_sequence: Option<Span>,
    pub(crate) order: Order,
    /// The rest of a record that was read in part.
    pub(crate) unread: Option<Span>,
    pub(crate) unread_count: usize,
    /// A field with an overpunched sign, and what it was read as.
    pub(crate) overpunch: Option<(Span, String)>,
    /// A number such as 12-1, which has an exponent but neither its letter nor a point, and what it was read as.
    pub(crate) bare_exponent: Option<(Span, String)>,
    /// An integer field such as -00.
    pub(crate) negative_zero: Option<Span>,
    /// The fields that held a marker.
    pub(crate) missing_count: usize,
}

impl Audit {
    /// The notes that every reading gives, each with its record. `blank` says what became of a blank field.
    pub(crate) fn notes(&self, blank: &str) -> Vec<(usize, Message)> {
        let more = if self.blank_count > 1 { format!(", as are {} more", self.blank_count - 1) } else { String::new() };
        let blank =
            self.blank.as_ref().map(|span| (span.record, message!["a blank or missing field is {blank}{more}"]));
        let overpunch = self
            .overpunch
            .as_ref()
            .map(|(span, reading)| (span.record, message!["signs are overpunched on the last digit: {reading}"]));
        let exponent = self.bare_exponent.as_ref().map(|(span, reading)| {
            (span.record, message!["{reading}, as Fortran takes a sign after a digit for an exponent"])
        });
        let zero = "-0 is read into an INTEGER, which loses its sign; a real field would keep that";
        let zero = self.negative_zero.as_ref().map(|span| (span.record, zero.into()));
        [blank, overpunch, exponent, zero, self.order.note()].into_iter().flatten().collect()
    }
}

/// Follows the sequence numbers of a deck, which show cards that were dropped and put back wrongly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Order {
    /// The last sequence number, without its blanks.
    last: Vec<u8>,
    /// The record that it was on. One that is read again does not count.
    last_record: usize,
    /// A record that is out of order, its sequence number and the one before it.
    first_fault: Option<(usize, [String; 2])>,
    faults: usize,
}

/// A sequence number's label and its digits.
fn split(field: &[u8]) -> Option<(&[u8], u64, u32)> {
    let count = field.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (label, digits) = field.split_at(field.len() - count);
    let is_label = label.is_empty() || label[0].is_ascii_alphabetic();
    Some((label.trim_ascii_end(), std::str::from_utf8(digits).ok().filter(|_| is_label)?.parse().ok()?, count as u32))
}

impl Order {
    /// Takes the columns in which a record may have its sequence number.
    pub(crate) fn add(&mut self, record: usize, columns: &[u8]) {
        let field = columns.trim_ascii();
        let Some((label, number, digits)) = split(field).filter(|_| record > self.last_record) else { return };
        self.last_record = record;
        if let Some((_, before, _)) = split(&self.last).filter(|last| last.0 == label && number <= last.1) {
            // Like a card punch, a counter may wrap round.
            let wraps = 10_u64.checked_pow(digits).is_some_and(|limit| before - number > limit / 10 * 8 && digits > 1);
            if !wraps {
                let show = |field: &[u8]| String::from_utf8_lossy(field).escape_debug().to_string();
                self.first_fault.get_or_insert_with(|| (record, [show(field), show(&self.last)]));
                self.faults += 1;
            }
        }
        self.last.clear();
        self.last.extend(field);
    }

    pub(crate) fn note(&self) -> Option<(usize, Message)> {
        let (record, [found, before]) = self.first_fault.as_ref()?;
        let more = if self.faults > 1 { format!(", and so in {} more places", self.faults - 1) } else { String::new() };
        let note = format!("the sequence numbers are out of order: {found} follows {before}{more}");
        Some((*record, message![note, "; the cards are read as they lie, so sort them if they were mixed up"]))
    }
}
