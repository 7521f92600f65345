//! A network as an arc list and a node table.

use crate::exchange::network::formats::records::{Cell, arc_record, node_record};
use crate::model::Problem;
use crate::table::csv::Sheet;
use crate::table::records::Value;

/// A table of records, with the `first` columns and every other that holds a value somewhere.
fn table<'a, R: Iterator<Item = Cell<'a>>>(
    count: usize,
    record: impl Fn(usize) -> R,
    first: &[&'static str],
) -> Vec<u8> {
    let mut columns: Vec<(&str, bool)> = first.iter().map(|&name| (name, true)).collect();
    columns.extend((0..count).take(1).flat_map(&record).skip(first.len()).map(|(name, _)| (name, false)));
    for cells in (0..count).map(&record) {
        cells.zip(&mut columns).for_each(|((_, value), (_, is_used))| *is_used |= value != Value::Empty);
    }
    let mut sheet = Sheet::new(columns.iter().filter(|column| column.1).map(|column| column.0));
    for cells in (0..count).map(&record) {
        sheet.row(cells.zip(&columns).filter(|(_, column)| column.1).map(|((_, value), _)| value));
    }
    sheet.finish()
}

pub(in crate::exchange) fn arc_list(problem: &Problem) -> Vec<u8> {
    let arcs = 0..problem.arcs.len();
    let has_bends = arcs.clone().any(|index| !problem.bends(index).is_empty());
    let shapes: Vec<String> = arcs.filter(|_| has_bends).map(|index| line_as_wkt(problem, index)).collect();
    let record = |index| {
        let text = |text| Value::Text(text).only_if(has_bends && !text.is_empty());
        let shape = shapes.get(index).map_or("", String::as_str);
        arc_record(problem, index)
            .into_iter()
            .chain([("name", text(problem.street_name(index))), ("geometry", text(shape))])
    };
    table(problem.arcs.len(), record, &["from", "to", "length"])
}

fn line_as_wkt(problem: &Problem, arc: usize) -> String {
    let Some(shape) = problem.shape(arc, problem.arcs[arc].from) else { return String::new() };
    format!(
        "LINESTRING ({})",
        shape.iter().map(|point| format!("{} {}", point.x, point.y)).collect::<Vec<_>>().join(", ")
    )
}

pub(in crate::exchange) fn node_table(problem: &Problem) -> Vec<u8> {
    table(problem.node_count(), |index| node_record(problem, index), &["id", "demand"])
}
