//! The reader and the writer of each format of network. PROBLEM is in `thesis::rdwr`.

pub(super) mod csv;
pub(super) mod geojson;
#[cfg(feature = "maps")]
mod graphml;
pub(super) mod json;
pub(in crate::exchange) mod layers;
pub(in crate::exchange) mod mps;
mod records;
pub(super) mod stp;
pub(super) mod tables;
