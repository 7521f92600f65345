//! The rows of a FORMAT, written as they are read.

use std::io::{self, Write};
use std::path::Path;

use super::extraction::extract_by;
use super::rows::{END_OF_JSON, Grid, begin_json, write_json_rows};
use super::write::write_heading;
use crate::fortran::{Program, Table};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// Writes nothing until the first rows have been read. In JSON the notes then follow the rows.
pub(crate) fn write_table(
    path: &Path,
    program: &Program,
    options: &ReadOptions,
    is_csv: bool,
    to: &Path,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut grid, mut are_first) = (None, true);
    let mut write = |table: &Table| -> io::Result<()> {
        if is_csv && are_first {
            grid = Some(Grid::new(table).begin(table, out)?);
        } else if are_first {
            write_heading(out)
                .and_then(|()| out.write_all(b"  \"reads\": [\n    "))
                .and_then(|()| begin_json(table, out))?;
        }
        match (&grid, std::mem::take(&mut are_first)) {
            (Some(grid), _) => grid.write_rows(table, out),
            (None, are_first) => write_json_rows(table, are_first, out),
        }
    };
    let failed = |cause| Error::io(to, cause);
    let mut drain = |table: &Table| write(table).map_err(failed);
    let found = extract_by(path, options, |deck| program.run_draining(deck, options.habits(), &mut drain))?;
    drain(found.harvest.tables.iter().flatten().next().unwrap_or(&program.empty_table()))?;
    if is_csv {
        return Ok(());
    }
    let written = out.write_all(END_OF_JSON).and_then(|()| out.write_all(b"\n  ],\n"));
    written.and_then(|()| found.write_members(out)).and_then(|()| out.write_all(b"\n}\n")).map_err(failed)
}
