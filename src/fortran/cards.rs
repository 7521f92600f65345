//! A position in a text of records, and an account of whatever was doubtful on the way there.

use std::ops::Range;

use super::{Blanks, Cause, Fault, Span};

/// How records are read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules<'a> {
    /// What blanks mean until a FORMAT says.
    pub(crate) blanks: Blanks,
    /// Refuses what Fortran would pass over in silence: unread numbers and a last record that is cut. Also takes
    /// short records for cards that have lost their trailing blanks, and `#` and `!` for comments in lists.
    pub(crate) careful: bool,
    /// Gives up at once if the first field holds several numbers, for a FORMAT that is only a guess.
    pub(crate) is_guess: bool,
    /// The column where cards end, if fields must not reach past it.
    pub(crate) width: Option<usize>,
    /// Columns that have been blanked, so that a field which ends in them would lose its digits.
    pub(crate) blanked: &'a [Range<usize>],
    /// The records before that, if such a field is to be read from them and not refused.
    pub(crate) unblanked: Option<&'a [u8]>,
}

/// What a reading met that another reading might take differently.
#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    /// The first record that was read.
    pub(crate) first_record: usize,
    /// The first field that BN and BZ read differently.
    pub(crate) unaligned: Option<Span>,
    /// The first field that a comma ended, or that a tab or an inner blank spoiled.
    pub(crate) loose: Option<Span>,
    /// The first field that was blank or null, and so zero.
    pub(crate) blank: Option<Span>,
    pub(crate) blank_count: usize,
    /// The first text in columns 73-80 that nothing read.
    pub(crate) sequence: Option<Span>,
}

/// The columns that cards keep for sequence numbers.
const SEQUENCE: Range<usize> = 72..80;

pub(super) const OVERLAP_REMEDY: &str =
    "shorten the FORMAT, or set full_cards = true if such a card has data there and no sequence number";

/// The next line, and whether it has its line feed.
#[inline]
fn take_line<'a>(text: &mut &'a [u8]) -> (&'a [u8], bool) {
    let Some(end) = memchr::memchr(b'\n', text) else { return (std::mem::take(text), false) };
    let line = &text[..end];
    *text = &text[end + 1..];
    (line, true)
}

/// Records of one byte a column, each ended by a line feed.
pub(crate) struct Cards<'a> {
    rest: &'a [u8],
    pub(super) record: &'a [u8],
    /// The same record in `rules.unblanked`, which holds those after it.
    unblanked: &'a [u8],
    pub(super) number: usize,
    pub(super) column: usize,
    /// The furthest column that the statement has been to in this record.
    reach: usize,
    pub(super) terminated: bool,
    pub(super) rules: Rules<'a>,
    pub(super) audit: Audit,
}

impl<'a> Cards<'a> {
    /// Starts after the first `skipped` records.
    pub(crate) fn new(text: &'a [u8], skipped: usize, rules: Rules<'a>) -> Self {
        let audit = Audit { first_record: skipped + 1, ..Audit::default() };
        let mut cards = Self {
            rest: text,
            record: &[],
            unblanked: &[],
            number: 0,
            column: 0,
            reach: 0,
            terminated: true,
            rules,
            audit,
        };
        while cards.number < skipped && cards.load().is_ok() {}
        cards
    }

    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        Span { record: self.number, columns: start..end }
    }

    pub(super) fn ahead(&self) -> &'a [u8] {
        self.record.get(self.column..).unwrap_or_default()
    }

    pub(super) fn go_to(&mut self, column: usize) {
        self.column = column;
        self.reach = self.reach.max(column);
    }

    pub(super) fn note_blank(&mut self, span: &Span) {
        self.audit.blank_count += 1;
        self.audit.blank.get_or_insert_with(|| span.clone());
    }

    /// Moves to the next record.
    #[inline]
    pub(super) fn load(&mut self) -> Result<(), Fault> {
        if self.rest.is_empty() {
            return Err(Cause::EndOfFile.at(Span::record(self.number + 1)));
        }
        (self.record, self.terminated) = take_line(&mut self.rest);
        if let Some(rest) = &mut self.rules.unblanked {
            (self.unblanked, _) = take_line(rest);
        }
        (self.number, self.column, self.reach) = (self.number + 1, 0, 0);
        Ok(())
    }

    /// Makes sure that the next `width` columns are as they were punched.
    pub(super) fn uncover(&mut self, width: usize) -> Result<(), Fault> {
        let end = self.column.saturating_add(width);
        let Some(range) = self.rules.blanked.iter().find(|range| range.contains(&(end - 1))) else { return Ok(()) };
        if self.rules.unblanked.is_some() {
            self.record = self.unblanked;
            return Ok(());
        }
        let cause = format!(
            "the field reaches columns {}-{}, which the layout ignores: {OVERLAP_REMEDY}",
            range.start + 1,
            range.end
        );
        Err(Cause::Field(cause).at(self.span(self.column, end)))
    }

    /// Checks that only a comment or a sequence number is left in this record.
    #[inline]
    pub(super) fn leave(&mut self) -> Result<(), Fault> {
        if self.reach >= self.record.len() || !self.rules.careful { Ok(()) } else { self.check_unread() }
    }

    fn check_unread(&mut self) -> Result<(), Fault> {
        let is_gap = |byte: &u8| b" \t,;/".contains(byte);
        let Some(start) = (self.reach..self.record.len()).find(|&column| !is_gap(&self.record[column])) else {
            return Ok(());
        };
        let span = self.span(start, self.record.trim_ascii_end().len().max(start + 1));
        let is_apart = start == 0 || is_gap(&self.record[start - 1]);
        if start >= SEQUENCE.start && span.columns.end <= SEQUENCE.end && (is_apart || start == SEQUENCE.start) {
            self.audit.sequence.get_or_insert(span);
            return Ok(());
        }
        let looks_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-.*".contains(byte);
        let word = self.record[start..].split(is_gap).next().unwrap_or_default();
        if is_apart && word.iter().any(|byte| !looks_numeric(byte)) && !word[0].is_ascii_digit() {
            return Ok(());
        }
        Err(Cause::Unread.at(span))
    }

    /// The first of the remaining records that is not blank, a comment, or the `/*` or `END` that ends a deck.
    pub(super) fn remainder(&self) -> Option<Span> {
        (self.number + 1..).zip(self.rest.split(|&byte| byte == b'\n')).find_map(|(record, text)| {
            let start = text.iter().position(|byte| !b" \t,;".contains(byte))?;
            let is_remark = matches!(text[start..], [b'#' | b'!', ..] | [b'/', b'*' | b'/', ..])
                || (text[start].is_ascii_alphabetic() && !text.iter().any(u8::is_ascii_digit));
            (!is_remark).then(|| Span { record, columns: start..text.trim_ascii_end().len() })
        })
    }
}
