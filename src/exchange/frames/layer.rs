//! A frame with shapes as a layer of a map.

use super::Frame;
use crate::exchange::layers::{Collector, Content, Feature, Layer, Matcher, Reading};
use crate::{InputError, Result};

impl Frame {
    pub(in crate::exchange) fn layer(&self, content: Content, reading: &mut Reading<'_>) -> Result<Layer> {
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
            let feature = Feature { own_id, ..matcher.feature(place, shape, &self.keys, &values)? };
            self.refuse_nan(row, &feature)?;
            collector.add(&feature)?;
        }
        let unused = matcher.unused().map(|note| note.replacen(": properties", ": columns", 1));
        Ok(Layer { crs, ..collector.finish(unused) })
    }
}
