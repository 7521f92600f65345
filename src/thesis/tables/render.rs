//! The tables as text, Markdown and CSV.

use std::fmt::Display;

use super::{Agreement, Cell, Optimum, Row, Table, Tables};
use crate::support::wording::aligned;
use crate::support::wording::counted;
use crate::{Error, Result};

impl Tables {
    /// The tables in aligned columns, each computed row under the printed one.
    pub fn text(&self) -> String {
        self.sections(text_section, "Not reproduced, as the thesis does not give their input:\n", "  ")
    }

    /// The same in Markdown.
    pub fn markdown(&self) -> String {
        self.sections(markdown_section, "## Not reproduced, as the thesis does not give their input\n\n", "- ")
    }

    /// A line for each cell of every table.
    pub fn csv(&self) -> Result<String> {
        csv(&self.tables)
    }

    /// The tables that are shown whole, a line for each of the others, and the tally.
    fn sections(&self, section: fn(&Table) -> String, heading: &str, bullet: &str) -> String {
        let (whole, brief): (Vec<_>, Vec<_>) =
            self.tables.iter().partition(|table| table.is_computed() || !self.is_brief);
        let mut text: String = whole.into_iter().map(section).collect();
        if !brief.is_empty() {
            text += heading;
            text.extend(brief.iter().map(|table| format!("{bullet}Table {}: {}\n", table.id, table.title)));
            text += "\n`opnet tables ID` shows the printed values of one, and `--data FILE` computes it from your copy.\n\n";
        }
        text + &self.tally()
    }

    fn tally(&self) -> String {
        let Self { costs_compared, costs_same, known_differences, unexpected_differences, .. } = *self;
        if !self.tables.iter().any(Table::is_computed) {
            return "Nothing was computed.\n".to_owned();
        }
        let costs = match costs_compared {
            0 => String::new(),
            _ => format!("{costs_same} of {costs_compared} printed costs reproduced; "),
        };
        format!("{costs}{}, {unexpected_differences} unexpected.\n", counted(known_differences, "known difference"))
    }
}

impl Table {
    fn is_computed(&self) -> bool {
        self.rows.iter().any(|row| row.seconds.is_some())
    }
}

fn text_section(table: &Table) -> String {
    let grid = Grid::new(table);
    let notes: String = grid.notes.iter().map(|note| format!("  {note}\n")).collect();
    let body = aligned(&grid.parameters) + if grid.parameters.is_empty() { "" } else { "\n" } + &aligned(&grid.results);
    format!("Table {}: {}\n\n{body}{}{notes}\n", table.id, table.title, if notes.is_empty() { "" } else { "\n" })
}

fn markdown_section(table: &Table) -> String {
    let pipes = |rows: &[Vec<String>]| {
        let line = |row: &[String]| format!("| {} |\n", row.join(" | "));
        let Some((header, body)) = rows.split_first() else { return String::new() };
        let rule = vec!["---:".to_owned(); header.len()];
        line(header) + &line(&rule) + &body.iter().map(|row| line(row)).collect::<String>() + "\n"
    };
    let grid = Grid::new(table);
    let notes: String = grid.notes.iter().map(|note| format!("{note}\n\n")).collect();
    format!("## Table {}: {}\n\n{}{}{notes}", table.id, table.title, pipes(&grid.parameters), pipes(&grid.results))
}

fn csv(tables: &[Table]) -> Result<String> {
    let mut lines = vec![["table", "test", "column", "printed", "computed", "status", "reason"].map(str::to_owned)];
    for table in tables {
        for row in &table.rows {
            let mut add = |column: &str, printed: String, computed: String, status: &str, reason: &str| {
                let (id, test) = (table.id.to_owned(), row.test.to_string());
                lines.push([id, test, column.to_owned(), printed, computed, status.to_owned(), reason.to_owned()]);
            };
            row.parameters.iter().for_each(|(name, value)| add(name, or(value, ""), String::new(), "parameter", ""));
            for cell in &row.cells {
                let unavailable = row.seconds.is_none().then_some("input data not available");
                let reason = cell.reason.as_deref().or(unavailable).unwrap_or_default();
                add(&cell.column, or(&cell.printed, ""), or(&cell.computed, ""), cell.status.name(), reason);
            }
            if let Some(optimum) = &row.optimum {
                let status = if optimum.optimal { "proved" } else { "not_proved" };
                add("optimum", String::new(), optimum.cost.to_string(), status, "");
            }
            add("seconds", or(&row.seconds_1991, ""), or(&seconds(row), ""), "time", "");
        }
    }
    let failed = |cause: &dyn Display| Error::invalid("CSV output", cause.to_string());
    let mut writer = ::csv::Writer::from_writer(Vec::new());
    lines.iter().try_for_each(|line| writer.write_record(line)).map_err(|cause| failed(&cause))?;
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|cause| failed(&cause))?).into_owned())
}

impl Agreement {
    fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::KnownDifference => "known_difference",
            Self::Difference => "difference",
            Self::NotCompared => "not_compared",
        }
    }
}

fn or(value: &Option<impl Display>, absent: &str) -> String {
    value.as_ref().map_or_else(|| absent.to_owned(), ToString::to_string)
}

fn seconds(row: &Row) -> Option<String> {
    row.seconds.map(|seconds| format!("{seconds:.4}"))
}

/// A table laid out as in the thesis: the parameters apart where there are many, then the results.
#[derive(Default)]
struct Grid {
    parameters: Vec<Vec<String>>,
    results: Vec<Vec<String>>,
    notes: Vec<String>,
    footnotes: Vec<String>,
}

impl Grid {
    fn new(table: &Table) -> Self {
        let mut grid = Self { notes: table.notes.clone(), ..Self::default() };
        let Some(first) = table.rows.first() else { return grid };
        let apart = first.parameters.len() > 2;
        let (computed, timed) = (first.seconds.is_some(), first.seconds_1991.is_some() || first.seconds.is_some());
        let with_optimum = table.rows.iter().any(|row| row.optimum.is_some());
        let optional = |wanted: bool, entry: String| wanted.then_some(entry);
        let mut add = |test: String, settings: Vec<String>, source: &str, cells: Vec<String>, tail: [String; 2]| {
            let mut line = if apart { vec![test.clone()] } else { settings.clone() };
            if apart && !test.is_empty() {
                grid.parameters.push([vec![test], settings].concat());
            }
            let [time, optimum] = tail;
            line.extend(optional(computed, source.to_owned()).into_iter().chain(cells));
            line.extend(optional(timed, time).into_iter().chain(optional(with_optimum, optimum)));
            grid.results.push(line);
        };
        let names = first.parameters.iter().map(|(name, _)| name.clone()).collect();
        let columns = first.cells.iter().map(|cell| cell.column.clone()).collect();
        add("test".to_owned(), names, "", columns, ["CPU s".to_owned(), "optimum".to_owned()]);
        for row in &table.rows {
            let settings = row.parameters.iter().map(|(_, value)| or(value, "-")).collect();
            let printed = row.cells.iter().map(|cell| or(&cell.printed, "-")).collect();
            add(row.test.to_string(), settings, "printed", printed, [or(&row.seconds_1991, "-"), String::new()]);
            if computed {
                let cells = row.cells.iter().map(|cell| marked(cell, &mut grid.footnotes)).collect();
                let blanks = vec![String::new(); row.parameters.len()];
                add(String::new(), blanks, "computed", cells, [or(&seconds(row), "-"), or(&row.optimum, "-")]);
            }
        }
        grid.notes.extend((1..).zip(&grid.footnotes).map(|(number, reason)| format!("[{number}] differs: {reason}")));
        grid
    }
}

/// A computed value, after the number of its footnote if it differs.
fn marked(cell: &Cell, footnotes: &mut Vec<String>) -> String {
    let value = or(&cell.computed, "-");
    if matches!(cell.status, Agreement::Same | Agreement::NotCompared) {
        return value;
    }
    let reason = cell.reason.as_deref().unwrap_or("UNEXPECTED, with no known reason");
    let index = footnotes.iter().position(|known| known == reason).unwrap_or_else(|| {
        footnotes.push(reason.to_owned());
        footnotes.len() - 1
    });
    format!("[{}] {value}", index + 1)
}

impl Display for Optimum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.optimal {
            true => write!(f, "{}", self.cost),
            false => write!(f, "{} to {}", self.lower_bound, self.cost),
        }
    }
}
