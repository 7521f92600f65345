//! GeoJSON out, one feature a line.

use geojson::Geometry;
use serde::Serialize;

use super::marker::{Content, Marker, VERSION};
use crate::model::{Node, Problem};
use crate::table::records::{Record, Value};
use crate::{Error, Result};

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Record<'a>,
    geometry: Geometry,
}

/// A feature collection being written to memory.
pub(crate) struct Map<'a> {
    problem: &'a Problem,
    bytes: Vec<u8>,
    is_empty: bool,
}

impl<'a> Map<'a> {
    pub(crate) fn of_design(problem: &'a Problem) -> Result<Self> {
        Self::new(problem, Content::Design)
    }

    pub(crate) fn of_network(problem: &'a Problem) -> Result<Self> {
        Self::new(problem, Content::Network)
    }

    fn new(problem: &'a Problem, content: Content) -> Result<Self> {
        let mut map = Self { problem, bytes: br#"{"type":"FeatureCollection","opnet":"#.to_vec(), is_empty: true };
        map.append(&Marker { version: VERSION, content, geographic: problem.geometry.geographic })?;
        if let Some(name) = problem.survey().and_then(|survey| survey.crs.definition()) {
            map.bytes.extend(br#","crs":"#);
            map.append(&serde_json::json!({ "type": "name", "properties": { "name": name } }))?;
        }
        if let Some(attribution) = problem.survey().and_then(|survey| survey.attribution) {
            map.bytes.extend(br#","attribution":"#);
            map.append(&attribution)?;
        }
        map.bytes.extend(br#","features":["#);
        Ok(map)
    }

    fn append(&mut self, value: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut self.bytes, value).map_err(|failure| Error::invalid("GeoJSON", failure.to_string()))
    }

    fn position(&self, node: Node) -> Result<[f64; 2]> {
        let point = self.problem.position(node);
        point.map(|point| [point.x, point.y]).ok_or_else(|| {
            Error::invalid(format!("node {}", self.problem.label(node)), "it has no coordinates, which GeoJSON needs")
        })
    }

    pub(crate) fn add_point(&mut self, node: Node, properties: Record<'_>) -> Result<()> {
        self.add(Feature { properties, geometry: Geometry::new_point(self.position(node)?) })
    }

    /// An arc along its real shape, from its end at `start`, with its street's name.
    pub(crate) fn add_line(&mut self, arc: usize, start: Node, mut properties: Record<'a>) -> Result<()> {
        let street = &self.problem.arcs[arc];
        self.position(street.from).and(self.position(street.to))?;
        let shape = self.problem.shape(arc, start).unwrap_or_default();
        let name = self.problem.street_name(arc);
        properties.0.extend((!name.is_empty()).then_some(("name", Value::Text(name))));
        self.add(Feature {
            properties,
            geometry: Geometry::new_line_string(shape.iter().map(|point| [point.x, point.y])),
        })
    }

    fn add(&mut self, feature: Feature<'_>) -> Result<()> {
        self.bytes.extend(if std::mem::take(&mut self.is_empty) { &b"\n"[..] } else { b",\n" });
        self.append(&feature)
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.extend(b"\n]}\n");
        self.bytes
    }
}
