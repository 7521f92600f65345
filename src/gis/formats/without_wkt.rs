//! What stands for well-known text in a build without the feature `maps`.

use crate::gis::geometry::Shape;
use crate::model::Point;
use crate::table::source::NEEDS_MAPS;

pub(crate) fn parse(_: &str) -> Result<(Shape, Option<u32>), String> {
    Err(NEEDS_MAPS.into())
}

pub(crate) fn single_line(_: &str) -> Result<Vec<Point>, String> {
    Err(NEEDS_MAPS.into())
}
