//! A reader for each format of map. `read` states what all of them keep to.

#[cfg(feature = "maps")]
mod choice;
#[cfg(feature = "python")]
mod frame;
pub(crate) mod geojson;
#[cfg(feature = "maps")]
pub(crate) mod geopackage;
#[cfg(feature = "maps")]
mod kml;
#[cfg(feature = "maps")]
mod osm;
#[cfg(feature = "maps")]
mod parts;
pub(crate) mod read;
#[cfg(feature = "maps")]
mod shapefile;
pub(crate) mod table;
#[cfg(feature = "maps")]
mod wkb;
#[cfg_attr(not(feature = "maps"), path = "without_wkt.rs")]
pub(crate) mod wkt;
#[cfg(feature = "maps")]
pub(crate) mod xml;
