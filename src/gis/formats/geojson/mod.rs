//! GeoJSON: the features of any file, and the collections that we write.

mod features;
mod marker;
mod read;
mod write;

pub(crate) use self::features::{Document, json_fault, scalar_text};
pub(crate) use self::read::layer;
pub(super) use self::read::read;
pub(crate) use self::write::Map;
