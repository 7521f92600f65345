//! From lines and points to a network: coordinates, joining and snapping. This module knows no file format.

mod chains;
mod coordinates;
mod crs;
mod index;
mod joining;
mod lines;
mod shape;
mod snap;
mod split;

pub(crate) use chains::Chain;
pub(crate) use coordinates::{Bounds, Earth, Ruler, is_in_degrees};
pub(crate) use crs::Reprojection;
pub(crate) use joining::{Junctions, Loose};
pub(crate) use lines::{StreetMap, Vertex};
pub(crate) use shape::Shape;
pub(crate) use snap::Join;
pub(crate) use split::nearest_place;
