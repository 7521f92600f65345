//! Two tables, column by column.

use std::io::{self, Cursor, Read};

use csv::{Reader, ReaderBuilder, StringRecord};

use super::align::{Pair, by_name};
use super::finding::{Extent, Finding};
use super::lines::{self, Grammar, Line, Source};
use super::number::Printed;
use super::side::Side;
use super::tally::Tally;
use super::tokens::CELL_END;
use crate::port::Records;
use crate::table::csv::separator_of_table;
use crate::{Error, InputError, Result};

const SAMPLE_LINES: usize = 20;

/// The records of any medium, as lines of UTF-8.
struct Feed<'f> {
    records: Records<'f, 'static>,
    pending: Cursor<Vec<u8>>,
    fault: Option<Error>,
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            self.pending.get_mut().clear();
            self.pending.set_position(0);
            match self.records.next() {
                Ok(record) => {
                    record.iter().for_each(|record| self.pending.get_mut().extend(record.iter().chain(b"\n")))
                }
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.pending.read(buffer)
    }
}

struct Table<'t> {
    side: &'t Side,
    reader: Reader<Feed<'t>>,
    row: StringRecord,
    /// Whether that row is still to be compared.
    is_waiting: bool,
    /// Those that are compared, in that order, and how many the header has.
    columns: Vec<usize>,
    width: usize,
    has_decimal_commas: bool,
}

impl<'t> Table<'t> {
    fn open(side: &'t Side) -> Result<Self> {
        let separator = separator_of_table(&side.sample(SAMPLE_LINES)?.join("\n"));
        let feed = Feed { records: side.records()?, pending: Cursor::default(), fault: None };
        let reader = ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(feed);
        let (row, columns, has_decimal_commas) = (StringRecord::new(), Vec::new(), separator == b';');
        let mut table = Self { side, reader, row, is_waiting: false, columns, width: 0, has_decimal_commas };
        table.is_waiting = table.advance()?;
        Ok(table)
    }

    fn advance(&mut self) -> Result<bool> {
        let found = self.reader.read_record(&mut self.row);
        let found = found.map_err(|fault| InputError::new(&self.side.opened.path, fault.to_string()).into());
        self.reader.get_mut().fault.take().map_or(found, Err)
    }

    fn cell(&self, column: usize) -> std::borrow::Cow<'_, str> {
        let cell = self.row.get(column).unwrap_or_default().trim();
        let with_point = (self.has_decimal_commas && cell.contains(',')).then(|| cell.replace(',', "."));
        match with_point.filter(|number| Printed::parse(number).is_some()) {
            Some(number) => number.into(),
            None if cell.contains(CELL_END) => cell.replace(CELL_END, "\u{241F}").into(),
            None => cell.into(),
        }
    }
}

impl Source for Table<'_> {
    fn next(&mut self, line: &mut Line) -> Result<bool> {
        if !std::mem::take(&mut self.is_waiting) && !self.advance()? {
            return Ok(false);
        }
        line.text.clear();
        for column in self.columns.iter().copied().chain(self.width..self.row.len()) {
            line.text.push_str(&self.cell(column));
            line.text.push(CELL_END);
        }
        line.text.pop();
        // The reader's own count is that of the empty lines before the row.
        let inner_ends = self.row.as_slice().bytes().filter(|&byte| byte == b'\n').count() as u64;
        line.number = self.reader.position().line().saturating_sub(1 + inner_ends);
        Ok(true)
    }

    fn progress(&self) -> f64 {
        self.reader.get_ref().records.progress()
    }
}

/// By name. Two that have no namesake and stand in the same place are one that has been renamed.
fn paired_columns([a, b]: &[Vec<String>; 2]) -> Vec<Pair> {
    let mut pairs = by_name(a, b);
    let mut lone_in_b: std::collections::BTreeSet<usize> = pairs.drain(a.len()..).filter_map(|pair| pair[1]).collect();
    pairs.iter_mut().for_each(|[own, other]| *other = other.or_else(|| lone_in_b.take(own.as_ref()?)));
    pairs.extend(lone_in_b.into_iter().map(|column| [None, Some(column)]));
    pairs
}

pub(super) fn compare(sides: &[Side; 2], tally: &mut Tally) -> Result<()> {
    let mut tables = [Table::open(&sides[0])?, Table::open(&sides[1])?];
    let headings =
        tables.each_ref().map(|table| (0..table.row.len()).map(|at| table.cell(at).into_owned()).collect::<Vec<_>>());
    // A heading may be a year, but a first row that begins with a number or has a real is data.
    let is_data = |(at, cell): (usize, &String)| Printed::parse(cell).is_some_and(|number| number.is_real || at == 0);
    let are_alike = by_name(&headings[0], &headings[1]).iter().flatten().all(Option::is_some);
    let has_numbers = headings.iter().flatten().any(|cell| Printed::parse(cell).is_some());
    let mut names = Vec::new();
    if !headings.iter().any(|row| row.is_empty() || row.iter().enumerate().any(is_data)) && (are_alike || !has_numbers)
    {
        for pair in paired_columns(&headings) {
            let found = [0, 1].map(|side| pair[side].map(|column| headings[side][column].as_str()));
            if found.iter().flatten().all(|name| tally.rules.ignores(name)) {
                continue;
            }
            match found {
                [Some(a), Some(b)] if a == b => {}
                [Some(_), Some(_)] => tally.differ(|| Finding::new(Extent::Field, Some("a column's name"), found)),
                [a, b] => tally.differ(|| {
                    Finding::lone(
                        Extent::Field,
                        Some(&format!("the column {}", a.or(b).unwrap_or_default())),
                        a.is_some(),
                    )
                }),
            }
            if let [Some(a), Some(b)] = pair {
                names.push(headings[0][a].clone());
                tables[0].columns.push(a);
                tables[1].columns.push(b);
            }
        }
        tables.iter_mut().for_each(|table| (table.width, table.is_waiting) = (table.row.len(), false));
    }
    let [a, b] = &mut tables;
    lines::compare([a, b], Grammar::Cells(&names), tally)?;
    tables.into_iter().for_each(|table| table.reader.into_inner().records.finish());
    Ok(())
}
