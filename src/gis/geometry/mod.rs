//! Shapes, coordinate systems, and measuring in them.

mod coordinates;
mod crs;
mod shape;

pub(crate) use self::coordinates::{Bounds, Earth, Ruler, is_in_degrees};
pub(crate) use self::crs::Reprojection;
pub(crate) use self::shape::Shape;
