//! Tables, summaries and pictures.

pub(crate) mod picture;
