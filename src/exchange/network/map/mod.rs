//! From the layers of a map to a network.

pub(super) mod assemble;
pub(super) mod network_layer;
mod points;
mod streets;
