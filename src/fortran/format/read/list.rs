//! List-directed input: values parted by blanks or commas, `r*c` repeats, null values and the slash.

use super::audit::SEQUENCE_COLUMNS;
use super::cards::{Cards, Supply};
use crate::fortran::fault::{Cause, Fault, Span};

const MAX_REPEAT: usize = 200_000_000;
const MAX_STRING_BYTES: usize = 1 << 20;

/// The state of one list-directed statement.
#[derive(Default)]
pub(in crate::fortran::format) struct List {
    /// The current constant; `None` is a null value.
    constant: Option<Vec<u8>>,
    pub(in crate::fortran::format) span: Span,
    /// How many more times the current constant is due.
    repeats: usize,
    /// Whether a comma now would only close the last value, and not stand for a null one.
    awaits_comma: bool,
    stopped: bool,
    /// Whether a parenthesis begins a constant that only its partner ends.
    pub(in crate::fortran::format) takes_pairs: bool,
}

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b',' | b';' | b'/')
}

impl List {
    /// The next constant, or `None` for a null value.
    pub(in crate::fortran::format) fn next(&mut self, cards: &mut Cards<impl Supply>) -> Result<Option<&[u8]>, Fault> {
        if self.repeats > 0 {
            self.repeats -= 1;
        } else if !self.stopped {
            self.fetch(cards)?;
        }
        Ok(self.current())
    }

    /// Whether a constant ends after `length` bytes of a text.
    #[inline(always)]
    pub(super) fn ends_constant(text: &[u8], length: usize) -> bool {
        text.get(length).is_none_or(is_separator)
    }

    /// Offers up to `most` constants to `take`, each with the blanks before it, for as long as it says how many bytes it took.
    #[inline(always)]
    pub(super) fn quickly<S: Supply>(
        &mut self,
        cards: &mut Cards<S>,
        most: usize,
        mut take: impl FnMut(&[u8]) -> Option<usize>,
    ) -> Result<(), Fault> {
        let mut left = if self.repeats == 0 && !self.stopped { most } else { 0 };
        while left > 0 {
            let text = cards.ahead();
            let comma = usize::from(self.awaits_comma && text.first() == Some(&b','));
            // A card's last eight columns may be its sequence number, which is for the general code to notice.
            let may_be_sequence = cards.column + text.len() == SEQUENCE_COLUMNS.end
                && text.trim_ascii_start().len() <= SEQUENCE_COLUMNS.len() + comma;
            if text.is_empty() {
                cards.load()?;
            } else if !may_be_sequence && let Some(length) = take(&text[comma..]) {
                cards.go_to(cards.column + comma + length);
                (self.awaits_comma, left) = (true, left - 1);
            } else {
                break;
            }
        }
        Ok(())
    }

    fn current(&self) -> Option<&[u8]> {
        self.constant.as_deref()
    }

    pub(super) fn end(&self, cards: &Cards<impl Supply>) -> Result<(), Fault> {
        if self.repeats > 0 && cards.rules.careful { Err(Cause::Unread.at(self.span.clone())) } else { Ok(()) }
    }

    fn fetch(&mut self, cards: &mut Cards<impl Supply>) -> Result<(), Fault> {
        loop {
            let start = cards.column;
            match cards.ahead().first().copied() {
                None => cards.load()?,
                Some(b'#' | b'!') if cards.rules.careful => cards.load()?,
                Some(b' ' | b'\t') => cards.go_to(start + 1),
                Some(separator @ (b',' | b';' | b'/')) => {
                    cards.go_to(start + 1);
                    self.stopped = separator == b'/';
                    if self.stopped || !std::mem::take(&mut self.awaits_comma) {
                        (self.constant, self.span) = (None, cards.span(start, start + 1));
                        return Ok(());
                    }
                }
                Some(_) => return self.take_constant(cards),
            }
        }
    }

    fn take_constant(&mut self, cards: &mut Cards<impl Supply>) -> Result<(), Fault> {
        let (start, text) = (cards.column, cards.ahead());
        self.span = cards.span(start, start + text.iter().position(is_separator).unwrap_or(text.len()));
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_sequence = self.span.columns == SEQUENCE_COLUMNS && digits == SEQUENCE_COLUMNS.len() && text[0] == b'0';
        if digits > 0 && text.get(digits) == Some(&b'*') {
            let count = String::from_utf8_lossy(&text[..digits]).parse().ok().filter(|n| (1..=MAX_REPEAT).contains(n));
            let refusal = || Cause::Field(format!("a repeat count must be from 1 to {MAX_REPEAT}"));
            self.repeats = count.ok_or_else(|| refusal().at(self.span.clone()))? - 1;
            cards.go_to(start + digits + 1);
        }
        if is_sequence {
            cards.audit.listed_sequence.get_or_insert_with(|| self.span.clone());
        }
        self.awaits_comma = true;
        let mut constant = self.constant.take().unwrap_or_default();
        constant.clear();
        match cards.ahead().first() {
            Some(&quote @ (b'\'' | b'"')) => take_quoted(cards, quote, &mut constant)?,
            Some(b'(') if self.takes_pairs => take_pair(cards, &mut constant)?,
            _ => {
                let end = cards.column + cards.ahead().iter().take_while(|byte| !is_separator(byte)).count();
                cards.supply.copy(cards.column..end, &mut constant);
                cards.go_to(end);
            }
        }
        self.constant = (!constant.is_empty()).then_some(constant);
        Ok(())
    }
}

/// Takes a string, which may run over several records. Its opening quote stays, to mark it as one.
fn take_quoted(cards: &mut Cards<impl Supply>, quote: u8, constant: &mut Vec<u8>) -> Result<(), Fault> {
    constant.push(quote);
    cards.go_to(cards.column + 1);
    loop {
        match *cards.ahead() {
            [] => cards.load()?,
            [first, second, ..] if first == quote && second == quote => {
                constant.push(quote);
                cards.go_to(cards.column + 2);
            }
            [byte, ..] => {
                cards.go_to(cards.column + 1);
                if byte == quote {
                    return Ok(());
                }
                if constant.len() >= MAX_STRING_BYTES {
                    let cause = format!("a string is past the limit of {MAX_STRING_BYTES} bytes: a quote is missing");
                    return Err(Cause::Field(cause).at(Span::record(cards.number)));
                }
                cards.supply.copy(cards.column - 1..cards.column, constant);
            }
        }
    }
}

/// Takes a complex number, which may run over several records.
fn take_pair(cards: &mut Cards<impl Supply>, constant: &mut Vec<u8>) -> Result<(), Fault> {
    const MAX_PAIR_BYTES: usize = 1000;
    while constant.last() != Some(&b')') && constant.len() < MAX_PAIR_BYTES {
        match cards.ahead().first() {
            None => cards.load()?,
            Some(&byte) => {
                constant.push(byte);
                cards.go_to(cards.column + 1);
            }
        }
    }
    Ok(())
}
