//! Coordinate systems: what a file's name for one means, and the way from one to another.

mod definition;
mod description;
mod identify;
#[cfg_attr(not(feature = "maps"), path = "without_register.rs")]
mod register;
mod reprojection;
mod tree;

pub(crate) use self::reprojection::Reprojection;
