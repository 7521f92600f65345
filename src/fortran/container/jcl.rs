//! A job's in-stream data: the cards after `DD *` or `DD DATA`, and any others that are not JCL.

use super::walker::{Label, Organisation, Step, Walker};
use crate::files::Input;
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::medium::{Encoding, Records, Sequential, Stated};
use crate::message::message;

/// After this column come the continuation mark and the sequence number.
const STATEMENT_COLUMNS: usize = 71;

/// Whether two slashes come after no more than a byte-order mark or the descriptors of a block and a record.
pub(super) fn may_begin(head: &[u8]) -> bool {
    let start = &head[..head.len().min(10)];
    [&b"//"[..], b"\x61\x61", b"/\0/"].iter().any(|slashes| memchr::memmem::find(start, slashes).is_some())
}

/// A statement's name, operation and operands.
fn statement(card: &str) -> Option<(String, String, String)> {
    let text: String =
        card.strip_prefix("//").filter(|rest| !rest.starts_with('*'))?.chars().take(STATEMENT_COLUMNS - 2).collect();
    let (name, rest) = text.split_once(' ').unwrap_or((&text, ""));
    let mut words = rest.split_whitespace().map(str::to_owned);
    Some((name.to_owned(), words.next().unwrap_or_default(), words.next().unwrap_or_default()))
}

/// In-stream data that is being read.
struct Stream {
    name: String,
    /// What DLM= has put in the place of `/*`.
    delimiter: Option<String>,
    /// Whether JCL is data in it, as after `DD DATA`.
    holds_jcl: bool,
    /// Whether its DD statement goes on in the next card.
    is_continued: bool,
}

impl Stream {
    fn take_operands(&mut self, operands: &str) {
        let delimiter = operands.split(',').find_map(|operand| operand.strip_prefix("DLM="));
        self.delimiter = delimiter.map(|text| text.trim_matches('\'').to_owned()).or(self.delimiter.take());
        self.is_continued = operands.ends_with(',');
    }

    fn label(self) -> Label {
        Label { name: self.name, organisation: Organisation::Lines, ..Label::default() }
    }
}

pub(super) struct Job<'a> {
    cards: Sequential<'a>,
    card: String,
    /// Whether `card` has yet to be dealt with.
    is_held: bool,
    step: String,
    open: Option<Stream>,
}

impl<'a> Job<'a> {
    /// `None` unless the first card is a JOB, EXEC or DD statement.
    pub(super) fn open(
        input: &Input<'a>,
        encoding: Option<Encoding>,
        records: Option<Records>,
    ) -> Result<Option<Self>, Fault> {
        let cards = Sequential::open(input, Stated { encoding, records, is_binary: false })?;
        let mut job = Self { cards, card: String::new(), is_held: true, step: String::new(), open: None };
        let first = job.load().is_ok_and(|is_found| is_found).then(|| statement(&job.card)).flatten();
        Ok(first.is_some_and(|(_, operation, _)| ["JOB", "EXEC", "DD"].contains(&operation.as_str())).then_some(job))
    }

    fn load(&mut self) -> Result<bool, Cause> {
        let mut text = std::mem::take(&mut self.card).into_bytes();
        text.clear();
        let is_found = self.cards.advance().and_then(|is_found| self.cards.text(&mut text).map(|()| is_found));
        self.card = String::from_utf8(text).unwrap_or_default();
        let card = self.cards.count + 1;
        is_found.map_err(|fault| Cause::Advised(message!["card {card}: ", fault.message()]))
    }

    fn begin(&mut self, name: &str, holds_jcl: bool) -> &mut Stream {
        let name = if self.step.is_empty() { name.to_owned() } else { format!("{}.{name}", self.step) };
        self.open.insert(Stream { name, delimiter: None, holds_jcl, is_continued: false })
    }

    /// Obeys a card that comes outside any data.
    fn obey(&mut self) {
        match statement(&self.card) {
            Some((name, operation, _)) if operation == "EXEC" => self.step = name,
            Some((name, operation, operands)) if operation == "DD" => {
                if let Some(first @ ("*" | "DATA")) = operands.split(',').next() {
                    self.begin(&name, first == "DATA").take_operands(&operands);
                }
            }
            _ if self.card.starts_with('/') || self.card.trim().is_empty() => {}
            // The system makes up a DD statement for cards that have none.
            _ => {
                self.begin("SYSIN", false);
                self.is_held = true;
            }
        }
    }
}

impl Walker for Job<'_> {
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause> {
        while std::mem::take(&mut self.is_held) || self.load()? {
            let Some(stream) = &mut self.open else {
                self.obey();
                continue;
            };
            if stream.is_continued
                && let Some((_, operands, _)) = statement(&self.card)
            {
                stream.take_operands(&operands);
                continue;
            }
            let is_jcl = self.card.starts_with("//") && !stream.holds_jcl && stream.delimiter.is_none();
            if is_jcl || self.card.starts_with(stream.delimiter.as_deref().unwrap_or("/*")) {
                self.is_held = is_jcl;
                break;
            }
            piece.clear();
            piece.extend(self.card.bytes().chain([b'\n']));
            return Ok(Step::Piece);
        }
        Ok(self.open.take().map_or(Step::Done, |stream| Step::End(stream.label())))
    }

    fn interrupted(&mut self) -> Label {
        self.open.take().map(Stream::label).unwrap_or_default()
    }
}
