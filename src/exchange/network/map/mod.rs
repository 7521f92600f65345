//! From the layers of a map to a network.

pub(super) mod assemble;
mod ducts;
pub(super) mod network_layer;
mod points;
mod streets;
