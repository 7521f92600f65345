//! Features from files, coordinate systems, joining and snapping. What makes a network of them is in `exchange`.

pub(crate) mod align;
pub(crate) mod formats;
pub(crate) mod geometry;
pub(crate) mod layers;
pub(crate) mod options;
pub(crate) mod streets;
