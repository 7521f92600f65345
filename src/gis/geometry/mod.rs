//! Shapes, coordinate systems, and measuring in them.

mod coordinates;
mod crs;
#[cfg(feature = "maps")]
mod curve;
mod shape;

pub(crate) use self::coordinates::{Bounds, Earth, Ruler, is_in_degrees};
pub(crate) use self::crs::Reprojection;
#[cfg(feature = "maps")]
pub(crate) use self::curve::straightened;
pub(crate) use self::shape::{Position, Shape};
