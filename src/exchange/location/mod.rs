//! Location problems in the formats of OR-Library and UflLib, and as distance matrices.
