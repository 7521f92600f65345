//! Tables that another program holds in memory, read by the same rules as files.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use compact_str::CompactString;

use super::fields::{Columns, Field, Schema};
use super::text;
use crate::{InputError, Place, Result};

/// A value as a file would spell it, or `None` for NaN. pandas has that for any missing value.
pub(crate) type Cell = Option<CompactString>;

pub(crate) struct Frame {
    /// What messages call it, in place of a file.
    pub(crate) name: PathBuf,
    pub(crate) rows: usize,
    /// What each row is called, before any of its columns; empty if the rows have no names.
    pub(crate) names: Vec<String>,
    pub(crate) keys: Vec<String>,
    /// One for each key. Those that are not read may be left empty.
    pub(crate) columns: Vec<Vec<Cell>>,
    /// Each row's geometry as well-known binary; empty if there is none.
    pub(crate) shapes: Vec<Option<Vec<u8>>>,
    pub(crate) crs: Option<String>,
}

impl Frame {
    pub(crate) fn place(row: usize) -> Place {
        Place::Feature(row as u64 + 1)
    }

    pub(crate) fn fill<'a>(&'a self, row: usize, values: &mut Vec<Cow<'a, str>>) {
        values.clear();
        let cell = |column: usize| self.columns.get(column)?.get(row)?.as_deref();
        values.extend((0..self.keys.len()).map(|column| cell(column).unwrap_or_default().into()));
    }

    pub(crate) fn is_nan(&self, row: usize, column: usize) -> bool {
        self.columns.get(column).and_then(|cells| cells.get(row)) == Some(&None)
    }
}

pub(crate) fn match_columns(name: &Path, schema: Schema<'_>, keys: &[String]) -> Result<Columns> {
    let columns = Columns::with_name(schema, keys);
    // A graph's nodes and ends need no columns, so any doubt about those is the caller's to settle.
    let matters = |field| !matches!(field, Field::Id | Field::From | Field::To);
    columns.clash(schema, keys, matters).map_or(Ok(columns), |cause| Err(InputError::new(name, cause).into()))
}

/// Names for things that a program labels, no two alike, and spelt as they would be read back from a file.
pub(crate) fn distinct_names(mut names: Vec<String>) -> Vec<String> {
    for name in &mut names {
        match text::canonical(name).trim() {
            "" => *name = "#".into(),
            plain if plain != name => *name = plain.into(),
            _ => {}
        }
    }
    text::made_distinct(names).0
}
