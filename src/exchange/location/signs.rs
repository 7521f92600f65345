//! Whether a table of numbers is a distance matrix, and all of one. Files and arrays are judged alike.

use std::path::Path;

use super::roles::are_lettered;
use crate::message::{Message, Note, Setting, message};
use crate::model::Cost;
use crate::support::wording::sample;
use crate::table::fields::is_among;
use crate::table::pairs::{self, find_ends};
use crate::{InputError, Result};

/// A heading with one of these words is no site's.
const AXES: &str = "x y lat lon lng latitude longitude easting northing xcoord ycoord vid";
/// Nor is one that has only these.
const MEASURES: &str = "from to origin destination dest source target start end id node client customer site facility \
                        distance dist length cost time travel duration minutes min seconds hours km m miles meters metres \
                        total agg network value count rank seq area price income age elevation height z row col column";
/// In fewer rows, the columns of a matrix look like something else by chance.
const TELLING_ROWS: usize = 5;
const SAMPLE_COLUMNS: usize = 50;

pub(super) struct Cells<'a> {
    /// Row after row, with [`Cost::NO_ARC`] where there is no distance.
    pub(super) costs: &'a mut [Cost],
    pub(super) width: usize,
    /// The names of the clients and of the sites, where the input has any.
    pub(super) names: [Option<&'a [String]>; 2],
    /// Whether the user says that it is a matrix.
    pub(super) is_stated: bool,
    /// Whether the user has named cells that mean "no way".
    pub(super) may_lack_ways: bool,
}

/// Refuses what is likelier something else, and completes a triangle or a diagonal. Returns notes on that.
pub(super) fn settle(path: &Path, mut cells: Cells<'_>, has_stated_labels: bool) -> Result<Vec<Note>> {
    let ask = |doubt: Message| {
        InputError::new(path, message![doubt, "; if it is a matrix as it stands, pass ", Setting::FROM.word("matrix")])
    };
    if !cells.is_stated
        && let Some(doubt) = cells.doubt(has_stated_labels)
    {
        return Err(ask(doubt).into());
    }
    if !cells.is_among_one_set() {
        return Ok(Vec::new());
    }
    let notes = [cells.mirror().map_err(ask)?, cells.fill_diagonal()];
    let in_file = |note: Note| Note { message: message![path.display().to_string(), ": ", note.message], ..note };
    Ok(notes.into_iter().flatten().map(in_file).collect())
}

impl Cells<'_> {
    fn height(&self) -> usize {
        self.costs.len().checked_div(self.width).unwrap_or(0)
    }

    fn column(&self, at: usize) -> impl Iterator<Item = Cost> + Clone {
        self.costs.iter().skip(at).step_by(self.width).copied()
    }

    /// Whether its rows and its columns can be the same points in the same order.
    fn is_among_one_set(&self) -> bool {
        self.width > 1 && self.height() == self.width && self.names[0].zip(self.names[1]).is_none_or(|(a, b)| a == b)
    }

    fn doubt(&self, has_stated_labels: bool) -> Option<Message> {
        let (height, [clients, sites]) = (self.height(), self.names);
        if self.is_among_one_set() && (clients.and(sites).is_some() || (0..height).all(|at| self.is_nil(at, at))) {
            return None;
        }
        let odd: Vec<&String> = sites.map(headings_of_measures).unwrap_or_default();
        let is_narrow = height >= TELLING_ROWS && height != self.width && !has_stated_labels;
        let ids = || (0..self.width).map(|at| Some(self.column(at).collect::<Vec<_>>())).collect::<Vec<_>>();
        Some(match () {
            () if !has_stated_labels && (3..=pairs::WIDEST).contains(&self.width) && find_ends(&ids()).is_some() => {
                message![
                    "two of its columns repeat like the ids in a list of pairs: if they are, give it as a table with ",
                    Setting::FROM.word("pairs")
                ]
            }
            () if !odd.is_empty() => message![
                "these headings are not like the names of sites: ",
                sample(odd),
                "; if it holds points or pairs, name their columns with ",
                Setting::COLUMN.pair("x", "NAME"),
                " and y=NAME, or client=NAME, site=NAME and distance=NAME"
            ],
            () if (self.width == 1 && height > 2 && clients.and(sites).is_none())
                || (height == 1 && is_triangular(self.width) && clients.or(sites).is_none()) =>
            {
                "it is one column or row of numbers: if it is a condensed vector, as from SciPy's pdist, expand it \
                 with squareform"
                    .into()
            }
            () if is_narrow && clients.is_none() && self.counts_rows() => {
                "its first column counts the rows, as ids do: if they are, give the columns a header".into()
            }
            () if is_narrow && self.width == 2 && sites.is_none() && self.has_ranges_apart() => {
                "its two columns have no range in common, as coordinates do: if they are, head them x and y".into()
            }
            () if sites.is_some_and(|sites| !is_series(sites)) && self.has_unlike_columns() => {
                "its columns differ so much in size that they seem to measure different things".into()
            }
            () => return None,
        })
    }

    fn counts_rows(&self) -> bool {
        let mut steps = self.column(0).zip(self.column(0).skip(1)).map(|(a, b)| b.0.wrapping_sub(a.0));
        let step = steps.next().filter(|&step| step > 0 && 10_i64.pow(step.ilog10()) == step);
        step.is_some_and(|step| [0, step].contains(&self.costs[0].0) && steps.all(|next| next == step))
    }

    fn has_ranges_apart(&self) -> bool {
        let [(a_low, a_high), (b_low, b_high)] = [0, 1].map(|at| (self.column(at).min(), self.column(at).max()));
        a_high < b_low || b_high < a_low
    }

    /// The distances to one site are about as long as those to another.
    fn has_unlike_columns(&self) -> bool {
        let figures = |at| {
            let mut values: Vec<f64> = self.column(at).filter(|&it| it != Cost::NO_ARC).map(|it| it.0 as f64).collect();
            values.sort_by(f64::total_cmp);
            Some([*values.first()?, values[values.len() / 2], values[values.len() - 1]])
        };
        let columns: Vec<[f64; 3]> = (0..self.width.min(SAMPLE_COLUMNS)).filter_map(figures).collect();
        let exceeds = |[high, low]: [usize; 2], factor: f64| {
            let least = columns.iter().map(|it| it[low]).filter(|&it| it > 0.0).fold(f64::INFINITY, f64::min);
            columns.iter().any(|it| it[high] > factor * least)
        };
        // All of one column against all of another, and their medians.
        if self.height() < TELLING_ROWS {
            exceeds([0, 2], 1000.0)
        } else {
            exceeds([0, 2], 5.0) || exceeds([1, 1], 100.0)
        }
    }

    fn is_nil(&self, row: usize, column: usize) -> bool {
        matches!(self.costs[row * self.width + column], Cost(0) | Cost::NO_ARC)
    }

    /// Copies one half over the other, where that has only zeros or only empty cells.
    fn mirror(&mut self) -> std::result::Result<Option<Note>, Message> {
        let size = self.width;
        let half = |is_upper: bool| {
            let below = (0..size).flat_map(|row| (0..row).map(move |column| (row, column)));
            below.map(move |(row, column)| if is_upper { (column, row) } else { (row, column) })
        };
        let is_all = |is_upper, filler| half(is_upper).all(|(row, column)| self.costs[row * size + column] == filler);
        let fillers = [true, false].into_iter().flat_map(|is_upper| [(is_upper, Cost(0)), (is_upper, Cost::NO_ARC)]);
        let is_void = |&(is_upper, filler): &(bool, Cost)| {
            let distances = || half(!is_upper).filter(|&(row, column)| !self.is_nil(row, column)).count();
            (size > 2 || !self.may_lack_ways) && is_all(is_upper, filler) && 4 * distances() > size * (size - 1)
        };
        let Some((is_upper, filler)) = fillers.into_iter().find(is_void) else { return Ok(None) };
        let side = if is_upper { "above" } else { "below" };
        let found = format!("it is a triangle, with no distances {side} the diagonal");
        if self.is_stated && (filler == Cost(0) || self.may_lack_ways) {
            return Ok(Some(Note::warning(message!["{found}, and is taken as it stands for ", Setting::FROM])));
        }
        if self.names[0].and(self.names[1]).is_none() && !(0..size).all(|at| self.is_nil(at, at)) {
            return Err(message!["{found}, but its diagonal is not 0: give the whole of a symmetric matrix"]);
        }
        half(is_upper).for_each(|(row, column)| self.costs[row * size + column] = self.costs[column * size + row]);
        Ok(Some(format!("{found}, so it is mirrored as a symmetric matrix").into()))
    }

    fn fill_diagonal(&mut self) -> Option<Note> {
        let is_empty = self.costs.iter().step_by(self.width + 1).all(|&cost| cost == Cost::NO_ARC);
        (is_empty && !(self.is_stated && self.may_lack_ways)).then(|| {
            self.costs.iter_mut().step_by(self.width + 1).for_each(|cost| *cost = Cost(0));
            "its diagonal has no distances, so that from each point to itself is taken for 0".into()
        })
    }
}

/// Whether so many distances are those between some number of points.
fn is_triangular(count: usize) -> bool {
    count >= 3 && (8 * count + 1).isqrt().pow(2) == 8 * count + 1
}

fn words(heading: &str) -> Vec<String> {
    heading
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether the headings only count, as `A` and `B` or `site 1` and `site 2` do.
fn is_series(headings: &[String]) -> bool {
    headings.len() > 1 && (are_lettered(headings.iter()) || headings.iter().all(|it| words(it) == words(&headings[0])))
}

/// The headings that say what a column measures.
fn headings_of_measures(headings: &[String]) -> Vec<&String> {
    let is_measure = |heading: &&String| {
        let words = words(heading);
        let is_numbered = words.len() == 1 && heading.ends_with(|letter: char| letter.is_ascii_digit());
        words.iter().any(|word| is_among(word, AXES))
            || (!words.is_empty() && !is_numbered && words.iter().all(|word| is_among(word, MEASURES)))
    };
    if is_series(headings) { Vec::new() } else { headings.iter().filter(is_measure).collect() }
}
