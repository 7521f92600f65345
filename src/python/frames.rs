//! Columns and arrays, copied out of Python's objects.

use std::path::PathBuf;

use bytemuck::Zeroable;
use compact_str::{CompactString, ToCompactString, format_compact};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use super::keywords::Keywords;
use crate::exchange::location::numbers::Numbers;
use crate::exchange::network::frames;
use crate::request::Source;
use crate::support::memory;
use crate::table::frame::{Cell, Frame};

pub(super) fn frame(table: &Bound<'_, PyAny>) -> PyResult<Frame> {
    let cells = |column: Bound<'_, PyList>| {
        table.py().check_signals()?;
        let mut cells = Vec::new();
        memory::reserve("a column", &mut cells, column.len())?;
        column.iter().try_for_each(|value| cell(&value).map(|cell| cells.push(cell))).map(|()| cells)
    };
    let columns: Vec<Bound<'_, PyList>> = table.getattr("columns")?.extract()?;
    let shapes: Vec<Option<Bound<'_, PyBytes>>> = table.getattr("shapes")?.extract()?;
    Ok(Frame {
        name: table.getattr("name")?.extract()?,
        rows: table.getattr("rows")?.extract()?,
        names: table.getattr("names")?.extract()?,
        keys: texts(&table.getattr("keys")?)?,
        columns: columns.into_iter().map(cells).collect::<PyResult<_>>()?,
        shapes: shapes.into_iter().map(|shape| shape.map(|bytes| bytes.as_bytes().to_vec())).collect(),
        crs: table.getattr("crs")?.extract()?,
    })
}

fn cell(value: &Bound<'_, PyAny>) -> PyResult<Cell> {
    if let Ok(real) = value.cast::<PyFloat>() {
        return Ok((!real.value().is_nan()).then(|| real.value().to_compact_string()));
    }
    if value.is_none() {
        return Ok(Some(CompactString::default()));
    }
    // NumPy's other scalars and Python's decimals spell themselves exactly.
    let text = text(value)?;
    let is_nan = matches!(&*text, "nan" | "NaN" | "<NA>") && !value.is_instance_of::<PyString>();
    Ok((!is_nan).then_some(text))
}

/// What `str` gives. Integers and pairs of them, the usual labels, are several times quicker to spell here.
fn text(value: &Bound<'_, PyAny>) -> PyResult<CompactString> {
    let whole = |value: &Bound<'_, PyAny>| value.cast_exact::<PyInt>().ok()?.extract::<i64>().ok();
    let pair = || {
        let (first, second) = value.cast_exact::<PyTuple>().ok().filter(|it| it.len() == 2)?.extract().ok()?;
        Some(format_compact!("({}, {})", whole(&first)?, whole(&second)?))
    };
    match whole(value).map(|number| number.to_compact_string()).or_else(pair) {
        Some(text) => Ok(text),
        None => Ok(value.str()?.to_string_lossy().into()),
    }
}

pub(super) fn texts(values: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    values.try_iter()?.map(|value| Ok(text(&value?)?.into())).collect()
}

/// The items of a buffer, row after row, whatever its strides.
pub(super) fn copied<T: Element + Zeroable>(what: &'static str, buffer: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    // An empty buffer need not be aligned.
    if buffer.len()? == 0 {
        return Ok(Vec::new());
    }
    let items = PyBuffer::get(buffer)?;
    let mut copy = memory::zeroed(what, items.item_count())?;
    items.copy_to_slice(buffer.py(), &mut copy).map(|()| copy)
}

/// A buffer of 64-bit integers or floats.
pub(super) fn numbers(array: &Bound<'_, PyAny>) -> PyResult<Numbers> {
    match PyBuffer::<f64>::get(array) {
        Ok(_) => copied("the matrix", array).map(Numbers::Real),
        Err(_) => copied("the matrix", array).map(Numbers::Whole),
    }
}

/// The role and the position of each column that would be read.
#[pyfunction]
pub(super) fn roles(
    name: PathBuf,
    keys: &Bound<'_, PyAny>,
    is_of_arcs: bool,
    keywords: Keywords,
) -> PyResult<Vec<(&'static str, usize)>> {
    let mut source = Source::default();
    keywords.settings()?.fill(&mut source)?;
    Ok(frames::roles(&name, &texts(keys)?, is_of_arcs, &source.options(&Default::default())?)?)
}

/// The name that each label goes by in files, pictures and messages.
#[pyfunction]
pub(super) fn distinct_names(labels: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    Ok(crate::table::frame::distinct_names(texts(labels)?))
}
