//! A GeoJSON file as a layer.

use std::path::Path;

use super::features::Document;
use crate::Result;
use crate::gis::layers::{Collector, Content, Layer, Reading};
use crate::message::Note;
use crate::table::text;

pub(crate) fn read(path: &Path, bytes: &[u8], content: Content, reading: &mut Reading<'_>) -> Result<Vec<Layer>> {
    Ok(vec![layer(path, &Document::parse(path, &text::decode(bytes))?, content, reading)?])
}

pub(crate) fn layer(
    path: &Path,
    document: &Document<'_>,
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Layer> {
    let (crs, schemas) = (reading.stated_crs(path, document.crs.as_deref(), content)?, reading.schemas());
    reading.findings.add_notes(document.shortfall.as_ref().map(|sign| {
        Note::warning(format!("{}: its server cut this export short ({sign}): fetch the rest too", path.display()))
    }));
    let mut collector = Collector::new(path, reading);
    let unused = document.for_each_feature(schemas, |feature| collector.add(feature))?;
    Ok(Layer { crs, implies_degrees: true, ..collector.finish(unused) })
}
