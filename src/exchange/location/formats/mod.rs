//! The reader of each format of location problem. PRFCPME is in `thesis::rdwr`.

pub(super) mod matrix;
pub(super) mod orlib;
pub(super) mod pairs;
pub(super) mod points;
mod tokens;
pub(super) mod tsplib;
