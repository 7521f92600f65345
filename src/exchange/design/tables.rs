//! A design's layers as columns, for Python's frames.

use super::layers::{Layer, Layers};
use super::rows::KEYS;
use crate::model::{Crs, Point, Problem};
use crate::table::records::Value;

pub(crate) struct Table<'a> {
    pub(crate) columns: Vec<(&'a str, Vec<Value<'a>>)>,
    /// A line or a point for each row; `None` unless all have one.
    pub(crate) shapes: Option<Vec<Vec<Point>>>,
}

impl Layers<'_> {
    /// That of the links, the sites, the drops or the trenches, and by any other name the customers that are served.
    pub(crate) fn table(&self, name: &str) -> Table<'_> {
        let Layer { keys, mut features, .. } = match name {
            "links" => self.plain_links(),
            "sites" => self.concentrators(),
            "drops" => self.drops(),
            "trenches" => self.trenches(),
            _ => self.customers(),
        };
        features.truncate(if name == "assignment" { self.handover.services.len() } else { usize::MAX });
        let column = |(at, key)| (key, features.iter().map(|feature| feature.1[at]).collect());
        let mut columns: Vec<(&str, _)> = keys.into_iter().enumerate().map(column).collect();
        columns.retain(|column| name != "sites" || column.0 != "customers");
        let shapes = features.into_iter().map(|feature| Some(feature.0).filter(|shape| !shape.is_empty()));
        Table { columns, shapes: shapes.collect::<Option<_>>().filter(|_| self.handover.checked.is_mappable()) }
    }

    /// With the columns of `design.csv`.
    fn plain_links(&self) -> Layer<'_> {
        let handover = self.handover;
        let features = handover.links.iter().enumerate().map(|(index, priced)| {
            let values = handover.checked.link_values(priced).into_iter().chain(handover.cables_cell(Some(index)));
            (handover.problem.shape(priced.arc, priced.link.from).unwrap_or_default(), values.collect())
        });
        Layer::new("links", true, &[&KEYS[..], handover.cables_key().as_slice()].concat(), features)
    }
}

/// The coordinate system of the shapes, as PROJ takes it, if they are tied to the Earth.
pub(crate) fn coordinate_system(problem: &Problem) -> Option<String> {
    let name = |crs: &Crs| crs.epsg.map(|code| format!("EPSG:{code}")).or_else(|| crs.definition());
    let stated = problem.survey().and_then(|survey| name(&survey.crs));
    stated.or_else(|| problem.geometry.geographic.then(|| "EPSG:4326".into()))
}
