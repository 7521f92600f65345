//! Modern and third-party file formats.

pub(crate) mod location;
pub(crate) mod mps;
