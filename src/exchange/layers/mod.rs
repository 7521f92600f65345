//! The files of maps, each read into layers of lines and points in its own coordinates.

mod collect;
mod feature;
mod layer;
mod reading;
mod table;
mod tags;

#[cfg(feature = "maps")]
mod formats;
#[cfg(not(feature = "maps"))]
#[path = "without_formats.rs"]
mod formats;

#[cfg(feature = "python")]
pub(super) use {
    collect::Collector,
    formats::{graph::GraphReader, wkb},
};

pub(super) use feature::{Feature, Matcher};
#[cfg(feature = "maps")]
pub(super) use formats::identifier;
pub(super) use formats::{Workbook, graphml, wkt};
pub(super) use layer::{Graph, Layer, Line, Stop, VertexNames};
pub(super) use reading::{Content, Reading, is_layer, read_points_file};
pub(super) use table::has_places;
pub(super) use tags::is_osm_id;
