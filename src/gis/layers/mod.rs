//! Features of any format, sorted into layers of lines and points in their own coordinates.

mod collect;
mod feature;
mod layer;
mod reading;
pub(crate) mod tags;

pub(crate) use self::collect::Collector;
pub(crate) use self::feature::{Feature, Matcher, Origin};
pub(crate) use self::layer::{Graph, Layer, Line, Stop, VertexNames, no_streets};
pub(crate) use self::reading::{Content, Reading};
