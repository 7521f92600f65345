//! A labelled tape that was copied to a plain file, which has lost its tape marks and the ends of its blocks.

use super::labels::{COLUMNS, Card};
use super::tape::{Drive, Met};
use super::walker::{Label, Organisation};
use crate::fortran::fault::Cause;
use crate::fortran::medium::{MAX_BLOCK_BYTES, Window};

/// The start of a data set's first label, which its first trailer label repeats from the fifth column on.
const NAMING: usize = 21;
const KIND: usize = 4;
/// What begins a trailer, in EBCDIC and in ASCII.
const TRAILERS: [&[u8]; 4] = [b"\xC5\xD6\xC6\xF1", b"\xC5\xD6\xE5\xF1", b"EOF1", b"EOV1"];

fn label_at(bytes: &[u8], index: usize) -> Option<Card> {
    Card::parse(bytes.get(index * COLUMNS..(index + 1) * COLUMNS)?)
}

pub(super) fn begins(head: &[u8]) -> bool {
    let is = |index, name| label_at(head, index).is_some_and(|card| card.is(name));
    is(0, "VOL1") && is(1, "HDR1") || is(0, "HDR1") && is(1, "HDR2")
}

pub(super) struct Unmarked<'a> {
    window: Window<'a>,
    /// What the last header labels say, and the name in them as it is stored.
    label: Label,
    name: Vec<u8>,
    is_in_data: bool,
}

impl<'a> Unmarked<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        Self { window, label: Label::default(), name: Vec::new(), is_in_data: false }
    }

    /// How much data comes next, as a block or as a part of one that is as good.
    fn data_length(&mut self) -> Result<usize, Cause> {
        let Label { organisation, buffer_offset, blksize, lrecl, .. } = self.label;
        let ahead = self.window.ahead(2 * MAX_BLOCK_BYTES)?;
        let decimal = |digits: &[u8]| std::str::from_utf8(digits).ok()?.parse().ok();
        let length = match (organisation, ahead) {
            (Organisation::Variable, [high, low, ..]) => Some(u16::from_be_bytes([*high, *low]).into()),
            (Organisation::Decimal, [b'^', ..]) => Some(1),
            // A prefix of four bytes is by custom the block's length, just as each record begins with its own.
            (Organisation::Decimal, _) if matches!(buffer_offset, 0 | 4) => ahead.get(..4).and_then(decimal),
            _ => blksize.or(lrecl),
        };
        let length = length.filter(|&length| length > 0).unwrap_or(COLUMNS).min(MAX_BLOCK_BYTES).min(ahead.len());
        let mut names = memchr::memmem::find_iter(&ahead[..ahead.len().min(length + NAMING)], &self.name);
        let trailer = names.find(|&at| at >= KIND && TRAILERS.contains(&&ahead[at - KIND..at]));
        Ok(trailer.map_or(length, |at| at - KIND))
    }
}

impl Drive for Unmarked<'_> {
    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        block.clear();
        if self.window.is_spent()? {
            return Ok(Met::End);
        }
        let next = label_at(self.window.ahead(COLUMNS)?, 0);
        let is_label = |card: &Card| card.is_header() || ["EOF", "EOV", "UTL"].iter().any(|name| card.is(name));
        if self.is_in_data || !next.as_ref().is_some_and(is_label) {
            let length = self.data_length()?;
            self.is_in_data = length > 0;
            if self.is_in_data {
                return self.window.take(length, block).map(|_| Met::Block);
            }
        }
        self.window.take(COLUMNS, block)?;
        match next {
            Some(card) if card.is("HDR1") => (self.label, self.name) = (Label::default(), block[KIND..NAMING].to_vec()),
            // The blocks that it counts are not those that are made here.
            Some(card) if card.is("EOF1") => *block = card.counting(0),
            Some(card) => card.fill(&mut self.label),
            None => {}
        }
        Ok(Met::Block)
    }
}
