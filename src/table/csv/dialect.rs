//! Which separator and which decimal mark a text uses.
//!
//! A table is judged by its header and column by column. A grid may have no header and holds one kind of number, so it
//! is judged as a whole.

use std::cell::OnceCell;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::number::{DecimalMark, Spelling, may_contradict, spelling, without_currency};
use crate::table::fields::Field;

/// Those that a header is tried with, in order.
pub(super) const SEPARATORS: [u8; 5] = *b",;\t| ";
/// Those that rows alone are tried with. A comma comes after the others, as it may be a decimal mark.
const SEPARATORS_OF_ROWS: [u8; 3] = *b"\t;,";
const SAMPLE_BYTES: usize = 1 << 16;
/// How many rows a separator is judged from.
const SAMPLE_ROWS: usize = 20;

pub(super) fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// Where blanks separate the columns, a run of them is one separator.
pub(super) fn close_gaps(record: &mut StringRecord, separator: u8) {
    if separator == b' ' {
        *record = record.iter().filter(|cell| !cell.is_empty()).collect();
    }
}

pub(super) fn split(line: &str, separator: Option<u8>) -> StringRecord {
    if !line.contains('"') {
        return match separator {
            Some(separator) => line.split(char::from(separator)).map(str::trim).collect(),
            None => line.split_whitespace().collect(),
        };
    }
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).delimiter(separator.unwrap_or(b' ')).trim(csv::Trim::All);
    let cells = builder.from_reader(line.as_bytes()).into_records().next().and_then(|cells| cells.ok());
    cells.unwrap_or_default().iter().filter(|cell| separator.is_some() || !cell.is_empty()).collect()
}

pub(super) fn opening(text: &str) -> &str {
    &text[..text.floor_char_boundary(SAMPLE_BYTES)]
}

/// The separator that cuts each of the first lines into the same number of cells, and those lines.
pub(super) fn even_rows(text: &str) -> Option<(u8, Vec<StringRecord>)> {
    SEPARATORS_OF_ROWS.iter().find_map(|&separator| {
        let records = reader(opening(text), separator).into_records().filter_map(Result::ok);
        let rows: Vec<StringRecord> =
            records.filter(|row| row.iter().any(|cell| !cell.trim().is_empty())).take(SAMPLE_ROWS).collect();
        let width = rows.first()?.len();
        (width > 1 && rows.iter().all(|row| row.len() == width)).then_some((separator, rows))
    })
}

pub(crate) fn could_be_table(text: &str) -> bool {
    even_rows(text).is_some()
}

/// That of a table whose columns are not known, and whose rows may be ragged.
pub(crate) fn separator_of_table(text: &str) -> u8 {
    even_rows(text).map(|found| found.0).or_else(|| separator_of_grid(text.lines())).unwrap_or(b',')
}

/// The separator that most of a grid's first lines have; `None` for runs of blanks.
pub(super) fn separator_of_grid<'a>(lines: impl Iterator<Item = &'a str>) -> Option<u8> {
    let sample: Vec<&str> = lines.take(SAMPLE_ROWS).collect();
    let is_in_most_rows = |separator: &u8| {
        let with_it = sample.iter().filter(|line| line.as_bytes().contains(separator)).count();
        with_it > 0 && 2 * with_it >= sample.len()
    };
    SEPARATORS_OF_ROWS.into_iter().chain([b'|']).find(is_in_most_rows)
}

/// The decimal mark that a cell's own spelling needs, if it leaves no doubt.
pub(super) fn needed_mark(cell: &str) -> Option<DecimalMark> {
    if let Spelling::Needs(mark) = spelling(without_currency(cell)) { Some(mark) } else { None }
}

/// A grid's decimal mark, unless its numbers leave that open. `survey` finds the first mark that any of them needs.
pub(super) fn mark_of_grid(
    text: &str,
    separator: Option<u8>,
    survey: impl FnOnce() -> Option<DecimalMark>,
) -> Option<DecimalMark> {
    let may_be_comma = separator.is_some_and(|separator| separator != b',') || text.contains('"');
    if !(may_be_comma && (text.contains(',') || separator == Some(b';'))) {
        return Some(DecimalMark::Point);
    }
    survey().or((separator == Some(b',') && !text.contains(",\"")).then_some(DecimalMark::Point))
}

/// The decimal marks of a table's columns, which are worked out only once a doubtful number is met.
pub(super) struct ColumnMarks<'a> {
    pub(super) given: Option<DecimalMark>,
    separator: u8,
    /// The text below the header.
    rows: &'a str,
    /// The marks that each column's numbers need.
    needed: OnceCell<Vec<(Field, DecimalMark)>>,
    /// Whether the separator's usual decimal mark is beyond doubt, which saves the survey.
    is_plain: OnceCell<bool>,
}

impl<'a> ColumnMarks<'a> {
    pub(super) fn new(rows: &'a str, separator: u8, given: Option<DecimalMark>) -> Self {
        Self { given, separator, rows, needed: OnceCell::new(), is_plain: OnceCell::new() }
    }

    /// The decimal mark for a number such as 1.234, which `shows` one mark: by its column, its table or its separator.
    /// `survey` lists the marks that each column's numbers need.
    pub(super) fn settle(
        &self,
        field: Field,
        shows: DecimalMark,
        survey: impl FnOnce() -> Vec<(Field, DecimalMark)>,
    ) -> Option<DecimalMark> {
        if self.given.is_some() {
            return self.given;
        }
        let usual = if self.separator == b';' { DecimalMark::Comma } else { DecimalMark::Point };
        if shows == usual && *self.is_plain.get_or_init(|| !may_contradict(self.rows, self.separator, usual)) {
            return Some(usual);
        }
        let needed = self.needed.get_or_init(survey);
        let in_column = needed.iter().any(|entry| entry.0 == field);
        // Coordinates are often pasted in from another program, so they say nothing about the other columns.
        let relevant = |other: Field| if in_column { other == field } else { !is_coordinate(other) };
        let mut marks = needed.iter().filter(|entry| relevant(entry.0)).map(|entry| entry.1);
        match marks.next() {
            _ if is_coordinate(field) && !in_column => Some(shows),
            Some(first) => marks.all(|mark| mark == first).then_some(first),
            None => (shows == usual).then_some(shows),
        }
    }
}

fn is_coordinate(field: Field) -> bool {
    matches!(field, Field::X | Field::Y | Field::Longitude | Field::Latitude)
}
