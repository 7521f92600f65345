//! What-if tables.

mod tables;
