//! What the layers of one map share while they are read.

use std::path::Path;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::gis::options::MapOptions;
use crate::message::{Message, message};
use crate::model::{Attributes, Crs};
use crate::support::wording::quoted;
use crate::table::csv::number::DecimalMark;
use crate::table::fields::{Choice, NODES, STREETS, Schema};
use crate::table::findings::Findings;
use crate::{InputError, Result};

pub(crate) const CONVERT: &str = "convert the layers with `ogr2ogr -t_srs EPSG:4326 NEW.gpkg FILE`";

/// What a file is named for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Streets,
    Points,
}

pub(crate) struct Reading<'a> {
    pub(crate) map: &'a MapOptions,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// Whether the points come from other files than the streets do.
    #[cfg_attr(not(feature = "maps"), allow(dead_code))]
    pub(crate) has_other_points: bool,
    pub(crate) chosen: &'a [Choice],
    pub(crate) findings: Findings,
    pub(crate) attributes: Attributes,
    key_indices: FxHashMap<CompactString, u32>,
    /// Whether every line is a street and every point a customer, as `--snap vertex` reads GeoJSON.
    pub(crate) takes_all: bool,
    /// Whether any street has had the key of each `--where`.
    filter_keys_met: Vec<bool>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(
        map: &'a MapOptions,
        chosen: &'a [Choice],
        decimal_mark: Option<DecimalMark>,
        has_other_points: bool,
    ) -> Self {
        Self {
            map,
            decimal_mark,
            has_other_points,
            chosen,
            findings: Findings::default(),
            attributes: Attributes::default(),
            key_indices: FxHashMap::default(),
            takes_all: false,
            filter_keys_met: vec![false; map.filters.len()],
        }
    }

    /// For lines, and for all else.
    pub(crate) fn schemas(&self) -> [Schema<'a>; 2] {
        [STREETS.with(self.chosen), NODES.with(self.chosen)]
    }

    pub(crate) fn note(&mut self, path: &Path, note: impl Into<Message>) {
        self.findings.note(message![path.display().to_string(), ": ", note]);
    }

    /// Keeps one point's attributes, and returns their row.
    pub(crate) fn keep<'t>(&mut self, cells: impl IntoIterator<Item = (&'t str, &'t str)>) -> u32 {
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
    pub(crate) fn passes<'t>(&mut self, attribute: impl Fn(&str) -> Option<&'t str>) -> bool {
        let mut passes = true;
        for (filter, is_met) in self.map.filters.iter().zip(&mut self.filter_keys_met) {
            let value = attribute(filter.key());
            *is_met |= value.is_some();
            passes &= filter.passes(value.unwrap_or_default());
        }
        self.findings.sifting.count(passes);
        passes
    }

    /// Says that another reader has applied the filters, and checked their keys.
    #[cfg(feature = "maps")]
    pub(crate) fn confirm_filters_elsewhere(&mut self) {
        self.filter_keys_met.fill(true);
    }

    /// Refuses a `--where` whose key is probably mistyped.
    pub(crate) fn confirm_filters(&self) -> Result<()> {
        let unmet = self.map.filters.iter().zip(&self.filter_keys_met).find(|(_, is_met)| !**is_met);
        unmet.map_or(Ok(()), |(filter, _)| Err(filter.unmet()))
    }

    /// The coordinate system that a layer states. That of the streets gives way to `--crs`, and then need not be known.
    pub(crate) fn stated_crs(&self, path: &Path, text: Option<&str>, content: Content) -> Result<Option<Crs>> {
        match text.filter(|text| !text.trim().is_empty()).map(Crs::parse).transpose() {
            Err(_) if content == Content::Streets && self.map.crs.is_some() => Ok(None),
            Err(_) if content == Content::Points => {
                let cause =
                    format!("the coordinate system {} is not known: {CONVERT}", quoted(text.unwrap_or_default()));
                Err(InputError::new(path, cause).field("crs").into())
            }
            outcome => outcome.map_err(|cause| InputError::new(path, cause).field("crs").into()),
        }
    }
}
