//! A distance matrix: a row for each client and a column for each site, with or without their names.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::exchange::location::amounts::Amounts;
use crate::exchange::location::options::{ANY_MISSING, MatrixLabels, MatrixOptions};
use crate::exchange::location::roles::{self, COST_HEADINGS, Role};
use crate::exchange::location::signs::{self, Cells};
use crate::message::{Message, Setting, message};
use crate::model::{Cost, Decimal, Labels, NamedSitingProblem, SitingProblem};
use crate::support::wording::{quoted, sample};
use crate::table::csv::{Grid, GridRow, is_missing, is_text};
use crate::table::fields::{Choice, Field, is_among, is_id_heading, plain_word};
use crate::{Error, InputError, Result};

const REMARK_HEADINGS: &str = "remark remarks note notes comment comments obs observacao observacoes";
const TOTAL_HEADINGS: &str = "total totals grandtotal sum totais soma";

/// Where things are in the rows.
struct Shape {
    /// How many rows come before the first client's.
    skipped: usize,
    has_row_labels: bool,
    /// The name of each column after the row's label, if there is a header.
    header: Option<Vec<String>>,
    width: usize,
    /// Whether each row has one cell more than that above, as in a lower triangle.
    is_staircase: bool,
}

/// The problem, and whether the matrix has a row of site costs.
pub(in crate::exchange) fn parse(
    path: &Path,
    text: &str,
    options: &MatrixOptions,
    chosen: &[Choice],
) -> Result<(NamedSitingProblem, bool)> {
    let grid = Grid::new(path, text, options.decimal_mark, options.decimals);
    let is_chosen = |name: &str| {
        [Field::Id, Field::Client]
            .iter()
            .any(|&field| Choice::of(chosen, field).is_some_and(|choice| choice.names(name)))
    };
    let has_chosen_corner = grid.rows().take(20).any(|row| is_chosen(&row.cells[0]));
    let layout = options.labels.or(has_chosen_corner.then_some(MatrixLabels::Both));
    let shape = Shape::new(&grid, layout).ok_or_else(|| InputError::new(path, "there are no numbers"))?;
    if layout.is_none() {
        shape.refuse_counting_column(&grid)?;
    }
    let named = |words| move |name: &String| is_among(&plain_word(name), words);
    let (mut roles, note) =
        shape.header.as_ref().map_or(Ok((vec![Role::Site; shape.width], None)), |names| roles::of(names, chosen))?;
    let remarks = shape.set_remarks_aside(&grid, &mut roles, options);
    // The first cell that lacks a distance is an error, unless it turns out to be part of a triangle's empty half.
    let mut gaps = Gaps::default();
    let sites = roles.iter().filter(|&&role| role == Role::Site).count();
    let (mut links, mut weights, mut site_costs) = (Amounts::default(), Amounts::default(), None);
    let (mut clients, mut capacities, mut loads) = (Vec::new(), Vec::new(), Vec::new());
    for row in grid.rows().skip(shape.skipped) {
        SitingProblem::admit_size(clients.len() as u64 + 1, sites as u64)?;
        let label = if shape.has_row_labels { row.cells[0].to_owned() } else { (clients.len() + 1).to_string() };
        if capacities.is_empty() && named("capacity capacities capacidade")(&label) {
            for (column, cell) in
                shape.cells(&grid, &row, &label)?.enumerate().filter(|&(column, _)| roles[column] == Role::Site)
            {
                let capacity = (!is_missing(cell)).then(|| grid.amount(cell)).transpose();
                capacities.push(capacity.map_err(|cause| grid.fault(&row, shape.cell_name(&label, column), cause))?);
            }
            continue;
        }
        let is_cost_row = site_costs.is_none() && named(COST_HEADINGS)(&label);
        let target = if is_cost_row { site_costs.insert(Amounts::default()) } else { &mut links };
        for (column, cell) in shape.cells(&grid, &row, &label)?.enumerate() {
            let is_corner = clients.is_empty() && column == 0 && shape.header.is_none();
            let fault = |cause: Message| {
                let hint = is_corner
                    .then(|| message!["; if the first row and column are names, add ", Setting::LABELS.word("both")]);
                grid.fault(&row, shape.cell_name(&label, column), message![cause, hint])
            };
            let pushed = match roles[column] {
                Role::Site => match distance(&grid, cell, options) {
                    Err(cause) if is_missing(cell) && !is_cost_row => {
                        gaps.add(target.units.len(), sites, || fault(cause));
                        target.push(None)
                    }
                    distance => target.push(distance.map_err(fault)?),
                },
                Role::Weight if !is_cost_row => weights.push(Some(grid.amount(cell).map_err(fault)?)),
                Role::Load if !is_cost_row => {
                    loads.push(grid.amount(cell).map_err(fault)?);
                    Ok(())
                }
                _ => Ok(()),
            };
            pushed.map_err(|error| fault(message![error.message(), ", as with ", Setting::DECIMALS.number(6)]))?;
        }
        clients.extend((!is_cost_row).then_some(label));
    }
    let headings: Option<Vec<String>> = shape.header.map(|names| {
        names.into_iter().zip(roles).filter(|(_, role)| *role == Role::Site).map(|(name, _)| name).collect()
    });
    let cells = Cells {
        costs: &mut links.units,
        width: sites,
        names: [shape.has_row_labels.then_some(&clients[..]), headings.as_deref()],
        is_stated: options.is_stated,
        may_lack_ways: !options.unreachable.is_empty(),
    };
    let completions = signs::settle(path, cells, layout.is_some())?;
    gaps.confirm_filled(&links.units)?;
    let has_site_costs = site_costs.is_some();
    let mut input = NamedSitingProblem::from_costs(
        site_costs.unwrap_or(Amounts { units: vec![Cost(0); sites], places: 0 }),
        links,
    )?;
    input.set_weights(weights)?;
    let clients = distinct("client", clients)?;
    let sites = match headings {
        Some(names) => distinct("site", names)?,
        None if input.problem.client_count() == sites => clients.clone(),
        None => Labels::Counted,
    };
    input.add_notes(note.into_iter().chain(remarks).map(|note| format!("{}: {note}", path.display())));
    input.add_notes(completions);
    Ok((NamedSitingProblem { sites, clients, capacities, loads, ..input }, has_site_costs))
}

/// The first missing cell below the diagonal, on it and above it, each with its position.
#[derive(Default)]
struct Gaps([Option<(usize, Error)>; 3]);

impl Gaps {
    fn add(&mut self, position: usize, width: usize, fault: impl FnOnce() -> Error) {
        let part = (position % width).cmp(&(position / width)) as isize + 1;
        self.0[part as usize].get_or_insert_with(|| (position, fault()));
    }

    fn confirm_filled(self, costs: &[Cost]) -> Result<()> {
        let open = self.0.into_iter().flatten().filter(|gap| costs[gap.0] == Cost::NO_ARC);
        open.min_by_key(|gap| gap.0).map_or(Ok(()), |gap| Err(gap.1))
    }
}

/// A cell's number; `None` if it is declared unreachable.
fn distance(grid: &Grid, cell: &str, options: &MatrixOptions) -> std::result::Result<Option<Decimal>, Message> {
    let spells =
        |declared: &String| declared.eq_ignore_ascii_case(cell) || (declared == ANY_MISSING && is_missing(cell));
    if options.unreachable.iter().any(spells) {
        return Ok(None);
    }
    let amount = grid.amount(cell);
    if amount
        .as_ref()
        .is_ok_and(|&amount| options.unreachable.iter().any(|declared| declared.parse().ok() == Some(amount)))
    {
        return Ok(None);
    }
    amount.map(Some).map_err(|cause| match is_missing(cell) {
        true => {
            message![
                "the distance is missing (",
                quoted(cell),
                "); if there is no way, add ",
                Setting::UNREACHABLE.word(ANY_MISSING)
            ]
        }
        false if cause.to_string().contains("too many digits") => message![cause, ": round with ", Setting::DECIMALS],
        false => cause,
    })
}

pub(super) fn distinct(noun: &str, names: Vec<String>) -> Result<Labels> {
    if let Some(name) = names.last().filter(|name| is_among(&plain_word(name), TOTAL_HEADINGS)) {
        return Err(Error::invalid(
            format!("{noun} {}", quoted(name)),
            "these look like totals: remove or rename them",
        ));
    }
    let mut seen = FxHashSet::default();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::invalid(format!("{noun} {}", quoted(name)), "the name appears twice")),
        None => Ok(Labels::new(names)),
    }
}

impl Shape {
    fn new(grid: &Grid, layout: Option<MatrixLabels>) -> Option<Self> {
        let filled = |row: &GridRow| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let has_numbers = |row: &GridRow| row.cells.iter().any(|cell| !is_text(cell) && !is_missing(cell));
        let counts = usize::from(starts_with_its_order(grid));
        let first_numbers = counts + grid.rows().skip(counts).position(|row| has_numbers(&row))?;
        let top: Vec<GridRow> = grid.rows().skip(first_numbers.saturating_sub(1)).take(3).collect();
        let (above, body) = top.split_at(first_numbers.min(1));
        let (first, second) = (&body[0], body.get(1));
        // A line of words above the numbers is a header if it has a word for each column, and else a title.
        let text_header = above
            .first()
            .filter(|row| first_numbers > counts && filled(row) + 1 >= first.cells.len().min(filled(first) + 1).max(2));
        let numbered_header =
            text_header.is_none() && second.is_some() && is_numbered_header(grid, first, first_numbers);
        let has_header = layout.map_or(text_header.is_some() || numbered_header, |layout| {
            matches!(layout, MatrixLabels::Columns | MatrixLabels::Both)
        });
        let (header, data) = match text_header {
            _ if !has_header => (None, first),
            Some(header) => (Some(header), first),
            None => (Some(first), second?),
        };
        let has_corner = header.is_some_and(|row| is_corner(&row.cells[0]) || row.cells.len() + 1 == data.cells.len())
            || (has_header && numbered_header && is_text(&first.cells[0]));
        let is_lone_text = || header.is_none() && second.is_some_and(|row| !is_text(&row.cells[0]));
        let has_row_labels = layout.map_or(has_corner || (is_text(&data.cells[0]) && !is_lone_text()), |layout| {
            matches!(layout, MatrixLabels::Rows | MatrixLabels::Both)
        });
        let label_columns = usize::from(has_row_labels);
        let header = header.map(|row| {
            let corner = usize::from(has_row_labels && row.cells.len() + 1 != data.cells.len());
            let mut names: Vec<String> = row.cells.iter().skip(corner).map(str::to_owned).collect();
            names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
            names
        });
        let skipped = first_numbers + usize::from(has_header && text_header.is_none());
        let used =
            |row: GridRow| (0..row.cells.len()).rfind(|&at| !row.cells[at].is_empty()).map_or(0, |last| last + 1);
        let widest = || grid.rows().skip(skipped).map(used).max().unwrap_or(0).saturating_sub(label_columns);
        let ends_in_a_number = !data.cells[data.cells.len() - 1].is_empty();
        // In a square table an empty last column is missing, and not a separator that ends each line.
        let is_square = || {
            &data.cells[label_columns.min(data.cells.len() - 1)] == "0"
                && grid.rows().skip(skipped).count() + label_columns == data.cells.len()
        };
        let lengths = || grid.rows().skip(skipped).map(|row| row.cells.len().saturating_sub(label_columns));
        let is_staircase = lengths().nth(2).is_some() && lengths().zip(1..).all(|(length, row)| length == row);
        let unnamed = || match () {
            () if !is_staircase && (ends_in_a_number || is_square()) => data.cells.len() - label_columns,
            () => widest(),
        };
        let width = header.as_ref().map_or_else(unnamed, Vec::len);
        Some(Self { skipped, has_row_labels, width, header, is_staircase })
    }

    /// Takes the named columns that hold words and no number for remarks, and gives a note on them.
    fn set_remarks_aside(&self, grid: &Grid, roles: &mut [Role], options: &MatrixOptions) -> Option<String> {
        let (names, mut rows) = (self.header.as_ref()?, grid.rows().skip(self.skipped));
        let is_heading = |at: usize| is_among(&plain_word(&names[at]), REMARK_HEADINGS);
        let mut open: Vec<(usize, bool)> =
            (0..self.width).filter(|&at| roles[at] == Role::Site).map(|at| (at, is_heading(at))).collect();
        while let Some(row) = rows.next().filter(|_| !open.is_empty()) {
            open.retain_mut(|(column, has_words)| {
                let cell = row.cells.get(*column + usize::from(self.has_row_labels)).unwrap_or_default();
                *has_words |= is_text(cell) && distance(grid, cell, options).is_err();
                is_text(cell) || is_missing(cell)
            });
        }
        open.retain(|&(_, has_words)| has_words);
        // A table that is a third words is no matrix.
        if 3 * open.len() > roles.iter().filter(|&&role| role == Role::Site).count() {
            return None;
        }
        open.iter().for_each(|&(column, _)| roles[column] = Role::Other);
        let remarks = sample(open.iter().map(|&(column, _)| &names[column]));
        (!open.is_empty()).then(|| format!("words and no distances, and so no sites: {remarks}"))
    }

    /// Asks about a first column that is taken for a site, but counts the rows as ids do.
    fn refuse_counting_column(&self, grid: &Grid) -> Result<()> {
        let Some(name) = self.header.as_ref().filter(|_| !self.has_row_labels).and_then(|names| names.first()) else {
            return Ok(());
        };
        let Some(numbers) =
            grid.rows().skip(self.skipped).map(|row| row.cells[0].parse().ok()).collect::<Option<Vec<u64>>>()
        else {
            return Ok(());
        };
        let is_square_from_zero = numbers.len() == self.width && numbers.first() == Some(&0);
        if numbers.len() < 3 || is_square_from_zero || !numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)) {
            return Ok(());
        }
        let cause = message![
            "it counts the rows: pass ",
            Setting::LABELS.word("both"),
            " if it holds the clients' ids, or ",
            Setting::LABELS.word("columns"),
            " if it is a site"
        ];
        Err(Error::invalid(format!("column {}", quoted(name)), cause))
    }

    /// A row's cells after its label, if it has the right number of them.
    fn cells<'r>(&self, grid: &Grid, row: &'r GridRow, label: &str) -> Result<impl Iterator<Item = &'r str> + use<'r>> {
        let label_columns = usize::from(self.has_row_labels);
        let cells = || row.cells.iter().skip(label_columns);
        let count = row.cells.len() - label_columns;
        if count < self.width && !self.is_staircase {
            let cause = format!("it is missing: the row has {count} of {} values", self.width);
            return Err(grid.fault(row, self.cell_name(label, count), cause));
        }
        if cells().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err(grid.fault(
                row,
                format!("row {label}"),
                format!("it has {count} values, and not {}", self.width),
            ));
        }
        Ok(cells().chain(std::iter::repeat("")).take(self.width))
    }

    fn cell_name(&self, row: &str, column: usize) -> String {
        let column = self.header.as_ref().map_or_else(|| (column + 1).to_string(), |names| names[column].clone());
        format!("row {row}, column {column}")
    }
}

/// Whether the first row only says how many rows follow.
fn starts_with_its_order(grid: &Grid) -> bool {
    let mut rows = grid.rows();
    let (Some(first), Some(second)) = (rows.next(), rows.next()) else { return false };
    let is_alone = first.cells.len() == 1 && second.cells.len() > 1;
    is_alone && first.cells[0].parse() == Ok(1 + rows.count())
}

/// What stands above a column of labels.
fn is_corner(cell: &str) -> bool {
    let words = "id name from fromto client clients customer city node point origin nome de cliente cidade no origem";
    cell.is_empty() || is_among(&plain_word(cell), words) || is_id_heading(cell)
}

/// Whether the row counts the columns from 0 or 1, after a corner or above a square matrix.
fn is_numbered_header(grid: &Grid, row: &GridRow, rows_above: usize) -> bool {
    let corner = usize::from(row.cells[0].is_empty() || is_text(&row.cells[0]));
    let numbers: Vec<Option<usize>> = row.cells.iter().skip(corner).map(|cell| cell.parse().ok()).collect();
    let counts_from = |start: usize| numbers.iter().zip(start..).all(|(&number, expected)| number == Some(expected));
    let below = || grid.rows().skip(rows_above + 1);
    let zero_diagonal = || {
        let is_zero =
            |row: &GridRow, at: usize| row.cells.get(at + corner).is_some_and(|cell| grid.amount(cell) == Ok(0.into()));
        below().count() == numbers.len() && below().enumerate().all(|(at, row)| is_zero(&row, at))
    };
    // A symmetric matrix whose first cell is damaged has the same numbers along both edges too.
    let are_ids = || {
        numbers.is_sorted_by(|a, b| a < b) || row.cells[0].chars().all(char::is_alphabetic) && is_text(&row.cells[0])
    };
    let same_labels =
        || corner == 1 && are_ids() && below().zip(row.cells.iter().skip(1)).all(|(row, label)| &row.cells[0] == label);
    let counts = counts_from(0) || counts_from(1);
    (counts && corner == 1 && is_corner(&row.cells[0]) && numbers.len() > 1)
        || ((counts || same_labels()) && zero_diagonal())
}
