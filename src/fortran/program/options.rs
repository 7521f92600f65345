//! What a user may say about a program and its records.

use std::path::PathBuf;

use crate::fortran::{Blanks, ByteOrder, ColumnUnit, Floats, Order, SEQUENCE_COLUMNS};

/// How a [`Program`](super::Program) is put together and run.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ProgramOptions {
    /// The folders where INCLUDE looks, after the source's own.
    pub include: Vec<PathBuf>,
    /// Inputs besides the deck, each by its unit's number or by the name in its OPEN.
    pub units: Vec<(String, PathBuf)>,
    /// The command arguments.
    pub arguments: Vec<String>,
    /// The lines that are typed at the program's prompts. With any, unit 5 is not the deck.
    pub answers: Vec<String>,
    /// The routine to start at, with the values of any of its arguments, as in `INPUT(N=5)`.
    pub entry: Option<String>,
    /// The routines whose calls are passed over.
    pub skip: Vec<String>,
    /// The file that takes what the program prints. With one, the program runs to its end.
    pub listing: Option<PathBuf>,
    /// The unit's number or the file's name that the listing is taken from, in place of unit 6.
    pub printer: Option<String>,
    /// Whether every execution of every READ is kept.
    pub rows: bool,
    /// The limit on the program's work.
    pub max_steps: Option<u64>,
    /// The markers of a missing value, such as `---`. A field that holds one is null, and a null is written as the first.
    pub missing: Vec<String>,
    /// What a FORMAT counts in a file of UTF-8. By default it is whatever makes the fields line up.
    pub column_unit: Option<ColumnUnit>,
}

/// What a user may say about the records, besides their medium.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    pub blanks: Option<Blanks>,
    /// Whether columns 73-80 are sequence numbers.
    pub is_sequenced: Option<bool>,
    pub carriage_control: Option<bool>,
    pub overpunch: Option<bool>,
    pub floats: Option<Floats>,
    pub byte_order: Option<ByteOrder>,
    pub column_unit: Option<ColumnUnit>,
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
