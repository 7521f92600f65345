//! The rows of a frame as features: a layer of a map, or the nodes or edges of a graph.

use super::wkb;
use crate::gis::geometry::Shape;
use crate::gis::layers::{Collector, Content, Feature, Layer, Matcher, Origin, Reading};
use crate::table::cells::{Cells, NodeFacts};
use crate::table::fields::{Field, Schema};
use crate::table::frame::{Frame, match_columns};
use crate::{InputError, Result};

impl Frame {
    pub(crate) fn layer(&self, content: Content, reading: &mut Reading<'_>) -> Result<Layer> {
        let crs = reading.stated_crs(&self.name, self.crs.as_deref(), content)?;
        let mut matcher = Matcher::new(&self.name, reading.schemas());
        let (mut collector, mut values) = (Collector::new(&self.name, reading), Vec::new());
        collector.prefers_own_ids = true;
        for row in 0..self.rows {
            let place = Self::place(row);
            let shape =
                self.shape(row).map_err(|cause| InputError::new(&self.name, cause).at(place).field("geometry"))?;
            self.fill(row, &mut values);
            let own_id = self.names.get(row).map_or("", String::as_str);
            let feature =
                Feature { own_id, origin: Origin::Frame, ..matcher.feature(place, shape, &self.keys, &values)? };
            self.refuse_nan(row, &feature, true)?;
            collector.add(&feature)?;
        }
        Ok(Layer { crs, is_frame: true, ..collector.finish(matcher.unused("columns")) })
    }

    /// Calls `each` for every row of a graph's nodes or edges, as a feature with no shape.
    pub(crate) fn for_each_row(
        &self,
        schema: Schema<'_>,
        is_table: bool,
        mut each: impl FnMut(usize, &Feature<'_>) -> Result<()>,
    ) -> Result<()> {
        let (columns, mut values) = (match_columns(&self.name, schema, &self.keys)?, Vec::new());
        (0..self.rows).try_for_each(|row| {
            self.fill(row, &mut values);
            let feature = Feature::new(&self.name, Self::place(row), schema, &self.keys, &columns, &values);
            let feature = Feature { origin: Origin::Frame, ..feature };
            self.refuse_nan(row, &feature, is_table)?;
            each(row, &feature)
        })
    }

    /// In a table NaN is an empty cell, which means "none", except for a length or a customer's demand. A graph has no
    /// need of it, as it can leave an attribute out.
    fn refuse_nan(&self, row: usize, feature: &Feature<'_>, is_table: bool) -> Result<()> {
        let is_nan = |field| feature.columns.position(field).is_some_and(|at| self.is_nan(row, at));
        if is_nan(Field::Length) {
            return Err(feature.fault(Field::Length, "NaN is not a length"));
        }
        if is_nan(Field::Demand) && NodeFacts::read(feature).is_ok_and(|facts| !facts.is_centre && !facts.is_site) {
            return Err(feature.fault(Field::Demand, "NaN is not a demand: give 0 where there is none"));
        }
        let is_misfit =
            |&&(field, at): &&(Field, usize)| !matches!(field, Field::Id | Field::Name) && self.is_nan(row, at);
        if !is_table && let Some(&(field, _)) = feature.columns.found.iter().find(is_misfit) {
            return Err(feature.fault(field, "NaN is no value: leave the attribute out where there is none"));
        }
        Ok(())
    }

    pub(crate) fn shape(&self, row: usize) -> std::result::Result<Shape, String> {
        let bytes = self.shapes.get(row).and_then(Option::as_deref);
        let (shape, _) = bytes.map(wkb::parse_bare).transpose()?.unwrap_or_default();
        shape.validate().map(|()| shape)
    }
}
