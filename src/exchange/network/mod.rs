//! A network from any format, and back.

mod centre;
mod draft;
pub(super) mod formats;
#[cfg(feature = "python")]
pub(crate) mod frames;
#[cfg(feature = "maps")]
mod graph;
mod map;
pub(super) mod options;
pub(super) mod parameters;
pub(super) mod parsed;
mod phases;
pub(super) mod points_file;
pub(super) mod read;
pub(crate) mod write;
