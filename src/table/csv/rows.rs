//! The rows of a table, each able to say where it is and how its numbers are written.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;

use csv::StringRecord;

use super::dialect::{self, ColumnMarks};
use super::grid::{NO_STORED_VALUE, UNCALCULATED};
use super::header::{self, Header};
use super::number::{self, DecimalMark, Spelling};
use super::write::as_typed;
use crate::message::{Message, Setting, message};
use crate::model::Point;
use crate::support::keyword::Keyword;
use crate::support::wording::{counted, quoted, sample};
use crate::table::cells::Cells;
use crate::table::fields::{Field, Schema, could_both_be, usual_name};
use crate::table::text;
use crate::{Error, InputError, Place, Result};

pub(crate) struct Table<'a> {
    path: &'a Path,
    text: &'a str,
    header: Header,
    marks: ColumnMarks<'a>,
    /// One remark of each kind.
    remarks: RefCell<Vec<(&'static str, Message)>>,
}

impl<'a> Table<'a> {
    /// Finds the header, which must name the `needed` fields. A table without one may have any of the `orders`.
    pub(crate) fn open(
        (path, text): (&'a Path, &'a str),
        schema: Schema<'_>,
        needed: &[Field],
        orders: &[&[&str]],
        given_mark: Option<DecimalMark>,
    ) -> Result<Self> {
        let lacking = |header: &Header| needed.iter().copied().find(|&field| !header.columns.has(field));
        let labels = needed.iter().filter(|field| is_label(**field)).count();
        let implied = || orders.iter().find_map(|order| header::implied(text, schema, order, labels));
        let header = match header::find(text, schema, needed) {
            Some(header) if lacking(&header).is_none() => Some(header),
            nearest => implied().or(nearest),
        };
        let names = needed.iter().map(|&field| usual_name(schema, field)).collect::<Vec<_>>().join(", ");
        let Some(header) = header else {
            let cause = if text.trim().is_empty() { "the file is empty" } else { "there is no header" };
            return Err(InputError::new(path, format!("{cause}: expected a table with the columns {names}")).into());
        };
        let marks = ColumnMarks::new(&text[header.end..], header.separator, given_mark);
        let table = Self { path, text, header, marks, remarks: RefCell::default() };
        if let Some(field) = lacking(&table.header) {
            return Err(table.lacks(usual_name(schema, field)));
        }
        // Two possible ids matter only where something refers to them.
        let matters = |clash: &&(Field, usize, usize)| clash.0 != Field::Id || needed.contains(&Field::Id);
        if let Some(&(field, first, second)) = table.header.columns.clashes.iter().find(matters) {
            let (first, second, name) = (table.column(first), table.column(second), usual_name(schema, field));
            return Err(table.header_fault(could_both_be(&first, &second, name)));
        }
        Ok(table)
    }

    /// Reads a column of names too, beside the ids.
    pub(crate) fn with_names(mut self, schema: Schema<'_>) -> Self {
        self.header.columns.claim_name(schema, &self.header.names);
        self
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.header.columns.has(field)
    }

    pub(crate) fn path(&self) -> &'a Path {
        self.path
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.header.names
    }

    /// What the header calls a field.
    pub(crate) fn heading(&self, field: Field) -> &str {
        self.header.columns.position(field).map_or("", |at| &self.header.names[at])
    }

    /// The error for a column that must be there.
    pub(crate) fn lacks(&self, name: &str) -> Error {
        let names = sample(&self.header.names);
        self.header_fault(message![
            "no column is called \"{name}\"; the header has {names}; choose one with ",
            Setting::COLUMN.pair(name, "NAME")
        ])
    }

    fn header_fault(&self, cause: Message) -> Error {
        InputError::new(self.path, cause).at(Place::Line(self.line(self.header.start))).into()
    }

    fn column(&self, position: usize) -> String {
        match self.header.names.get(position).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", position + 1, quoted(name)),
            None => format!("column {}", position + 1),
        }
    }

    /// The line of the record that starts at `offset`, after any empty lines.
    pub(crate) fn line(&self, offset: usize) -> u64 {
        self.line_after((0, 1), offset).1
    }

    /// As [`Self::line`], counting on from an earlier offset and its line; returns such a pair.
    pub(crate) fn line_after(&self, (earlier, line): (usize, u64), offset: usize) -> (usize, u64) {
        let start = self.text.len() - self.text[offset..].trim_start_matches(['\r', '\n']).len();
        (start, line + text::line_at(&self.text[earlier..], start - earlier) - 1)
    }

    /// An error in the record that starts at `offset`.
    pub(crate) fn fault(&self, offset: usize, field: Field, cause: impl Into<Message>) -> Error {
        self.fault_in_column(offset, self.header.columns.position(field), cause)
    }

    fn fault_in_column(&self, offset: usize, position: Option<usize>, cause: impl Into<Message>) -> Error {
        let error = InputError::new(self.path, cause).at(Place::Line(self.line(offset)));
        InputError { field: position.map(|position| self.column(position)), ..error }.into()
    }

    pub(crate) fn remark<T: Into<Message>>(&self, kind: &'static str, offset: usize, remark: impl FnOnce() -> T) {
        let mut remarks = self.remarks.borrow_mut();
        if remarks.iter().all(|(known, _)| *known != kind) {
            let place = Message::place(self.path, Place::Line(self.line(offset)));
            remarks.push((kind, message![self.path.display().to_string(), ", ", place, ": ", remark()]));
        }
    }

    pub(crate) fn unused_columns(&self) -> Vec<&str> {
        let named = self.header.names.iter().enumerate().filter(|(_, name)| !name.is_empty());
        named.filter(|&(position, _)| !self.header.columns.uses(position)).map(|(_, name)| name.as_str()).collect()
    }

    /// All that was skipped or assumed.
    pub(crate) fn notes(&self) -> Vec<Message> {
        let unused = Some(self.unused_columns()).filter(|unused| !unused.is_empty());
        let unused = unused.map(|unused| format!("{}: columns not used: {}", self.path.display(), sample(unused)));
        self.remarks().into_iter().chain(unused.map(Message::from)).collect()
    }

    /// The same, but for the columns that were not used.
    pub(crate) fn remarks(&self) -> Vec<Message> {
        let file = self.path.display();
        let is_title = |line: &str| line.chars().any(char::is_alphanumeric) && !line.starts_with("sep=");
        let titles = text::lines(&self.text[..self.header.start]).filter(|(_, line)| is_title(line)).count();
        let notes = [
            (self.header.end == 0).then(|| format!("{file}: no header; read as {}", self.header.names.join(", "))),
            (titles > 0).then(|| format!("{file}: skipped {} above the header", counted(titles, "line"))),
        ];
        notes
            .into_iter()
            .flatten()
            .map(Message::from)
            .chain(self.remarks.take().into_iter().map(|(_, remark)| remark))
            .collect()
    }

    /// Calls `visit` for every row that holds data.
    pub(crate) fn for_each_row(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        let mut reader = dialect::reader(&self.text[self.header.end..], self.header.separator);
        let mut record = StringRecord::new();
        let mut start = self.header.end;
        let has_formulas = memchr::memmem::find(self.text.as_bytes(), UNCALCULATED.as_bytes()).is_some();
        while reader.read_record(&mut record).map_err(|failure| InputError::new(self.path, failure.to_string()))? {
            let end = self.header.end + reader.position().byte() as usize;
            dialect::close_gaps(&mut record, self.header.separator);
            if self.holds_data(&record, start, end)? {
                let is_formula = |&&(_, at): &&(Field, usize)| has_formulas && record.get(at) == Some(UNCALCULATED);
                if let Some(&(field, _)) = self.header.columns.found.iter().find(is_formula) {
                    return Err(self.fault(start, field, NO_STORED_VALUE));
                }
                visit(&Row { table: self, record: &record, start })?;
            }
            start = end;
        }
        Ok(())
    }

    fn holds_data(&self, record: &StringRecord, start: usize, end: usize) -> Result<bool> {
        let filled = || record.iter().enumerate().filter(|(_, cell)| !cell.trim().is_empty());
        let Some((_, first)) = filled().next() else { return Ok(false) };
        if let Some(at) = memchr::memchr2(b'\n', b'\r', record.as_slice().as_bytes()) {
            let position = (0..record.len()).find(|&cell| record.range(cell).is_some_and(|range| range.contains(&at)));
            if self.text[start..end].matches('"').count() % 2 == 1 {
                return Err(self.fault_in_column(start, position, "a quotation mark is opened but not closed"));
            }
            self.remark("lines", start, || "a quoted cell runs over several lines, which are read as one row");
        }
        if first.starts_with('#') && (record.len() == 1 || first.starts_with("# ")) {
            self.remark("comment", start, || "skipped this comment, and any others");
            return Ok(false);
        }
        if record.iter().map(str::trim).eq(&self.header.names) {
            self.remark("header", start, || "skipped a repeated header");
            return Ok(false);
        }
        let has_name = |position: usize| self.header.names.get(position).is_some_and(|name| !name.is_empty());
        // A column with no name ahead of the others is a row number, as data frames write it.
        let stray = record.iter().enumerate().skip(1).find(|&(at, cell)| !has_name(at) && !cell.trim().is_empty());
        match stray {
            Some((position, cell)) => {
                let advice = "if it is part of the cell before it, put that cell in quotes";
                let cause = format!("{} is under no header: {advice}", quoted(cell.trim()));
                Err(self.fault_in_column(start, Some(position), cause))
            }
            None => Ok(true),
        }
    }

    fn survey_marks(&self) -> Vec<(Field, DecimalMark)> {
        let mut seen = Vec::new();
        // A bad row ends the survey; the reading proper will report it.
        let _ = self.for_each_row(|row| {
            for &(field, _) in self.header.columns.found.iter().filter(|(field, _)| !is_label(*field)) {
                if let Some(mark) = dialect::needed_mark(row.text(field))
                    && !seen.contains(&(field, mark))
                {
                    seen.push((field, mark));
                }
            }
            Ok(())
        });
        seen
    }
}

fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{200b}' | '\u{feff}')
}

fn is_label(field: Field) -> bool {
    matches!(
        field,
        Field::From
            | Field::To
            | Field::Id
            | Field::Name
            | Field::Root
            | Field::Role
            | Field::Site
            | Field::Level
            | Field::Client
            | Field::Shape
    )
}

pub(crate) struct Row<'a> {
    table: &'a Table<'a>,
    record: &'a StringRecord,
    /// Where the row starts in the text.
    pub(crate) start: usize,
}

impl Row<'_> {
    /// A cell for each name of the header.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.table.header.names.len()).map(|at| self.cell(at))
    }

    /// The cell of the column with this name, in any case.
    pub(crate) fn property(&self, name: &str) -> Option<&str> {
        self.table.header.names.iter().position(|own| own.eq_ignore_ascii_case(name)).map(|at| self.cell(at))
    }

    fn cell(&self, position: usize) -> &str {
        let cell = self.record.get(position).unwrap_or_default();
        if cell.bytes().next().into_iter().chain(cell.bytes().next_back()).all(|byte| byte.is_ascii_alphanumeric()) {
            return cell;
        }
        // The CSV reader sees quotes only where they touch the separator.
        let spaced_quote = cell.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
        as_typed(spaced_quote.unwrap_or(cell).trim_matches(is_invisible))
    }

    /// Its point, by the columns for east and north; `None` if both are empty.
    pub(crate) fn point(&self, [east, north]: [Field; 2], in_degrees: bool) -> Result<Option<Point>> {
        let (x, y) = match (self.coordinate(east)?, self.coordinate(north)?) {
            (None, None) => return Ok(None),
            (Some(x), Some(y)) => (x, y),
            (x, _) => return Err(self.fault(if x.is_some() { north } else { east }, "empty, unlike its pair")),
        };
        for (field, value, limit) in [(east, x, 180.0), (north, y, 90.0)] {
            if in_degrees && value.abs() > limit {
                let doubt =
                    if x.abs() <= 90.0 && y.abs() <= 180.0 { ": are longitude and latitude swapped?" } else { "" };
                return Err(self.fault(field, format!("{value} is not from -{limit} to {limit} degrees{doubt}")));
            }
        }
        Ok(Some(Point { x, y }))
    }
}

impl Cells for Row<'_> {
    fn text(&self, field: Field) -> &str {
        self.table.header.columns.position(field).map_or("", |at| self.cell(at))
    }

    fn heading(&self, field: Field) -> &str {
        self.table.heading(field)
    }

    fn plain_number<'t>(&self, field: Field, text: &'t str) -> Result<Cow<'t, str>> {
        let bare = number::without_currency(text);
        let shows = match number::spelling(bare) {
            Spelling::Unmarked => return Ok(number::plain(bare, DecimalMark::Point)),
            Spelling::Needs(mark) => return Ok(number::plain(bare, mark)),
            Spelling::Either(shows) => shows,
        };
        let Some(mark) = self.table.marks.settle(field, shows, || self.table.survey_marks()) else {
            let reading = |mark: DecimalMark| {
                message![number::plain(bare, mark), " (", Setting::DECIMAL_MARK.word(mark.name()), ")"]
            };
            let readings = Message::join([DecimalMark::Point, DecimalMark::Comma].map(reading), " or ");
            return Err(self.fault(field, message![quoted(text), " is ambiguous: it may be ", readings]));
        };
        let plain = number::plain(bare, mark);
        if mark != shows && self.table.marks.given.is_none() {
            let reason = "the other numbers use the other decimal mark";
            self.table.remark("groups", self.start, || {
                message![
                    "read ",
                    quoted(text),
                    " as {plain}, because {reason} (",
                    Setting::DECIMAL_MARK,
                    " overrides this)"
                ]
            });
        }
        Ok(plain)
    }

    fn fault(&self, field: Field, cause: impl Into<Message>) -> Error {
        self.table.fault(self.start, field, cause)
    }
}
