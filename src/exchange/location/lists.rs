//! A file with one number for each client or site: in their order, or each in a row with its name.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::amounts::Amounts;
use super::options::MatrixOptions;
use crate::message::Message;
use crate::model::{Decimal, Labels};
use crate::support::wording::quoted;
use crate::table::csv::number::DecimalMark;
use crate::table::csv::{Grid, GridRow, is_missing, is_text};
use crate::table::fields::{is_among, plain_word};
use crate::table::source::read_table;
use crate::table::text;
use crate::{InputError, Result};

/// What a list is of.
pub(super) struct Subject<'a> {
    pub(super) noun: &'static str,
    /// The names that the column of values may have.
    pub(super) headings: &'static str,
    pub(super) labels: &'a Labels,
    pub(super) count: usize,
}

pub(super) fn read(path: &Path, subject: &Subject, options: &MatrixOptions) -> Result<Amounts> {
    let Subject { noun, labels, count, .. } = *subject;
    let bytes = read_table(path)?;
    let text = text::decode(&bytes);
    let mut grid = Grid::new(path, &text, options.decimal_mark, options.decimals);
    if options.decimal_mark == Some(DecimalMark::Comma) && !text.contains([';', '\t', '"']) {
        grid = grid.with_whole_lines();
    }
    let indices: FxHashMap<String, usize> =
        (0..count).map(|index| (text::canonical(&labels.text(index)).into_owned(), index)).collect();
    let find = |name: &str| indices.get(&*text::canonical(name)).copied();
    let all_rows: Vec<GridRow> = grid.rows().collect();
    let is_heading = |cell: &str| cell.is_empty() || (is_text(cell) && find(cell).is_none());
    let (above, rows) = all_rows.split_at(all_rows.iter().take_while(|row| row.cells.iter().all(is_heading)).count());
    let values = match columns(above.last(), rows, subject, find) {
        Some(columns) => by_name(&grid, rows, subject, columns, find)?,
        None => in_order(&grid, rows, noun)?,
    };
    if values.len() != count {
        return Err(InputError::new(path, format!("it has {} values for {count} {noun}s", values.len())).into());
    }
    let mut amounts = Amounts::default();
    for (index, value) in values.into_iter().enumerate() {
        let absent = || InputError::new(path, format!("{noun} {} has no value", quoted(&labels.text(index))));
        amounts.push(Some(value.ok_or_else(absent)?)).map_err(|error| error.in_file(path))?;
    }
    Ok(amounts)
}

/// The columns of the names and of the values, if the rows have names and it is clear which those are.
fn columns(
    header: Option<&GridRow>,
    rows: &[GridRow],
    subject: &Subject,
    find: impl Fn(&str) -> Option<usize>,
) -> Option<(usize, usize)> {
    let cells = |column: usize| rows.iter().filter_map(move |row| row.cells.get(column));
    let width = rows.iter().map(|row| row.cells.len()).max()?;
    let has_numbers = |&column: &usize| cells(column).any(|cell| !is_text(cell) && !is_missing(cell));
    let has_names = |&column: &usize| cells(column).any(|cell| is_text(cell) && find(cell).is_some());
    let is_heading = |cell| is_among(&plain_word(cell), subject.headings);
    let headed = header.and_then(|row| row.cells.iter().position(is_heading));
    let numeric: Vec<usize> = (0..width).filter(has_numbers).collect();
    let is_pairs = numeric.len() == 2 && (rows.len() > 1 || subject.count == 1);
    let numbered = || numeric.iter().copied().find(|&column| Some(column) != headed && (is_pairs || headed.is_some()));
    let names = (0..width).find(has_names).or_else(numbered)?;
    match numeric.iter().filter(|&&column| column != names).collect::<Vec<_>>()[..] {
        [&values] => Some((names, headed.unwrap_or(values))),
        _ => Some((names, headed?)),
    }
}

fn in_order(grid: &Grid, rows: &[GridRow], noun: &str) -> Result<Vec<Option<Decimal>>> {
    let mut values = Vec::new();
    for row in rows {
        let used = (0..row.cells.len()).rfind(|&at| !row.cells[at].is_empty()).map_or(0, |last| last + 1);
        for cell in row.cells.iter().take(used) {
            let fault = |cause| grid.fault(row, format!("{noun} {}", values.len() + 1), cause);
            values.push(Some(grid.amount(cell).map_err(fault)?));
        }
    }
    Ok(values)
}

fn by_name(
    grid: &Grid,
    rows: &[GridRow],
    subject: &Subject,
    (name_column, value_column): (usize, usize),
    find: impl Fn(&str) -> Option<usize>,
) -> Result<Vec<Option<Decimal>>> {
    let mut values = vec![None; subject.count];
    for row in rows {
        let [name, value] = [name_column, value_column].map(|column| row.cells.get(column).unwrap_or_default());
        let fault = |cause: Message| grid.fault(row, format!("{} {}", subject.noun, quoted(name)), cause);
        let index = find(name).ok_or_else(|| fault("the problem has none of that name".into()))?;
        if values[index].replace(grid.amount(value).map_err(fault)?).is_some() {
            return Err(fault("it is given twice".into()));
        }
    }
    Ok(values)
}
