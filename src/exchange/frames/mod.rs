//! Tables that another program holds in memory, read by the same rules as files.

mod layer;
mod network;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use compact_str::CompactString;

pub(crate) use network::{Graph, read_graph, read_map};

use super::cells::{Cells, NodeFacts};
use super::fields::{ARCS, Choice, Columns, Field, NODES, Schema, usual_name};
use super::layers::{Feature, wkb};
use super::{ReadOptions, text};
use crate::maps::Shape;
use crate::{InputError, Place, Result};

/// What decides whether an edge is a street, beside the user's own filters.
const STREET_TAGS: [&str; 2] = ["highway", "area"];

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
    fn place(row: usize) -> Place {
        Place::Feature(row as u64 + 1)
    }

    fn fill<'a>(&'a self, row: usize, values: &mut Vec<Cow<'a, str>>) {
        values.clear();
        let cell = |column: usize| self.columns.get(column)?.get(row)?.as_deref();
        values.extend((0..self.keys.len()).map(|column| cell(column).unwrap_or_default().into()));
    }

    fn shape(&self, row: usize) -> std::result::Result<Shape, String> {
        let shape = self.shapes.get(row).and_then(Option::as_deref).map_or(Ok(Shape::default()), wkb::parse_bare)?;
        shape.validate().map(|()| shape)
    }

    fn is_nan(&self, row: usize, column: usize) -> bool {
        self.columns.get(column).and_then(|cells| cells.get(row)) == Some(&None)
    }

    /// An empty cell means "none", which a NaN must not come to mean for a length or a customer's demand.
    fn refuse_nan(&self, row: usize, feature: &Feature<'_>) -> Result<()> {
        let is_nan = |field| feature.columns.position(field).is_some_and(|at| self.is_nan(row, at));
        if is_nan(Field::Length) {
            return Err(feature.fault(Field::Length, "NaN is not a length".into()));
        }
        if is_nan(Field::Demand) && NodeFacts::read(feature).is_ok_and(|facts| !facts.is_centre && !facts.is_site) {
            return Err(feature.fault(Field::Demand, "NaN is not a demand: give 0 where there is none".into()));
        }
        Ok(())
    }
}

fn match_columns(name: &Path, schema: Schema<'_>, keys: &[String]) -> Result<Columns> {
    let mut columns = Columns::named(schema, keys);
    columns.claim_name(schema, keys);
    // A graph's nodes and ends need no columns, so any doubt about those is the caller's to settle.
    let matters = |field| !matches!(field, Field::Id | Field::From | Field::To);
    columns.clash(schema, keys, matters).map_or(Ok(columns), |cause| Err(InputError::new(name, cause).into()))
}

/// The columns of a table of arcs or of nodes that are read, each with the usual name of its role, which may be empty.
pub(crate) fn roles(
    name: &Path,
    keys: &[String],
    is_of_arcs: bool,
    options: &ReadOptions,
) -> Result<Vec<(&'static str, usize)>> {
    let chosen = Choice::all(&options.columns)?;
    let schema = if is_of_arcs { ARCS } else { NODES }.with(&chosen);
    let columns = match_columns(name, schema, keys)?;
    let claims = columns.found.iter().copied().chain(columns.clashes.iter().map(|&(field, _, rival)| (field, rival)));
    let tags = STREET_TAGS.into_iter().chain(options.map.filters.iter().map(|filter| filter.key()));
    let tags = tags.filter(|_| is_of_arcs).filter_map(|tag| keys.iter().position(|key| key.eq_ignore_ascii_case(tag)));
    Ok(claims.map(|(field, at)| (usual_name(schema, field), at)).chain(tags.map(|at| ("", at))).collect())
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
