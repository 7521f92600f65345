//! What the layers of one map share while they are read, and the way from a file to its layers.

use std::path::{Path, PathBuf};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::collect::Collector;
use super::{Layer, formats, has_places};
use crate::exchange::draft::Draft;
use crate::exchange::fields::{Choice, Field, NODES, STREETS, Schema};
use crate::exchange::geojson::Document;
use crate::exchange::recognise::{MapFile, map_file, refuse_unread};
use crate::exchange::text::{self, TextFile};
use crate::exchange::{ReadOptions, csv, source};
use crate::model::{Attributes, Crs};
use crate::{InputError, Result};

/// What a file is named for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::exchange) enum Content {
    Streets,
    Points,
}

pub(in crate::exchange) struct Reading<'a> {
    pub(in crate::exchange) options: &'a ReadOptions,
    pub(in crate::exchange) chosen: &'a [Choice],
    /// Takes the notes and the parameters, and in the end the network.
    pub(in crate::exchange) draft: Draft,
    pub(in crate::exchange) attributes: Attributes,
    key_indices: FxHashMap<CompactString, u32>,
    /// Whether every line is a street and every point a customer, as `--snap vertex` reads GeoJSON.
    pub(in crate::exchange) takes_all: bool,
    /// Whether any street has had the key of each `--where`.
    filter_keys_met: Vec<bool>,
}

impl<'a> Reading<'a> {
    pub(in crate::exchange) fn new(options: &'a ReadOptions, chosen: &'a [Choice]) -> Self {
        Self {
            options,
            chosen,
            draft: Draft::default(),
            attributes: Attributes::default(),
            key_indices: FxHashMap::default(),
            takes_all: false,
            filter_keys_met: vec![false; options.map.filters.len()],
        }
    }

    /// For lines, and for all else.
    pub(in crate::exchange) fn schemas(&self) -> [Schema<'a>; 2] {
        [STREETS.with(self.chosen), NODES.with(self.chosen)]
    }

    pub(in crate::exchange) fn note(&mut self, path: &Path, note: impl std::fmt::Display) {
        self.draft.notes.push(format!("{}: {note}", path.display()));
    }

    /// Keeps one point's attributes, and returns their row.
    pub(super) fn keep<'t>(&mut self, cells: impl IntoIterator<Item = (&'t str, &'t str)>) -> u32 {
        let Attributes { keys, rows } = &mut self.attributes;
        let cell = |(key, value): (&str, &str)| {
            let index = *self.key_indices.entry(key.into()).or_insert_with(|| {
                keys.push(key.to_owned());
                keys.len() as u32 - 1
            });
            (index, CompactString::from(value))
        };
        rows.push(cells.into_iter().filter(|(key, value)| !key.is_empty() && !value.is_empty()).map(cell)) as u32
    }

    /// Whether a line with these attributes passes every `--where`.
    pub(super) fn passes<'t>(&mut self, attribute: impl Fn(&str) -> Option<&'t str>) -> bool {
        let mut passes = true;
        for (filter, is_met) in self.options.map.filters.iter().zip(&mut self.filter_keys_met) {
            let value = attribute(filter.key());
            *is_met |= value.is_some();
            passes &= filter.passes(value.unwrap_or_default());
        }
        passes
    }

    /// Says that another reader has applied the filters, and checked their keys.
    pub(in crate::exchange) fn confirm_filters_elsewhere(&mut self) {
        self.filter_keys_met.fill(true);
    }

    /// Refuses a `--where` whose key is probably mistyped.
    pub(in crate::exchange) fn confirm_filters(&self) -> Result<()> {
        let unmet = self.options.map.filters.iter().zip(&self.filter_keys_met).find(|(_, is_met)| !**is_met);
        unmet.map_or(Ok(()), |(filter, _)| Err(filter.unmet()))
    }

    /// The coordinate system that a layer states. That of the streets gives way to `--crs`, and then need not be known.
    pub(in crate::exchange) fn stated_crs(
        &self,
        path: &Path,
        text: Option<&str>,
        content: Content,
    ) -> Result<Option<Crs>> {
        match text.filter(|text| !text.trim().is_empty()).map(Crs::parse).transpose() {
            Err(_) if content == Content::Streets && self.options.map.crs.is_some() => Ok(None),
            outcome => outcome.map_err(|cause| InputError::new(path, cause).field("crs").into()),
        }
    }

    /// The layers of a file in any format.
    pub(in crate::exchange) fn file(&mut self, path: &Path, bytes: &[u8], content: Content) -> Result<Vec<Layer>> {
        let layers = match map_file(bytes) {
            Some(kind) => formats::read(kind, path, bytes, content, self),
            None if is_layer(bytes) => Document::parse(path, &text::decode(bytes))
                .and_then(|document| self.geojson(path, &document, content))
                .map(|layer| vec![layer]),
            None => self.table(&TextFile::new(path, bytes), content).map(|layer| vec![layer]),
        };
        layers.map_err(|error| error.in_file(path))
    }

    /// The layers of the files of points, each with its name.
    pub(in crate::exchange) fn points(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<Vec<Layer>> {
        let layers = files.iter().map(|(path, bytes)| self.file(path, bytes, Content::Points));
        Ok(layers.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    pub(in crate::exchange) fn geojson(
        &mut self,
        path: &Path,
        document: &Document<'_>,
        content: Content,
    ) -> Result<Layer> {
        let (crs, schemas) = (self.stated_crs(path, document.crs.as_deref(), content)?, self.schemas());
        let mut collector = Collector::new(path, self);
        let unused = document.for_each_feature(schemas, |feature| collector.add(feature))?;
        Ok(Layer { crs, implies_degrees: true, ..collector.finish(unused) })
    }
}

/// Whether a file of points is anything but a table.
pub(in crate::exchange) fn is_layer(bytes: &[u8]) -> bool {
    map_file(bytes).is_some()
        || text::decode(&bytes[..bytes.len().min(1 << 12)]).trim_start().starts_with(['{', '\x1e'])
}

/// The content of a `--nodes-file`, with the name that it goes by. A workbook gives one sheet, as CSV.
pub(in crate::exchange) fn read_points_file(
    path: &Path,
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<(PathBuf, Vec<u8>)> {
    let bytes = source::read(path)?;
    refuse_unread(path, &bytes)?;
    // The flags have been judged by the network's own file.
    let encoding = options.legacy.encoding.filter(|_| !options.legacy.is_shared);
    match (map_file(&bytes), encoding) {
        (Some(MapFile::Workbook), _) => {
            let has_ids =
                |bytes: &[u8]| csv::has_header(&text::decode(bytes), NODES.with(chosen), &[Field::Id, Field::Demand]);
            formats::Workbook::open(path, &bytes)?
                .take(|bytes| has_ids(bytes) || has_places(bytes, chosen), "the nodes")
        }
        (None, Some(encoding)) => Ok((path.to_owned(), encoding.decode(&bytes).into_owned().into())),
        _ => Ok((path.to_owned(), bytes)),
    }
}
