//! A network from nodes and edges with attributes, as OSMnx and networkx have them.

use std::collections::hash_map::Entry;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::options::ReadOptions;
use super::parsed::Network;
use crate::exchange::formats::NetworkFormat;
use crate::gis::layers::Feature;
use crate::gis::layers::tags::{self, ATTRIBUTION};
use crate::gis::options::is_list;
use crate::message::{Setting, message};
use crate::model::{Crs, Decimal, Node, Point};
use crate::support::wording::counted;
use crate::table::cells::{Cells, duct_length};
use crate::table::fields::Field;
use crate::{InputError, Result};

pub(super) struct GraphReader<'a> {
    path: &'a Path,
    options: &'a ReadOptions,
    pub(super) draft: Draft,
    /// Whether a street may be listed once for each direction.
    has_twins: bool,
    /// Whether its file says that its edges have a direction.
    pub(super) is_directed: bool,
    has_merged_tags: bool,
    /// The edges whose twins in the other direction have not come yet, and how many of each.
    unpaired: FxHashMap<([Node; 2], Decimal), usize>,
    twins: usize,
    filtered: usize,
}

impl<'a> GraphReader<'a> {
    pub(super) fn new(path: &'a Path, options: &'a ReadOptions, has_twins: bool) -> Self {
        Self {
            path,
            options,
            draft: Draft::default(),
            has_twins,
            is_directed: has_twins,
            has_merged_tags: false,
            unpaired: FxHashMap::default(),
            twins: 0,
            filtered: 0,
        }
    }

    pub(super) fn describe_node(&mut self, node: Node, feature: &Feature<'_>) -> Result<()> {
        let is_plane = feature.columns.has(Field::X);
        let [east, north] = if is_plane { [Field::X, Field::Y] } else { [Field::Longitude, Field::Latitude] };
        if let Some((x, y)) = feature.coordinate(east)?.zip(feature.coordinate(north)?) {
            self.draft.place(node, Point { x, y });
        }
        self.draft.describe(node, feature)
    }

    /// `shape` is asked for only if the edge is kept.
    pub(super) fn add_edge(
        &mut self,
        ends: [Node; 2],
        feature: &Feature<'_>,
        shape: impl FnOnce() -> std::result::Result<Vec<Point>, String>,
    ) -> Result<()> {
        let (filters, tag) = (&self.options.map.filters, |key: &str| feature.property(key).unwrap_or_default());
        let highway = tag("highway");
        let is_barred =
            !highway.is_empty() && !tags::is_street(highway, tag("area"), filters) && tags::is_highway_value(highway);
        let passes = filters.iter().all(|filter| filter.passes(tag(filter.key())));
        self.has_merged_tags |= is_list(highway);
        self.draft.findings.sifting.count(passes);
        self.draft.findings.sifting.by_tags += usize::from(passes && is_barred);
        if is_barred || !passes {
            self.filtered += 1;
            return Ok(());
        }
        let length = feature.amount_in(Field::Length, feature.filled(Field::Length)?)?;
        self.draft.findings.noise.watch(Field::Length, Some(length), feature);
        let paid_length = duct_length(feature, length)?;
        self.draft.findings.words.watch(Field::Trench, feature)?;
        let trench = feature.amount_unless_words(Field::Trench)?;
        if self.has_twins && paid_length == Decimal::default() && trench.is_none() {
            if let Entry::Occupied(mut waiting) = self.unpaired.entry(([ends[1], ends[0]], length.rounded(6))) {
                *waiting.get_mut() -= 1;
                if *waiting.get() == 0 {
                    waiting.remove();
                }
                self.twins += 1;
                return Ok(());
            }
            *self.unpaired.entry((ends, length.rounded(6))).or_default() += 1;
        }
        let shape = shape().map_err(|cause| feature.fault(Field::Shape, cause))?;
        self.draft.add_arc(ends, length, paid_length)?;
        self.draft.add_trench_price(self.options.map.trench_price(|key| feature.property(key)).or(trench));
        self.draft.add_shape(&shape, feature.text(Field::Name));
        Ok(())
    }

    /// `crs` is the coordinate system that the graph states, if any.
    pub(super) fn finish(self, format: NetworkFormat, crs: Option<&str>, edge_keys: &[String]) -> Result<Network> {
        let (mut draft, file) = (self.draft, self.path.display());
        let filters = &self.options.map.filters;
        if let Some(filter) =
            filters.iter().find(|filter| !edge_keys.iter().any(|key| key.eq_ignore_ascii_case(filter.key())))
        {
            return Err(filter.unmet());
        }
        if draft.demands.is_empty() {
            return Err(InputError::new(self.path, "the graph has no nodes").into());
        }
        match self.options.map.crs.as_deref().or(crs).map(Crs::parse).transpose() {
            Err(cause) => return Err(InputError::new(self.path, cause).field("crs").into()),
            Ok(None) => draft.settle_degrees(),
            Ok(Some(crs)) => {
                let unit = draft.unit_of_lengths(self.path, &crs);
                let survey = draft.survey.get_or_insert_default();
                (draft.geometry.geographic, survey.unit, survey.crs) = (crs.is_geographic, unit, crs);
            }
        }
        draft.findings.end_table(self.path);
        if self.has_merged_tags {
            draft.findings.correct(format!("{file}: {}", tags::MERGED));
        }
        let is_osm = edge_keys.iter().any(|key| key == "osmid");
        // A cable does not mind a one-way street.
        draft.findings.sifting.one_way =
            Some(if self.is_directed && !is_osm { self.unpaired.values().sum() } else { 0 });
        if is_osm {
            let survey = draft.survey.get_or_insert_default();
            (survey.attribution, survey.is_named) = (Some(ATTRIBUTION), vec![false; draft.demands.len()]);
        }
        let counts = [
            (self.twins, message!["that only run the other way along a street"]),
            (self.filtered, message!["that their tags or ", Setting::WHERE, " rule out"]),
        ];
        let skipped = counts.into_iter().filter(|entry| entry.0 > 0);
        draft.findings.add_notes(
            skipped.map(|(count, reason)| message!["{file}: skipped ", counted(count, "edge"), " ", reason]),
        );
        draft.number_if_possible();
        draft.finish(format, Node::default(), self.options)
    }
}
