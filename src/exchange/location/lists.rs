//! A file with one number for each client or site: in their order, or each after its name.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::sheet::{Row, Sheet, is_text};
use super::{Amounts, Labels, MatrixOptions, quoted, text};
use crate::model::Decimal;
use crate::{InputError, Result, files};

pub(super) fn read(path: &Path, noun: &str, labels: &Labels, count: usize, options: &MatrixOptions) -> Result<Amounts> {
    let bytes = files::read(path)?;
    let text = text::decode(&bytes);
    let mut sheet = Sheet::new(path, &text, options);
    if options.decimal_mark == Some(crate::exchange::DecimalMark::Comma) && !text.contains([';', '\t', '"']) {
        sheet = sheet.with_whole_lines();
    }
    let rows: Vec<Row> =
        sheet.rows().skip_while(|row| row.cells.iter().all(|cell| cell.is_empty() || is_text(cell))).collect();
    let is_named = rows.iter().all(|row| row.cells.len() == 2) && (rows.len() > 1 || count == 1);
    let values = if is_named { by_name(&sheet, &rows, noun, labels, count)? } else { in_order(&sheet, &rows, noun)? };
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

fn in_order(sheet: &Sheet, rows: &[Row], noun: &str) -> Result<Vec<Option<Decimal>>> {
    let cells = rows.iter().flat_map(|row| row.cells.iter().map(move |cell| (row, cell)));
    let value = |((row, cell), number): ((&Row, &str), usize)| {
        sheet.amount(cell).map(Some).map_err(|cause| sheet.fault(row, format!("{noun} {number}"), cause))
    };
    cells.zip(1..).map(value).collect()
}

fn by_name(sheet: &Sheet, rows: &[Row], noun: &str, labels: &Labels, count: usize) -> Result<Vec<Option<Decimal>>> {
    let indices: FxHashMap<String, usize> = (0..count).map(|index| (labels.text(index), index)).collect();
    let mut values = vec![None; count];
    for row in rows {
        let fault = |cause: &str| sheet.fault(row, format!("{noun} {}", quoted(&row.cells[0])), cause);
        let &index = indices.get(&row.cells[0]).ok_or_else(|| fault("the problem has none of that name"))?;
        if values[index].replace(sheet.amount(&row.cells[1]).map_err(|cause| fault(&cause))?).is_some() {
            return Err(fault("it is given twice"));
        }
    }
    Ok(values)
}
