//! GeoJSON: the features of any file, and the networks and designs that we write.

mod features;
mod read;
mod write;

pub(super) use features::{Document, json_fault, scalar_text};
pub(super) use read::read_ours;
pub(super) use write::{Map, network_map};
