//! Telling a deck of cards from a table of numbers.

use crate::fortran;
use crate::thesis::rdwr;

const CARD_SAMPLE_BYTES: usize = 1 << 14;

/// Whether a file is from a mainframe, or begins with a card of eight numbers as PROBLEM does.
pub(super) fn has_cards(bytes: &[u8]) -> bool {
    let text = fortran::decode_text(&bytes[..bytes.len().min(CARD_SAMPLE_BYTES)], None);
    let first = text.split(['\n', '\r', '\u{85}']).take(20).map(rdwr::leading_numbers).find(|&count| count > 1);
    first.is_some_and(|count| count >= 8) || fortran::is_mainframe_or_binary(bytes)
}
