//! Rows of cells with no fixed header, separated by commas, semicolons, tabs or blanks.

use std::path::Path;

use csv::StringRecord;

use super::dialect::{SEPARATORS, mark_of_grid, needed_mark, separator_of_grid, split};
use super::number::{DecimalMark, Spelling, plain, spelling, without_currency};
use crate::message::{Message, Setting, message};
use crate::model::Decimal;
use crate::support::wording::quoted;
use crate::table::text;
use crate::{Error, InputError, Place};

/// What programs write for a value that they do not have.
const MISSING: [&str; 11] = ["", "-", "nan", "na", "n/a", "#n/a", "null", "none", "inf", "+inf", "infinity"];

/// What a workbook's formula becomes if no value is stored with it.
pub(crate) const UNCALCULATED: &str = "#FORMULA!";
pub(super) const NO_STORED_VALUE: &str =
    "this is a formula with no stored value: open the workbook in a spreadsheet program, and save it again";

pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is a name, as opposed to a number, a mistyped number or a missing one.
pub(crate) fn is_text(cell: &str) -> bool {
    !is_missing(cell) && cell != UNCALCULATED && without_currency(cell).chars().any(char::is_alphabetic) && {
        let digits = cell.bytes().filter(u8::is_ascii_digit).count();
        !cell.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) || 2 * digits + 2 < cell.len()
    }
}

pub(crate) struct GridRow {
    pub(crate) line: u64,
    pub(crate) cells: StringRecord,
}

pub(crate) struct Grid<'a> {
    path: &'a Path,
    text: &'a str,
    given_mark: Option<DecimalMark>,
    /// Rounds every number to this many places.
    decimals: Option<u32>,
    /// `None` for runs of blanks.
    separator: Option<u8>,
    /// `None` while no number in the file settles it.
    mark: Option<DecimalMark>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(path: &'a Path, text: &'a str, given_mark: Option<DecimalMark>, decimals: Option<u32>) -> Self {
        let mut grid = Self { path, text, given_mark, decimals, separator: None, mark: None };
        grid.separator = separator_of_grid(grid.lines().map(|(_, line)| line));
        grid.mark = given_mark.or_else(|| grid.settled_mark());
        grid
    }

    /// The same text with one cell in each row, where a comma can only be a decimal mark.
    pub(crate) fn with_whole_lines(self) -> Self {
        let grid = Self { separator: Some(b'\n'), ..self };
        Self { mark: grid.given_mark.or_else(|| grid.settled_mark()), ..grid }
    }

    fn settled_mark(&self) -> Option<DecimalMark> {
        let needed = |cell: &str| needed_mark(cell).filter(|_| !is_text(cell));
        mark_of_grid(self.text, self.separator, || self.rows().find_map(|row| row.cells.iter().find_map(needed)))
    }

    fn lines(&self) -> impl Iterator<Item = (u64, &'a str)> + use<'a> {
        let has_content = |line: &str| line.contains(|c: char| !c.is_whitespace() && !",;\"".contains(c));
        let is_remark = |line: &str| line.starts_with("# ") || line.to_ascii_lowercase().starts_with("sep=");
        records(self.text).filter(move |(_, line)| has_content(line) && !is_remark(line.get(..4).unwrap_or(line)))
    }

    /// The rows that are not empty, their cells trimmed.
    pub(crate) fn rows(&self) -> impl Iterator<Item = GridRow> + use<'a> {
        let separator = self.separator;
        self.lines().map(move |(line, text)| GridRow { line, cells: split(text, separator) })
    }

    pub(crate) fn fault(&self, row: &GridRow, field: impl Into<Message>, cause: impl Into<Message>) -> Error {
        InputError::new(self.path, cause).at(Place::Line(row.line)).field(field).into()
    }

    /// The number in a cell, or why there is none.
    pub(crate) fn amount(&self, cell: &str) -> Result<Decimal, Message> {
        if let Ok(value) = Decimal::parse_amount(cell)
            && (!cell.contains('.') || (self.mark, self.decimals) == (Some(DecimalMark::Point), None))
            && value.places() <= self.decimals.unwrap_or(u32::MAX)
        {
            return Ok(value);
        }
        if cell == UNCALCULATED {
            return Err(NO_STORED_VALUE.into());
        }
        let cell = without_currency(cell);
        let mark = match (self.mark, spelling(cell)) {
            (None, Spelling::Either(_)) => {
                return Err(message![
                    quoted(cell),
                    " may have decimals or thousands: say which with ",
                    Setting::DECIMAL_MARK
                ]);
            }
            (mark, _) => mark.unwrap_or(DecimalMark::Point),
        };
        let number = plain(cell, mark);
        let number = match (self.decimals, number.parse::<f64>()) {
            (Some(places), Ok(value)) if value.is_finite() && needs_rounding(&number, places) => {
                format!("{value:.*}", places as usize).into()
            }
            _ => number,
        };
        Decimal::parse_amount(&number).map_err(|cause| cause.about(&number).into())
    }
}

/// The lines of a text, with those that one quoted cell runs over as one.
fn records(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let mut lines = text::lines(text);
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    std::iter::from_fn(move || {
        let (number, line) = lines.next()?;
        let opens_a_cell = line.match_indices('"').any(|(at, _)| {
            line[..at].chars().next_back().is_none_or(|before| SEPARATORS.map(char::from).contains(&before))
        });
        if !(opens_a_cell && is_odd(line)) {
            return Some((number, line));
        }
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let end = lines.find(|(_, later)| is_odd(later)).map_or(text.len(), |(_, last)| offset(last) + last.len());
        Some((number, &text[offset(line)..end]))
    })
}

fn needs_rounding(number: &str, places: u32) -> bool {
    number.parse::<Decimal>().map_or(true, |value| value.places() > places)
}
