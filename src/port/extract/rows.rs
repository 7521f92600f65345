//! The rows of one READ statement, as JSON and as CSV.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use crate::fortran::{Column, Table};
use crate::table::csv::as_text;

pub(super) const FLUSH_BYTES: usize = 1 << 16;

/// Every execution of one READ statement, with the values as they were read.
#[derive(Clone, Copy)]
pub struct ReadTable<'a> {
    pub(super) table: &'a Table,
    /// Its place in the order of first use, and the digits of the last one's.
    pub(super) number: usize,
    pub(super) digits: usize,
}

/// A text as a cell of CSV, which no spreadsheet takes for a formula.
pub(super) fn text_cell(text: &str) -> Cow<'_, str> {
    match as_text(text) {
        cell if cell.is_empty() || cell.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", cell.replace('"', "\"\"")).into()
        }
        cell => cell,
    }
}

impl ReadTable<'_> {
    /// Its number, its routine and its line, as in `2-INPUT-line-41`.
    pub fn name(&self) -> String {
        let Self { table: Table { routine, line, .. }, number, digits } = self;
        format!("{number:0digits$}-{routine}-line-{line}")
    }

    /// Its columns that hold reals, whose infinities and NaNs are words in JSON.
    #[cfg(feature = "python")]
    pub(crate) fn names_of_reals(&self) -> Vec<String> {
        self.table.columns.iter().filter(|column| column.is_real).map(|column| column.name.clone()).collect()
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        begin_json(self.table, out)?;
        write_json_rows(self.table, true, out)?;
        out.write_all(END_OF_JSON)
    }

    /// Writes a line for each row, which begins with its record. A list has a column for each of its values, such as
    /// `W(2)` for the second that was read.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        Grid::new(self.table).begin(self.table, out)?.write_rows(self.table, out)
    }
}

pub(super) const END_OF_JSON: &[u8] = b"\n    ]}";

pub(super) fn begin_json(Table { source, line, routine, .. }: &Table, out: &mut dyn Write) -> io::Result<()> {
    let (source, routine) = (serde_json::to_string(source)?, serde_json::to_string(routine)?);
    write!(out, "{{\"source\": {source}, \"line\": {line}, \"routine\": {routine}, \"rows\": [")
}

pub(super) fn write_json_rows(table: &Table, are_first: bool, out: &mut dyn Write) -> io::Result<()> {
    let key = |column: &Column| Ok(serde_json::to_string(&column.name)? + if column.is_list { ": [" } else { ": " });
    let (keys, mut text) = (table.columns.iter().map(key).collect::<io::Result<Vec<_>>>()?, Vec::new());
    for (row, (record, file)) in table.rows.iter().enumerate() {
        text.extend_from_slice(&b",\n      {\"record\": "[usize::from(row == 0 && are_first)..]);
        text.extend_from_slice(itoa::Buffer::new().format(*record).as_bytes());
        if let Some(file) = file {
            write!(text, ", \"file\": {}", serde_json::to_string(&**file)?)?;
        }
        text.extend_from_slice(b", \"values\": {");
        let is_given =
            |(column, _): &(&Column, _)| column.is_list && !table.is_namelist || column.values(row).next().is_some();
        for (index, (column, key)) in table.columns.iter().zip(&keys).filter(is_given).enumerate() {
            text.extend_from_slice(if index > 0 { b", " } else { b"" });
            text.extend_from_slice(key.as_bytes());
            for (index, value) in column.values(row).enumerate() {
                text.extend((index > 0).then_some(b','));
                text.extend_from_slice(value);
            }
            text.extend(column.is_list.then_some(b']'));
        }
        text.extend_from_slice(b"}}");
        flush_when_full(&mut text, out)?;
    }
    out.write_all(&text)
}

fn flush_when_full(text: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
    if text.len() < FLUSH_BYTES { Ok(()) } else { out.write_all(text).map(|()| text.clear()) }
}

/// The columns of a table as CSV.
pub(super) struct Grid {
    widths: Vec<usize>,
    has_files: bool,
}

impl Grid {
    pub(super) fn new(Table { columns, rows, .. }: &Table) -> Self {
        let longest = |column: &Column| (0..rows.len()).map(|row| column.values(row).count()).fold(1, usize::max);
        Self { widths: columns.iter().map(longest).collect(), has_files: rows.iter().any(|row| row.1.is_some()) }
    }

    pub(super) fn begin(self, table: &Table, out: &mut dyn Write) -> io::Result<Self> {
        let mut out = BufWriter::new(out);
        out.write_all(if self.has_files { b"record,file" } else { b"record" })?;
        for (Column { name, is_list, .. }, &width) in table.columns.iter().zip(&self.widths) {
            match is_list {
                true => (1..=width).try_for_each(|place| write!(out, ",{}", text_cell(&format!("{name}({place})"))))?,
                false => write!(out, ",{}", text_cell(name))?,
            }
        }
        out.write_all(b"\n").and_then(|()| out.flush()).map(|()| self)
    }

    pub(super) fn write_rows(&self, table: &Table, out: &mut dyn Write) -> io::Result<()> {
        let mut text = Vec::new();
        for (row, (record, file)) in table.rows.iter().enumerate() {
            text.extend_from_slice(itoa::Buffer::new().format(*record).as_bytes());
            if self.has_files {
                write!(text, ",{}", file.as_deref().map(text_cell).unwrap_or_default())?;
            }
            for (column, &width) in table.columns.iter().zip(&self.widths) {
                for value in column.values(row).chain(std::iter::repeat(&b"null"[..])).take(width) {
                    text.push(b',');
                    write_cell(value, column.is_real, &mut text)?;
                }
            }
            text.push(b'\n');
            flush_when_full(&mut text, out)?;
        }
        out.write_all(&text)
    }
}

/// A value that is spelt as JSON.
fn write_cell(value: &[u8], is_real: bool, out: &mut impl Write) -> io::Result<()> {
    match value {
        b"null" => Ok(()),
        b"\"-Infinity\"" if is_real => out.write_all(b"-Infinity"),
        [b'"', text @ .., b'"'] if !text.contains(&b'\\') => {
            out.write_all(text_cell(&String::from_utf8_lossy(text)).as_bytes())
        }
        [b'"', ..] => out.write_all(text_cell(&serde_json::from_slice::<String>(value)?).as_bytes()),
        [b'[', parts @ .., b']'] => write!(out, "\"({})\"", String::from_utf8_lossy(parts).replace('"', "")),
        _ => out.write_all(value),
    }
}

impl std::fmt::Debug for ReadTable<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReadTable").field("name", &self.name()).finish_non_exhaustive()
    }
}
