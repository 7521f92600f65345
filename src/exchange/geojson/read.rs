//! A network that we wrote. It names the ends and the length of every street, so that nothing changes on a round trip.

use super::super::cells::{Cells, duct_length};
use super::super::draft::Draft;
use super::super::fields::{ARCS, Field, NODES};
use super::super::{Network, NetworkFormat, ReadOptions};
use super::features::Document;
use crate::Result;
use crate::maps::{Bounds, Ruler};
use crate::model::{Crs, Node};

pub(in crate::exchange) fn read_ours(document: &Document<'_>, options: &ReadOptions) -> Result<Network> {
    let mut draft = Draft::default();
    draft.geometry.geographic = document.marker.as_ref().is_some_and(|marker| marker.geographic);
    let unused = document.for_each_feature([ARCS, NODES], |feature| {
        if let Some(shape) = feature.shape.lines.first() {
            let ends = [draft.node(feature.filled(Field::From)?)?, draft.node(feature.filled(Field::To)?)?];
            let length = feature.amount_in(Field::Length, feature.filled(Field::Length)?)?;
            draft.add_arc(ends, length, duct_length(feature, length)?)?;
            draft.add_trench_price(feature.amount(Field::Trench)?);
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
        let survey = draft.survey.get_or_insert_default();
        survey.unit = Ruler::new(&crs, Bounds::of(draft.geometry.points.iter().flatten().copied())).unit();
        survey.crs = crs;
    }
    draft.notes.extend(unused);
    draft.number_if_possible();
    draft.finish(NetworkFormat::GeoJson, Node::default(), options)
}
