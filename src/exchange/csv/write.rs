//! Plain CSV out: UTF-8, commas and decimal points.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use super::super::records::{Value, arc_record, node_record};
use crate::model::Problem;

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

/// A table of records, with their first `always` columns and every other that holds a value somewhere.
fn table<'a, const N: usize>(
    count: usize,
    record: impl Fn(usize) -> [Value<'a>; N],
    names: [&str; N],
    always: usize,
) -> Vec<u8> {
    let mut used: [bool; N] = std::array::from_fn(|column| column < always);
    for values in (0..count).map(&record) {
        used.iter_mut().zip(values).for_each(|(used, value)| *used |= value != Value::Empty);
    }
    let mut sheet = Sheet::new(names.iter().zip(used).filter(|(_, used)| *used).map(|(name, _)| name));
    for values in (0..count).map(&record) {
        sheet.row(values.iter().zip(used).filter(|(_, used)| *used).map(|(value, _)| value));
    }
    sheet.finish()
}

pub(in crate::exchange) fn arc_list(problem: &Problem) -> Vec<u8> {
    let arcs = 0..problem.arcs.len();
    let has_bends = arcs.clone().any(|index| !problem.bends(index).is_empty());
    let shapes: Vec<String> = arcs.filter(|_| has_bends).map(|index| line_as_wkt(problem, index)).collect();
    let record = |index| {
        let [from, to, length, duct, duct_length, trench] = arc_record(problem, index);
        let text = |text| Value::Text(text).only_if(has_bends && !text.is_empty());
        [
            from,
            to,
            length,
            duct,
            duct_length,
            trench,
            text(problem.street_name(index)),
            text(shapes.get(index).map_or("", |shape| shape)),
        ]
    };
    let [from, to, length, duct, duct_length, trench] = super::super::records::ARC_KEYS;
    table(problem.arcs.len(), record, [from, to, length, duct, duct_length, trench, "name", "geometry"], 3)
}

fn line_as_wkt(problem: &Problem, arc: usize) -> String {
    let Some(shape) = problem.shape(arc, problem.arcs[arc].from) else { return String::new() };
    format!(
        "LINESTRING ({})",
        shape.iter().map(|point| format!("{} {}", point.x, point.y)).collect::<Vec<_>>().join(", ")
    )
}

pub(in crate::exchange) fn node_table(problem: &Problem) -> Vec<u8> {
    table(problem.node_count(), |index| node_record(problem, index), super::super::records::node_keys(problem), 2)
}
