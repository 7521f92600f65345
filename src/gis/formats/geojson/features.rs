//! The features of a GeoJSON file, one at a time, with their numbers still as they were typed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use geojson::{Geometry, GeometryValue};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::marker::{Marker, VERSION};
use crate::gis::geometry::{Position, Shape};
use crate::gis::layers::{Feature, Matcher};
use crate::support::wording::quoted;
use crate::table::fields::Schema;
use crate::{Error, InputError, Place, Result};

/// What stands before each feature of a GeoJSON text sequence.
const RECORD_SEPARATOR: char = '\x1e';

/// A JSON syntax or type error, at its line.
pub(crate) fn json_fault(path: &Path, failure: &serde_json::Error) -> Error {
    let error = InputError::new(path, without_position(failure)).at(Place::Line(failure.line() as u64));
    error.field(format!("column {}", failure.column())).into()
}

fn without_position(failure: &serde_json::Error) -> String {
    let message = failure.to_string();
    message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause).to_owned()
}

/// A string's content, nothing for null, and any other value as it was typed.
pub(crate) fn scalar_text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        typed if typed.starts_with('"') => serde_json::from_str::<String>(typed).map_or(typed.into(), Cow::Owned),
        typed => typed.into(),
    }
}

#[derive(Deserialize)]
struct Collection<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    crs: Option<Value>,
    opnet: Option<Marker>,
    /// ArcGIS says this here or among the `properties`.
    #[serde(default, rename = "exceededTransferLimit")]
    has_exceeded: Value,
    #[serde(default)]
    properties: Value,
    /// How many features a WFS or an OGC API has found.
    #[serde(default, rename = "numberMatched")]
    matched: Value,
    #[serde(default, rename = "totalFeatures")]
    total: Value,
    #[serde(default)]
    remark: Value,
}

impl Collection<'_> {
    /// How its server says that it has sent only a part, if it does.
    fn shortfall(&self) -> Option<String> {
        let sent = self.features.as_ref()?.len() as u64;
        let found = self.matched.as_u64().or(self.total.as_u64()).filter(|&found| found > sent);
        let has_exceeded = self.has_exceeded == true || self.properties["exceededTransferLimit"] == true;
        let of_counts = found.map(|found| format!("it has {sent} of {found} features"));
        let of_overpass = self.remark.as_str().filter(|remark| remark.contains("error")).map(quoted);
        of_counts.or(has_exceeded.then(|| "the transfer limit was exceeded".into())).or(of_overpass)
    }
}

#[derive(Deserialize)]
struct RawFeature<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    geometry: Option<Geometry>,
    #[serde(borrow)]
    properties: Option<BTreeMap<String, &'a RawValue>>,
}

pub(crate) struct Document<'a> {
    pub(crate) path: &'a Path,
    features: Vec<&'a RawValue>,
    /// The name of the coordinate system, if the file gives one.
    pub(crate) crs: Option<String>,
    /// Present in the files that we wrote.
    pub(crate) marker: Option<Marker>,
    /// The sign that its server cut it short.
    pub(super) shortfall: Option<String>,
}

impl<'a> Document<'a> {
    pub(crate) fn parse(path: &'a Path, text: &'a str) -> Result<Self> {
        let syntax = |failure| json_fault(path, &failure);
        let mut values = serde_json::Deserializer::from_str(text.trim_start_matches(RECORD_SEPARATOR));
        let collection = Collection::deserialize(&mut values).map_err(syntax)?;
        let shortfall = collection.shortfall();
        let features = match (collection.kind.as_str(), collection.features) {
            ("FeatureCollection", Some(features)) => values.end().map(|()| features).map_err(syntax)?,
            ("Feature", _) => sequence(path, text)?,
            (kind, _) => {
                let cause = format!("expected a FeatureCollection with features, but found a {}", quoted(kind));
                return Err(InputError::new(path, cause).into());
            }
        };
        if let Some(marker) = collection.opnet.as_ref().filter(|marker| marker.version != VERSION) {
            return Err(InputError::new(path, format!("version {} needs a newer opnet", marker.version)).into());
        }
        let crs = collection.crs.filter(|crs| !crs.is_null()).map(|crs| {
            let name = ["/properties/name", "/properties/code"]
                .iter()
                .find_map(|pointer| crs.pointer(pointer))
                .unwrap_or(&crs);
            name.as_str().map_or_else(|| name.to_string(), str::to_owned)
        });
        Ok(Self { path, features, crs, marker: collection.opnet, shortfall })
    }

    /// Calls `visit` for every feature, with the schema that suits its shape. Returns a note on unused properties.
    pub(crate) fn for_each_feature(
        &self,
        schemas: [Schema<'_>; 2],
        mut visit: impl FnMut(&Feature<'_>) -> Result<()>,
    ) -> Result<Option<String>> {
        let mut matcher = Matcher::new(self.path, schemas);
        for (number, raw) in (1..).zip(&self.features) {
            let place = Place::Feature(number);
            let fault = |cause: String| InputError::new(self.path, cause).at(place);
            let raw: RawFeature<'_> = serde_json::from_str(raw.get()).map_err(|e| fault(without_position(&e)))?;
            let mut shape = Shape::default();
            raw.geometry.iter().try_for_each(|geometry| add(&mut shape, &geometry.value)).map_err(fault)?;
            let (keys, values): (Vec<String>, Vec<_>) =
                raw.properties.into_iter().flatten().map(|(key, value)| (key, scalar_text(value))).unzip();
            let own_id = raw.id.map(scalar_text).unwrap_or_default();
            visit(&Feature { own_id: &own_id, ..matcher.feature(place, shape, &keys, &values)? })?;
        }
        Ok(matcher.unused("properties"))
    }
}

/// Features that follow one another, as one a line.
fn sequence<'a>(path: &Path, text: &'a str) -> Result<Vec<&'a RawValue>> {
    let mut features = Vec::new();
    for part in text.split(RECORD_SEPARATOR) {
        for feature in serde_json::Deserializer::from_str(part).into_iter() {
            let place = Place::Feature(features.len() as u64 + 1);
            features.push(feature.map_err(|failure| InputError::new(path, without_position(&failure)).at(place))?);
        }
    }
    Ok(features)
}

fn add(shape: &mut Shape, geometry: &GeometryValue) -> std::result::Result<(), String> {
    let position = |numbers: &geojson::Position| match *numbers.as_slice() {
        [x, y, ref rest @ ..] => Ok(Position::new(x, y, rest.first().copied())),
        _ => Err("a position needs two coordinates".to_owned()),
    };
    let line = |all: &Vec<geojson::Position>| all.iter().map(position).collect::<std::result::Result<Vec<_>, _>>();
    let polygon = |shape: &mut Shape, rings: &Vec<Vec<geojson::Position>>| {
        rings.iter().map(line).collect::<std::result::Result<Vec<_>, _>>().map(|rings| shape.add_polygon(&rings))
    };
    match geometry {
        GeometryValue::Point { coordinates } => position(coordinates).map(|at| shape.points.push(at.point)),
        GeometryValue::MultiPoint { coordinates } => {
            line(coordinates).map(|all| shape.points.extend(all.iter().map(|at| at.point)))
        }
        GeometryValue::LineString { coordinates } => shape.add_line(&line(coordinates)?),
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().try_for_each(|part| shape.add_line(&line(part)?))
        }
        GeometryValue::Polygon { coordinates } => polygon(shape, coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().try_for_each(|part| polygon(shape, part)),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|part| add(shape, &part.value))
        }
    }
}
