//! A mixed-integer program that is built row by row, and written column by column.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use rustc_hash::FxHashMap;

/// Columns by name, each with its factor.
pub(super) type Terms = Vec<(String, i64)>;

pub(super) const BINARY: Option<i64> = Some(1);

#[derive(Default)]
pub(super) struct Program {
    pub(super) legend: String,
    rows: String,
    right_sides: String,
    /// Each column's name, its lines, and the most that it may be if it is a whole number.
    columns: Vec<(String, String, Option<i64>)>,
    by_name: FxHashMap<String, usize>,
    row_count: usize,
}

impl Program {
    pub(super) fn column(&mut self, name: &str, cost: impl Display, whole_up_to: Option<i64>) {
        self.by_name.insert(name.to_owned(), self.columns.len());
        self.columns.push((name.to_owned(), format!(" {name} COST {cost}\n"), whole_up_to));
    }

    /// `sense` is E or L.
    pub(super) fn row(&mut self, terms: Terms, sense: char, right_side: i64) {
        self.row_count += 1;
        let row = self.row_count;
        let _ = writeln!(self.rows, " {sense} R{row}");
        if right_side != 0 {
            let _ = writeln!(self.right_sides, " RHS R{row} {right_side}");
        }
        for (name, factor) in terms.into_iter().filter(|term| term.1 != 0) {
            let _ = writeln!(self.columns[self.by_name[&name]].1, " {name} R{row} {factor}");
        }
    }

    /// Adds a positive constant to the objective, whose right-hand side is that, negated.
    pub(super) fn constant(&mut self, cost: impl Display) {
        let _ = writeln!(self.right_sides, " RHS COST -{cost}");
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{}NAME OPNET\nROWS\n N COST\n{}COLUMNS\n MARKER 'MARKER' 'INTORG'\n", self.legend, self.rows)?;
        let of_kind = |is_whole: bool| self.columns.iter().filter(move |column| column.2.is_some() == is_whole);
        of_kind(true).try_for_each(|column| out.write_all(column.1.as_bytes()))?;
        writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
        of_kind(false).try_for_each(|column| out.write_all(column.1.as_bytes()))?;
        write!(out, "RHS\n{}BOUNDS\n", self.right_sides)?;
        of_kind(true).try_for_each(|column| writeln!(out, " UP BND {} {}", column.0, column.2.unwrap_or(1)))?;
        writeln!(out, "ENDATA")
    }
}
