//! Plain CSV out: UTF-8, commas and decimal points.

use std::borrow::Cow;
use std::fmt::{Display, Write};

/// Whether a spreadsheet would run this text as a formula, or a reader trim it, unless an apostrophe guards it.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    let is_number = bare.strip_prefix('-').is_some_and(|rest| rest.parse::<u64>().is_ok() && !rest.starts_with('+'));
    bare.starts_with(|c: char| matches!(c, '=' | '+' | '-' | '@' | '#') || c.is_whitespace()) && !is_number
}

/// A name as a cell that spreadsheets take for text.
pub(crate) fn as_text(name: &str) -> Cow<'_, str> {
    if needs_guard(name) { format!("'{name}").into() } else { name.into() }
}

/// The reverse of [`as_text`].
pub(super) fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// A table being written to memory, which cannot fail.
pub(crate) struct Sheet {
    writer: csv::Writer<Vec<u8>>,
    cell: String,
}

impl Sheet {
    pub(crate) fn new<T: Display>(header: impl IntoIterator<Item = T>) -> Self {
        let mut sheet = Self { writer: csv::Writer::from_writer(Vec::new()), cell: String::new() };
        sheet.row(header);
        sheet
    }

    pub(crate) fn row<T: Display>(&mut self, cells: impl IntoIterator<Item = T>) {
        for cell in cells {
            self.cell.clear();
            let _ = write!(self.cell, "{cell}");
            let _ = self.writer.write_field(&self.cell);
        }
        let _ = self.writer.write_record(None::<&[u8]>);
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.writer.into_inner().unwrap_or_default()
    }
}
