//! A network as we write it in GeoJSON. Every street names its ends and its length, so that a round trip changes nothing.

use super::records::{arc_record, node_record};
use crate::Result;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::draft::Draft;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::gis::formats::geojson::{Document, Map};
use crate::model::{Crs, Node, Problem};
use crate::table::cells::{Cells, duct_length};
use crate::table::fields::{ARCS, Field, NODES};
use crate::table::records::{Record, Value};

pub(super) fn read_ours(document: &Document<'_>, options: &ReadOptions) -> Result<Network> {
    let mut draft = Draft::default();
    draft.geometry.geographic = document.marker.as_ref().is_some_and(|marker| marker.geographic);
    let unused = document.for_each_feature([ARCS, NODES], |feature| {
        if let Some(shape) = feature.shape.lines.first() {
            let ends = [draft.node(feature.filled(Field::From)?)?, draft.node(feature.filled(Field::To)?)?];
            let length = feature.amount_in(Field::Length, feature.filled(Field::Length)?)?;
            draft.add_arc(ends, length, duct_length(feature, length)?)?;
            draft.add_trench_price(
                options.map.trench_price(|key| feature.property(key)).or(feature.amount(Field::Trench)?),
            );
            if shape.len() > 2 || !feature.text(Field::Name).is_empty() {
                draft.add_shape(shape, feature.text(Field::Name));
            }
            return Ok(());
        }
        let node = draft.node(feature.filled(Field::Id)?)?;
        feature.shape.points.iter().for_each(|&point| draft.place(node, point));
        draft.describe(node, feature)
    })?;
    if let Some(crs) = document.crs.as_deref().and_then(|name| Crs::parse(name).ok()) {
        let unit = draft.unit_of_lengths(document.path, &crs);
        let survey = draft.survey.get_or_insert_default();
        (survey.unit, survey.crs) = (unit, crs);
    }
    draft.findings.add_notes(unused);
    draft.number_if_possible();
    draft.finish(NetworkFormat::GeoJson, Node::default(), options)
}

pub(in crate::exchange) fn network_map(problem: &Problem) -> Result<Vec<u8>> {
    let mut map = Map::of_network(problem)?;
    for node in problem.nodes() {
        let mut properties = Record(node_record(problem, node.index()).collect());
        properties.0.retain(|(_, value)| !matches!(value, Value::Coordinate(_)));
        map.add_point(node, properties)?;
    }
    for (index, arc) in problem.arcs.iter().enumerate() {
        map.add_line(index, arc.from, Record(arc_record(problem, index).into()))?;
    }
    Ok(map.finish())
}
