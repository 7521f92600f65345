//! Streets as vertices and segments: joining their ends, and snapping points to them. It knows no file format.

mod chains;
mod ground;
mod index;
mod joining;
mod levels;
mod lines;
mod snap;
mod split;

pub(crate) use self::chains::Chain;
pub(crate) use self::ground::Ground;
pub(crate) use self::joining::{Junctions, Loose};
pub(crate) use self::levels::{Level, Levels};
pub(crate) use self::lines::{StreetMap, Vertex};
pub(crate) use self::snap::Join;
pub(crate) use self::split::nearest_place;
