//! Telling a list of pairs by its shape, whatever its columns are called.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::csv::{Grid, GridRow, is_missing, is_text};
use super::fields::plain_word;

/// A table with more columns is not searched for pairs.
pub(crate) const WIDEST: usize = 12;
/// Among fewer rows, two columns of small numbers may form pairs by chance, unless they form all.
const MANY_ROWS: usize = 12;

/// Two columns of ids, of which no pair comes twice, though their ids do.
#[derive(Clone, Copy)]
pub(crate) struct Ends {
    pub(crate) columns: [usize; 2],
    /// Whether all the pairs are there, in both directions or in one, so that it cannot be a list of streets.
    pub(crate) is_complete: bool,
}

/// `ids` has the cells of each column that could hold ids.
pub(crate) fn find_ends<T: Eq + Hash>(ids: &[Option<Vec<T>>]) -> Option<Ends> {
    let column = |(at, cells): (usize, &'_ Option<Vec<T>>)| Some((at, Numbered::new(cells.as_ref()?)?));
    let repeating: Vec<(usize, Numbered)> = ids.iter().enumerate().filter_map(column).collect();
    let choices = (0..repeating.len()).flat_map(|a| (a + 1..repeating.len()).map(move |b| [a, b]));
    choices.map(|both| both.map(|at| &repeating[at])).find_map(|[(first, a), (second, b)]| {
        let (rows, mut seen) = (a.cells.len(), FxHashSet::default());
        if !a.cells.iter().zip(&b.cells).all(|pair| seen.insert(pair)) {
            return None;
        }
        let names: FxHashSet<&T> = [first, second].into_iter().flat_map(|&at| ids[at].iter().flatten()).collect();
        let (all, points) = (a.count * b.count, names.len());
        let among_points = [points * (points - 1), points * (points - 1) / 2, points * (points + 1) / 2];
        let is_complete = rows == all || (among_points.contains(&rows) && a.count == b.count);
        let is_dense = 2 * rows >= all && rows >= 3 * a.count.min(b.count);
        let is_grouped = a.is_grouped || b.is_grouped;
        let is_told = if rows < MANY_ROWS { is_complete && is_grouped } else { is_dense || is_grouped };
        is_told.then_some(Ends { columns: [*first, *second], is_complete })
    })
}

/// A column with a number in place of each id.
struct Numbered {
    cells: Vec<usize>,
    count: usize,
    /// Whether the rows of each id follow one another.
    is_grouped: bool,
}

impl Numbered {
    /// `None` unless it has several ids, which mostly come more than once.
    fn new<T: Eq + Hash>(ids: &[T]) -> Option<Self> {
        let mut numbers = FxHashMap::default();
        let number = |id| {
            let next = numbers.len();
            *numbers.entry(id).or_insert(next)
        };
        let cells: Vec<usize> = ids.iter().map(number).collect();
        let (count, is_grouped) = (numbers.len(), cells.is_sorted());
        (count > 1 && 3 * count <= 2 * cells.len()).then_some(Self { cells, count, is_grouped })
    }
}

/// A text that has the shape of a list of pairs.
pub(crate) struct PairList {
    pub(crate) ends: Ends,
    /// The names of its columns; empty if it has no header.
    pub(crate) header: Vec<String>,
    /// Its other columns of numbers, without any that count the rows or that go with one end, as coordinates do.
    pub(crate) measures: Vec<usize>,
}

impl PairList {
    pub(crate) fn find(grid: &Grid<'_>) -> Option<Self> {
        let has_number = |row: &GridRow| row.cells.iter().any(|cell| !is_text(cell) && !is_missing(cell));
        let titles = grid.rows().position(|row| has_number(&row))?;
        let width = Some(grid.rows().nth(titles)?.cells.len()).filter(|width| (3..=WIDEST).contains(width))?;
        let above = titles.checked_sub(1).and_then(|at| grid.rows().nth(at)).filter(|row| row.cells.len() == width);
        let header: Vec<String> = above.iter().flat_map(|row| &row.cells).map(str::to_owned).collect();
        let rows: Vec<GridRow> = grid.rows().skip(titles).collect();
        let cells = |column: usize| rows.iter().map(move |row| row.cells.get(column).unwrap_or_default());
        let is_id = |cell: &str| {
            !cell.is_empty() && (cell.parse::<f64>().is_err() || !cell.trim_end_matches(".0").contains('.'))
        };
        let ids: Vec<_> = (0..width).map(|at| cells(at).all(is_id).then(|| cells(at).collect::<Vec<_>>())).collect();
        let ends = find_ends(&ids)?;
        let goes_with = |column: usize, end: usize| {
            let mut values = FxHashMap::default();
            cells(end).zip(cells(column)).all(|(id, value)| *values.entry(id).or_insert(value) == value)
        };
        let is_measure = |&column: &usize| {
            let is_index =
                header.get(column).is_some_and(|name| matches!(&*plain_word(name), "" | "fid" | "seq" | "id"));
            !is_index && !cells(column).any(is_text) && !ends.columns.iter().any(|&end| goes_with(column, end))
        };
        let measures: Vec<usize> = (0..width).filter(is_measure).collect();
        (!measures.is_empty()).then_some(Self { ends, header, measures })
    }
}
