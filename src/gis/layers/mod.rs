//! Features of any format, sorted into layers of lines and points in their own coordinates.

mod collect;
mod feature;
mod layer;
mod reading;
mod roles;
pub(crate) mod tags;

pub(crate) use self::collect::Collector;
pub(crate) use self::feature::{Feature, Matcher, Origin};
pub(crate) use self::layer::{Graph, Layer, Line, Stop, VertexNames, no_streets};
pub(crate) use self::reading::{CONVERT, Content, Reading};
pub(crate) use self::roles::settle_roles;
