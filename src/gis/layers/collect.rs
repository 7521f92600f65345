//! Sorting a layer's features into streets, customers and the rest.

use std::path::Path;

use super::feature::Feature;
use super::layer::{Layer, Line, Stop};
use super::reading::Reading;
use super::tags::{self, ATTRIBUTION, ID_KEYS, OTHER_LINES, OTHER_OUTLINES, OTHER_POINTS};
use crate::gis::options::is_list;
use crate::message::{Message, Setting, message};
use crate::model::{Decimal, Lists};
use crate::support::wording::counted;
use crate::table::cells::{Cells, NodeFacts, duct_share, yes_or_no};
use crate::table::fields::Field;
use crate::table::text::canonical;
use crate::{Place, Result};

/// What a feature's tags make it, should the layer turn out to have OpenStreetMap's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tagged {
    /// A street or a customer, or else something that the user has given a meaning.
    Wanted,
    /// Nothing says what it is.
    Unknown,
    Unwanted,
}

pub(crate) struct Collector<'r, 'a> {
    reading: &'r mut Reading<'a>,
    /// Whether a feature's own id comes before those among its properties.
    pub(crate) prefers_own_ids: bool,
    layer: Layer,
    lines: Vec<Tagged>,
    stops: Vec<Tagged>,
    has_osm_streets: bool,
    has_osm_buildings: bool,
    has_osm_ids: bool,
    without_shape: usize,
    filtered: usize,
    /// The lines that have no tag to say what they are.
    untagged: usize,
    has_merged_tags: bool,
    unsound: Vec<Place>,
}

impl<'r, 'a> Collector<'r, 'a> {
    pub(crate) fn new(path: &Path, reading: &'r mut Reading<'a>) -> Self {
        Self {
            reading,
            prefers_own_ids: false,
            layer: Layer::new(path),
            lines: Vec::new(),
            stops: Vec::new(),
            has_osm_streets: false,
            has_osm_buildings: false,
            has_osm_ids: false,
            without_shape: 0,
            filtered: 0,
            untagged: 0,
            has_merged_tags: false,
            unsound: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, feature: &Feature<'_>) -> Result<()> {
        feature.shape.validate().map_err(|cause| feature.geometry_fault(cause))?;
        let centroid = feature.shape.centroid().filter(|_| !self.reading.takes_all && feature.shape.points.is_empty());
        let count = feature.shape.points.len() + usize::from(centroid.is_some());
        if count != 1 && feature.amount(Field::Demand)?.unwrap_or_default() != Decimal::default() {
            return Err(feature.geometry_fault(match count {
                0 => "the feature has a demand but no Point: give it one, such as its centroid".to_owned(),
                _ => format!("its demand may be that of each of its {count} points, or of all: make each a feature"),
            }));
        }
        self.without_shape += usize::from(count == 0 && feature.shape.lines.is_empty());
        let has_any =
            |keys: &[&str]| keys.iter().any(|key| feature.property(key).is_some_and(|value| !value.is_empty()));
        let has_osm_id =
            has_any(&ID_KEYS) || [feature.own_id, feature.text(Field::Id)].into_iter().any(tags::is_osm_id);
        self.has_osm_ids |= has_osm_id;
        if !feature.shape.lines.is_empty() {
            self.add_lines(feature, has_osm_id)?;
        }
        if count == 0 {
            return Ok(());
        }
        let facts = NodeFacts::read(feature)?;
        let tag = |key| feature.property(key).unwrap_or_default();
        self.has_osm_buildings |= has_osm_id && !tag("building").is_empty();
        let tagged = match tag("building") {
            _ if facts.demand.is_some() || facts.is_centre || facts.is_site => Tagged::Wanted,
            building if tags::is_customer(building) => Tagged::Wanted,
            "" if tag("highway").is_empty() && !has_osm_id && centroid.is_none() && !has_any(&OTHER_POINTS) => {
                Tagged::Wanted
            }
            "" if tag("highway").is_empty() => Tagged::Unknown,
            _ => Tagged::Unwanted,
        };
        self.layer.states_demand |= match self.reading.takes_all {
            true => feature.columns.has(Field::Demand),
            false => {
                facts.demand.is_some_and(|demand| !facts.is_centre && (!facts.is_site || demand != Decimal::default()))
            }
        };
        self.reading.findings.add(facts, feature)?;
        let is_kept = |&(at, _): &(usize, _)| feature.columns.position(Field::Shape) != Some(at);
        let cells = feature.keys.iter().zip(feature.values).enumerate().filter(is_kept);
        let attributes = self.reading.keep(cells.map(|(_, (key, value))| (key.as_str(), value.trim())));
        let own_id = if self.reading.takes_all { "" } else { feature.own_id };
        let mut names =
            [feature.text(Field::Id), feature.text(Field::Name), own_id].map(|name| (*canonical(name)).into());
        names.rotate_right(usize::from(self.prefers_own_ids));
        self.unsound.extend(centroid.filter(|(_, is_sound)| !is_sound).map(|_| feature.place));
        for point in feature.shape.points.iter().copied().chain(centroid.map(|(point, _)| point)) {
            self.layer.stops.push(Stop {
                point,
                place: Some(feature.place),
                names: names.clone(),
                facts,
                attributes,
                vertex: None,
            });
            self.stops.push(tagged);
        }
        Ok(())
    }

    fn add_lines(&mut self, feature: &Feature<'_>, has_osm_id: bool) -> Result<()> {
        let tag = |key: &str| feature.property(key).unwrap_or_default();
        self.has_osm_streets |= tags::is_highway_value(tag("highway"));
        self.has_merged_tags |= is_list(tag("highway"));
        if !self.reading.passes(|key| feature.property(key)) {
            self.filtered += 1;
            return Ok(());
        }
        let (duct, length) = (duct_share(feature)?, feature.amount(Field::Length)?);
        if length.is_some() && feature.shape.lines.len() > 1 {
            return Err(feature.geometry_fault("it has one length for several lines: make each a feature"));
        }
        self.reading.findings.noise.watch(Field::Length, length, feature);
        self.reading.findings.words.watch(Field::Trench, feature)?;
        let is_tagged = |key: &&str| yes_or_no(tag(key)).is_none() && tag(key).contains(char::is_lowercase);
        let is_outline = || yes_or_no(tag("building")) == Some(true) || OTHER_OUTLINES.iter().any(is_tagged);
        let tagged = match tag("highway") {
            highway if tags::is_street(highway, tag("area"), &self.reading.map.filters) => Tagged::Wanted,
            _ if duct != Decimal::default() => Tagged::Wanted,
            "" if OTHER_LINES.iter().any(is_tagged) => Tagged::Unwanted,
            "" if !has_osm_id && !is_outline() => {
                self.untagged += 1;
                Tagged::Wanted
            }
            _ => Tagged::Unknown,
        };
        for (shape, heights) in feature.shape.lines.iter().zip(&feature.shape.heights) {
            self.layer.shapes.push(shape.iter().copied());
            self.layer.lines.push(Line {
                name: feature.text(Field::Name).into(),
                duct,
                trench: self
                    .reading
                    .map
                    .trench_price(|key| feature.property(key))
                    .or(feature.amount_unless_words(Field::Trench)?),
                layer: tags::layer(tag),
                heights: heights[..].into(),
                length,
                place: Some(feature.place),
            });
            self.lines.push(tagged);
        }
        Ok(())
    }

    /// The layer, without what its tags rule out. `unused` is a note on its properties.
    pub(crate) fn finish(mut self, unused: Option<String>) -> Layer {
        self.reading.findings.add_notes(unused);
        let (lines, stops) = (self.layer.lines.len(), self.layer.stops.len());
        if !self.reading.takes_all {
            self.drop_by_tags();
        }
        let (mut layer, reading) = (self.layer, self.reading);
        reading.findings.end_table(&layer.path);
        reading.findings.sifting.by_tags += lines - layer.lines.len();
        let file = layer.path.display();
        if self.has_osm_streets && self.untagged > 0 && !reading.takes_all {
            let count = counted(self.untagged, "line");
            reading.findings.correct(message![
                "{file}: read as streets, beside those that OpenStreetMap's tags make so: {count} with no such tag; ",
                Setting::WHERE.word("highway!="),
                " leaves them out"
            ]);
        }
        if self.has_merged_tags {
            reading.findings.correct(format!("{file}: {}", tags::MERGED));
        }
        let skipped = [
            (self.without_shape, "feature", message!["with neither lines nor points"]),
            (self.filtered, "line", message!["by ", Setting::WHERE]),
            (lines - layer.lines.len(), "line", message!["that OpenStreetMap's tags do not make a street"]),
            (stops - layer.stops.len(), "feature", message!["that OpenStreetMap's tags do not make a customer"]),
        ];
        for (count, noun, reason) in skipped.into_iter().filter(|entry| entry.0 > 0) {
            reading.note(&layer.path, message!["skipped ", counted(count, noun), " ", reason]);
        }
        if let Some(&first) = self.unsound.first() {
            let count = counted(self.unsound.len(), "polygon");
            let flaw = "no area or a ring that crosses itself, so placed at the mean of the corners";
            let first = Message::place(&layer.path, first);
            reading.note(&layer.path, message!["invalid geometry: {count} with {flaw}; the first is ", first]);
        }
        layer.attribution = (self.has_osm_streets || self.has_osm_ids).then_some(ATTRIBUTION);
        layer
    }

    fn drop_by_tags(&mut self) {
        let keeps =
            |is_osm: bool| move |tagged: &Tagged| *tagged == Tagged::Wanted || (*tagged == Tagged::Unknown && !is_osm);
        let (layer, keeps_line) = (&mut self.layer, keeps(self.has_osm_streets));
        if !self.lines.iter().all(keeps_line) {
            let mut shapes = Lists::default();
            for at in (0..self.lines.len()).filter(|&at| keeps_line(&self.lines[at])) {
                shapes.push(layer.shapes.get(at).iter().copied());
            }
            layer.shapes = shapes;
            let mut kept = self.lines.iter().map(keeps_line);
            layer.lines.retain(|_| kept.next() == Some(true));
        }
        let mut kept = self.stops.iter().map(keeps(self.has_osm_buildings || self.has_osm_streets));
        layer.stops.retain(|_| kept.next() == Some(true));
    }
}
