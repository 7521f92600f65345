//! The rows of one READ statement, as JSON and as CSV.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use crate::fortran::Table;
use crate::table::csv::as_text;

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
        let (Table { source, line, routine, columns, rows, is_namelist }, mut out) = (self.table, BufWriter::new(out));
        let (source, routine) = (serde_json::to_string(source)?, serde_json::to_string(routine)?);
        write!(out, "{{\"source\": {source}, \"line\": {line}, \"routine\": {routine}, \"rows\": [")?;
        for (row, (record, file)) in rows.iter().enumerate() {
            write!(out, "{}\n      {{\"record\": {record}, ", if row > 0 { "," } else { "" })?;
            if let Some(file) = file {
                write!(out, "\"file\": {}, ", serde_json::to_string(&**file)?)?;
            }
            out.write_all(b"\"values\": {")?;
            let given = columns.iter().filter(|it| it.is_list && !is_namelist || it.values(row).next().is_some());
            for (index, column) in given.enumerate() {
                let (open, close) = if column.is_list { ("[", "]") } else { ("", "") };
                write!(out, "{}\"{}\": {open}", if index > 0 { ", " } else { "" }, column.name)?;
                for (index, value) in column.values(row).enumerate() {
                    out.write_all(if index > 0 { b"," } else { b"" }).and_then(|()| out.write_all(value))?;
                }
                out.write_all(close.as_bytes())?;
            }
            out.write_all(b"}}")?;
        }
        out.write_all(b"\n    ]}").and_then(|()| out.flush())
    }

    /// Writes a line for each row, which begins with its record. A list has a column for each of its values, such as
    /// `W(2)` for the second that was read.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (Table { columns, rows, .. }, mut out) = (self.table, BufWriter::new(out));
        let longest = |index: usize| (0..rows.len()).map(|row| columns[index].values(row).count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..columns.len()).map(|index| longest(index).max(1)).collect();
        let has_files = rows.iter().any(|row| row.1.is_some());
        out.write_all(if has_files { b"record,file" } else { b"record" })?;
        for (column, &width) in columns.iter().zip(&widths) {
            match column.is_list {
                true => (1..=width).try_for_each(|position| write!(out, ",{}({position})", column.name))?,
                false => write!(out, ",{}", column.name)?,
            }
        }
        for (row, (record, file)) in rows.iter().enumerate() {
            write!(out, "\n{record}")?;
            if has_files {
                write!(out, ",{}", file.as_deref().map(text_cell).unwrap_or_default())?;
            }
            for (column, &width) in columns.iter().zip(&widths) {
                for value in column.values(row).chain(std::iter::repeat(&b"null"[..])).take(width) {
                    out.write_all(b",").and_then(|()| write_cell(value, column.is_real, &mut out))?;
                }
            }
        }
        out.write_all(b"\n").and_then(|()| out.flush())
    }
}

/// A value that is spelt as JSON.
fn write_cell(value: &[u8], is_real: bool, out: &mut impl Write) -> io::Result<()> {
    match value {
        b"null" => Ok(()),
        b"\"-Infinity\"" if is_real => out.write_all(b"-Infinity"),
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
