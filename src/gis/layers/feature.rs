//! One feature of any format: its shape, and its properties matched to fields.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::gis::geometry::Shape;
use crate::message::Message;
use crate::support::wording::{quoted, sample};
use crate::table::cells::Cells;
use crate::table::csv::Row;
use crate::table::fields::{Columns, Field, Schema, usual_name};
use crate::{Error, InputError, Place, Result};

pub(crate) struct Feature<'a> {
    pub(crate) path: &'a Path,
    pub(crate) place: Place,
    pub(crate) shape: Shape,
    /// The id that a GeoJSON feature may have beside its properties.
    pub(crate) own_id: &'a str,
    pub(crate) schema: Schema<'a>,
    pub(crate) keys: &'a [String],
    pub(crate) values: &'a [Cow<'a, str>],
    pub(crate) columns: &'a Columns,
    pub(crate) origin: Origin<'a>,
}

/// What a feature comes from, which settles how its numbers are written and what a fault calls its fields.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// A map or a graph, with properties.
    Map,
    Table(&'a Row<'a>),
    #[cfg(feature = "python")]
    Frame,
}

impl<'a> Feature<'a> {
    /// A feature of a map with no shape and no id of its own, as a graph's nodes and edges are.
    pub(crate) fn new(
        path: &'a Path,
        place: Place,
        schema: Schema<'a>,
        keys: &'a [String],
        columns: &'a Columns,
        values: &'a [Cow<'a, str>],
    ) -> Self {
        Self { path, place, shape: Shape::default(), own_id: "", schema, keys, values, columns, origin: Origin::Map }
    }

    /// The value of the property with this key in any case; `None` if there is no such key.
    pub(crate) fn property(&self, key: &str) -> Option<&str> {
        self.keys.iter().position(|own| own.eq_ignore_ascii_case(key)).map(|at| self.values[at].trim())
    }

    pub(crate) fn geometry_fault(&self, cause: impl Into<Message>) -> Error {
        InputError::new(self.path, cause).at(self.place).field("geometry").into()
    }
}

impl Cells for Feature<'_> {
    fn text(&self, field: Field) -> &str {
        self.columns.position(field).map_or("", |at| self.values[at].trim())
    }

    fn plain_number<'t>(&self, field: Field, text: &'t str) -> Result<Cow<'t, str>> {
        if let Origin::Table(row) = self.origin { row.plain_number(field, text) } else { Ok(text.into()) }
    }

    fn heading(&self, field: Field) -> &str {
        self.columns.position(field).map_or(usual_name(self.schema, field), |at| &self.keys[at])
    }

    fn fault(&self, field: Field, cause: impl Into<Message>) -> Error {
        let key = quoted(self.heading(field));
        let name = match (self.origin, self.columns.position(field)) {
            (Origin::Table(_), Some(at)) => format!("column {} ({key})", at + 1),
            #[cfg(feature = "python")]
            (Origin::Frame, _) => self.heading(field).to_owned(),
            _ => format!("property {key}"),
        };
        InputError::new(self.path, cause).at(self.place).field(name).into()
    }
}

/// Matches the keys of one layer's features to fields. That is slow, and they mostly have the same.
pub(crate) struct Matcher<'a> {
    path: &'a Path,
    /// For lines, and for all else.
    schemas: [Schema<'a>; 2],
    known: [FxHashMap<Vec<String>, Columns>; 2],
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(path: &'a Path, schemas: [Schema<'a>; 2]) -> Self {
        Self { path, schemas, known: Default::default() }
    }

    pub(crate) fn feature<'f>(
        &'f mut self,
        place: Place,
        shape: Shape,
        keys: &'f [String],
        values: &'f [Cow<'f, str>],
    ) -> Result<Feature<'f>> {
        let kind = usize::from(shape.lines.is_empty());
        let (path, schema, known) = (self.path, self.schemas[kind], &mut self.known[kind]);
        if !known.contains_key(keys) {
            let columns = Columns::with_name(schema, keys);
            // A point is placed by its geometry, so it matters little which property names it.
            if let Some(cause) = columns.clash(schema, keys, |field| field != Field::Id) {
                return Err(InputError::new(path, cause).at(place).into());
            }
            known.insert(keys.to_vec(), columns);
        }
        Ok(Feature { shape, ..Feature::new(path, place, schema, keys, &known[keys], values) })
    }

    /// A note on the keys that had no meaning, which the format calls by this `noun`.
    pub(crate) fn unused(&self, noun: &str) -> Option<String> {
        let unused = self.known.iter().flatten().flat_map(|(keys, columns)| {
            keys.iter()
                .enumerate()
                .filter(|&(position, key)| !columns.uses(position) && !key.is_empty())
                .map(|(_, key)| key)
        });
        let unused: BTreeSet<&String> = unused.collect();
        (!unused.is_empty()).then(|| format!("{}: {noun} not used: {}", self.path.display(), sample(unused)))
    }
}
