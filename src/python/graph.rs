//! Walking a networkx graph, which takes several times as long in Python.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use rustc_hash::FxHashMap;

/// So many rows take some milliseconds.
const ROWS_BETWEEN_SIGNALS: usize = 1 << 14;
/// As many attributes as a street is likely to have.
const MOST_RECENT_KEYS: usize = 32;

type Object<'py> = Bound<'py, PyAny>;

fn for_each_item<'py>(
    mapping: &Object<'py>,
    mut each: impl FnMut(Object<'py>, Object<'py>) -> PyResult<()>,
) -> PyResult<()> {
    let Ok(plain) = mapping.cast_exact::<PyDict>() else {
        return mapping.call_method0("items")?.try_iter()?.try_for_each(|item| {
            let (key, value) = item?.extract()?;
            each(key, value)
        });
    };
    // PyO3 would panic at the next item of a dictionary that has changed.
    let size = plain.len();
    plain.iter().try_for_each(|(key, value)| {
        each(key, value)?;
        if plain.len() == size { Ok(()) } else { Err(changed()) }
    })
}

fn changed() -> PyErr {
    PyValueError::new_err("the graph changed while it was read")
}

/// Rows of attributes, turned into a column for each key that is wanted.
struct Columns<'py> {
    is_wanted: Object<'py>,
    /// Each key's place among `cells`, or `None`.
    places: Bound<'py, PyDict>,
    /// The same by identity, as most rows have the very same keys.
    recent: Vec<(Object<'py>, Option<usize>)>,
    cells: Vec<Vec<Option<Object<'py>>>>,
    rows: usize,
}

impl<'py> Columns<'py> {
    fn new(is_wanted: Object<'py>) -> Self {
        Self { places: PyDict::new(is_wanted.py()), is_wanted, recent: Vec::new(), cells: Vec::new(), rows: 0 }
    }

    fn place(&mut self, key: Object<'py>) -> PyResult<Option<usize>> {
        if let Some(&(_, place)) = self.recent.iter().find(|(known, _)| known.is(&key)) {
            return Ok(place);
        }
        if let Some(place) = self.places.get_item(&key)? {
            return place.extract();
        }
        let place = self.is_wanted.call1((&key,))?.is_truthy()?.then_some(self.cells.len());
        self.cells.extend(place.map(|_| Vec::new()));
        self.places.set_item(&key, place)?;
        self.recent.extend((self.recent.len() < MOST_RECENT_KEYS).then_some((key, place)));
        Ok(place)
    }

    fn add(&mut self, attributes: &Object<'py>) -> PyResult<()> {
        for_each_item(attributes, |key, value| {
            if let Some(place) = self.place(key)? {
                self.cells[place].resize(self.rows, None);
                self.cells[place].push(Some(value));
            }
            Ok(())
        })?;
        self.rows += 1;
        if self.rows.is_multiple_of(ROWS_BETWEEN_SIGNALS) { attributes.py().check_signals() } else { Ok(()) }
    }

    /// Every key, with its column if it is wanted.
    fn finish(mut self) -> PyResult<Bound<'py, PyDict>> {
        let columns = PyDict::new(self.places.py());
        for (key, place) in &self.places {
            let column = place.extract::<Option<usize>>()?.map(|place| {
                self.cells[place].resize(self.rows, None);
                PyList::new(key.py(), std::mem::take(&mut self.cells[place]))
            });
            columns.set_item(key, column.transpose()?)?;
        }
        Ok(columns)
    }
}

/// Each node's position among the labels. Only nodes are looked up, so a hash that one alone has is enough to find it.
struct Positions<'py> {
    by_hash: FxHashMap<isize, u32>,
    /// Those that share a hash.
    by_label: Bound<'py, PyDict>,
}

impl<'py> Positions<'py> {
    const SHARED: u32 = u32::MAX;

    fn new(labels: &Bound<'py, PyList>) -> PyResult<Self> {
        let mut positions = Self { by_hash: FxHashMap::default(), by_label: PyDict::new(labels.py()) };
        positions.by_hash.reserve(labels.len());
        for (position, label) in (0..).zip(labels) {
            let hash = label.hash()?;
            let Some(earlier) = positions.by_hash.insert(hash, position) else { continue };
            if earlier != Self::SHARED {
                positions.by_label.set_item(labels.get_item(earlier as usize)?, earlier)?;
            }
            positions.by_label.set_item(label, position)?;
            positions.by_hash.insert(hash, Self::SHARED);
        }
        Ok(positions)
    }

    fn of(&self, label: &Object<'py>) -> PyResult<u32> {
        match *self.by_hash.get(&label.hash()?).ok_or_else(changed)? {
            Self::SHARED => self.by_label.get_item(label)?.ok_or_else(changed)?.extract(),
            position => Ok(position),
        }
    }
}

/// The labels of a graph's nodes, and each attribute with its column if `is_wanted` says so.
#[pyfunction]
pub(super) fn nodes_of<'py>(
    graph: &Object<'py>,
    is_wanted: Object<'py>,
) -> PyResult<(Vec<Object<'py>>, Bound<'py, PyDict>)> {
    crate::model::Problem::admit_size(graph.len()? as u64, 0)?;
    let (mut labels, mut columns) = (Vec::new(), Columns::new(is_wanted));
    for node in graph.call_method1("nodes", (true,))?.try_iter()? {
        let (label, attributes) = node?.extract()?;
        labels.push(label);
        columns.add(&attributes)?;
    }
    Ok((labels, columns.finish()?))
}

/// The two ends of each edge, as 32-bit positions among `labels`, and the edges' attributes likewise.
#[pyfunction]
pub(super) fn edges_of<'py>(
    graph: &Object<'py>,
    labels: &Bound<'py, PyList>,
    is_wanted: Object<'py>,
) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyDict>)> {
    let (is_directed, has_parallels) =
        (graph.call_method0("is_directed")?.is_truthy()?, graph.call_method0("is_multigraph")?.is_truthy()?);
    let (positions, mut columns, mut ends) = (Positions::new(labels)?, Columns::new(is_wanted), Vec::new());
    for entry in graph.call_method0("adjacency")?.try_iter()? {
        let (label, neighbours) = entry?.extract()?;
        let start = positions.of(&label)?;
        for_each_item(&neighbours, |neighbour, data| {
            let end = positions.of(&neighbour)?;
            let mut add = |attributes: &Object<'py>| columns.add(attributes).map(|()| ends.push([start, end]));
            match has_parallels {
                // Both ends list an undirected edge.
                _ if end < start && !is_directed => Ok(()),
                true => for_each_item(&data, |_, attributes| add(&attributes)),
                false => add(&data),
            }
        })?;
    }
    Ok((PyBytes::new(graph.py(), bytemuck::cast_slice(&ends)), columns.finish()?))
}
