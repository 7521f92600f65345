//! A position in a text of records, and an account of whatever was doubtful on the way there.

use std::ops::Range;
use std::rc::Rc;

use super::audit::{Audit, SEQUENCE_COLUMNS as SEQUENCE};
use super::missing::Missing;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::specification::{Blanks, ColumnUnit};
use crate::fortran::medium::OVERLAP_REMEDY;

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
    /// Whether a number's last digit may carry its sign, as in `1J` for −11.
    pub(crate) overpunch: bool,
    /// Without being careful, takes short records for cards, and keeps an account of what is left unread.
    pub(crate) observant: bool,
}

/// The next line, and whether it has its line feed.
#[inline]
fn take_line<'a>(text: &mut &'a [u8]) -> (&'a [u8], bool) {
    let Some(end) = memchr::memchr(b'\n', text) else { return (std::mem::take(text), false) };
    let line = &text[..end];
    *text = &text[end + 1..];
    (line, true)
}

/// The one byte that a character is in a record.
pub(crate) fn column_of(letter: char) -> u8 {
    match letter {
        _ if letter.is_ascii() => letter as u8,
        _ if letter.is_whitespace() => b' ',
        _ => b'?',
    }
}

/// Records of one byte a column.
pub(crate) trait Supply {
    /// Whether a column may stand for a character of several bytes.
    const COLUMNS_ARE_CHARACTERS: bool = false;

    /// Moves to the next record, if there is one.
    fn advance(&mut self) -> Result<bool, Fault>;

    fn record(&self) -> &[u8];

    /// Whether the record is known to be whole.
    fn is_terminated(&self) -> bool {
        true
    }

    /// Brings back this record's blanked columns, if that is allowed.
    fn uncover(&mut self) -> bool {
        false
    }

    /// The record as UTF-8, while it is open whether its columns are its bytes or its characters.
    #[inline(always)]
    fn undecided(&self) -> Option<&[u8]> {
        None
    }

    /// Settles that, by what the record shows or else as for those before it. Says whether anything has shown it.
    fn decide(&mut self, _shown: Option<ColumnUnit>) -> bool {
        true
    }

    /// Appends the text that some of the record's columns stand for.
    fn copy(&self, columns: Range<usize>, out: &mut Vec<u8>) {
        out.extend(&self.record()[columns]);
    }
}

/// Records in memory, each ended by a line feed.
pub(crate) struct Lines<'a> {
    rest: &'a [u8],
    record: &'a [u8],
    is_terminated: bool,
    /// The same record before any columns were blanked, and those after it.
    unblanked: Option<(&'a [u8], &'a [u8])>,
}

impl<'a> Lines<'a> {
    /// With the text as it was `unblanked`, a field that ends in blanked columns is read from that, and not refused.
    pub(crate) fn new(text: &'a [u8], unblanked: Option<&'a [u8]>) -> Self {
        Self { rest: text, record: &[], is_terminated: true, unblanked: unblanked.map(|text| (&text[..0], text)) }
    }
}

impl Supply for Lines<'_> {
    #[inline]
    fn advance(&mut self) -> Result<bool, Fault> {
        if self.rest.is_empty() {
            return Ok(false);
        }
        (self.record, self.is_terminated) = take_line(&mut self.rest);
        if let Some((record, rest)) = &mut self.unblanked {
            (*record, _) = take_line(rest);
        }
        Ok(true)
    }

    #[inline]
    fn record(&self) -> &[u8] {
        self.record
    }

    fn is_terminated(&self) -> bool {
        self.is_terminated
    }

    fn uncover(&mut self) -> bool {
        self.unblanked.map(|(record, _)| self.record = record).is_some()
    }
}

/// A position in a supply of records.
pub(crate) struct Cards<'a, S = Lines<'a>> {
    pub(in crate::fortran) supply: S,
    pub(in crate::fortran) number: usize,
    pub(in crate::fortran) column: usize,
    /// The furthest column that the statement has been to in this record.
    furthest: usize,
    pub(in crate::fortran) rules: Rules<'a>,
    pub(in crate::fortran) missing: Option<Rc<Missing>>,
    pub(crate) audit: Audit,
}

impl<'a, S: Supply> Cards<'a, S> {
    /// Starts after the first `skipped` records.
    pub(crate) fn new(supply: S, skipped: usize, rules: Rules<'a>) -> Self {
        let audit = Audit { first_record: skipped + 1, ..Audit::default() };
        let mut cards = Self { supply, number: 0, column: 0, furthest: 0, rules, missing: None, audit };
        while cards.number < skipped && cards.load().is_ok() {}
        cards
    }

    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        Span { record: self.number, columns: start..end }
    }

    #[inline]
    pub(in crate::fortran) fn ahead(&self) -> &[u8] {
        self.supply.record().get(self.column..).unwrap_or_default()
    }

    #[inline]
    pub(in crate::fortran) fn go_to(&mut self, column: usize) {
        self.column = column;
        self.furthest = self.furthest.max(column);
    }

    pub(super) fn note_blank(&mut self, span: &Span) {
        self.audit.blank_count += 1;
        self.audit.blank.get_or_insert_with(|| span.clone());
    }

    /// Moves to the next record.
    #[inline(always)]
    pub(in crate::fortran) fn load(&mut self) -> Result<(), Fault> {
        if !self.supply.advance()? {
            return Err(Cause::EndOfFile.at(Span::record(self.number + 1)));
        }
        (self.number, self.column, self.furthest) = (self.number + 1, 0, 0);
        Ok(())
    }

    /// Makes sure that the next `width` columns are as they were punched.
    pub(super) fn uncover(&mut self, width: usize) -> Result<(), Fault> {
        let end = self.column.saturating_add(width);
        let Some(range) = self.rules.blanked.iter().find(|range| range.contains(&(end - 1))) else { return Ok(()) };
        if self.supply.uncover() {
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
        if self.furthest >= self.supply.record().len() { Ok(()) } else { self.check_unread() }
    }

    fn check_unread(&mut self) -> Result<(), Fault> {
        let (record, Rules { careful, observant, .. }) = (self.supply.record().trim_ascii_end(), self.rules);
        let is_gap = |byte: &u8| b" \t,;/".contains(byte);
        let unread = (self.furthest..record.len()).find(|&column| !is_gap(&record[column]));
        let Some(start) = unread.filter(|_| careful || observant) else { return Ok(()) };
        let span = self.span(start, record.len());
        let is_apart = start == 0 || is_gap(&record[start - 1]);
        if observant && self.furthest <= SEQUENCE.start && record.len() <= SEQUENCE.end {
            self.audit.order.add(self.number, record.get(SEQUENCE.start..).unwrap_or_default());
        }
        if start >= SEQUENCE.start && span.columns.end <= SEQUENCE.end && (is_apart || start == SEQUENCE.start) {
            self.audit.sequence.get_or_insert(span);
            return Ok(());
        }
        if !careful {
            // A record that nothing was read from has been skipped on purpose.
            self.audit.unread_count += usize::from(self.furthest > 0);
            self.audit.unread = self.audit.unread.take().or((self.furthest > 0).then_some(span));
            return Ok(());
        }
        let looks_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-.*".contains(byte);
        let word = record[start..].split(is_gap).next().unwrap_or_default();
        if is_apart && word.iter().any(|byte| !looks_numeric(byte)) && !word[0].is_ascii_digit() {
            return Ok(());
        }
        Err(Cause::Unread.at(span))
    }
}

impl Cards<'_> {
    /// The first of the remaining records that is not blank, a comment, or the `/*` or `END` that ends a deck.
    pub(super) fn remainder(&self) -> Option<Span> {
        (self.number + 1..).zip(self.supply.rest.split(|&byte| byte == b'\n')).find_map(|(record, text)| {
            let start = text.iter().position(|byte| !b" \t,;".contains(byte))?;
            let is_remark = matches!(text[start..], [b'#' | b'!', ..] | [b'/', b'*' | b'/', ..])
                || (text[start].is_ascii_alphabetic() && !text.iter().any(u8::is_ascii_digit));
            (!is_remark).then(|| Span { record, columns: start..text.trim_ascii_end().len() })
        })
    }
}
