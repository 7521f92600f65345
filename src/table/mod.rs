//! Rows and columns from CSV, workbooks and frames, and what their names and cells mean.

pub(crate) mod cells;
pub(crate) mod csv;
pub(crate) mod fields;
pub(crate) mod findings;
#[cfg(feature = "python")]
pub(crate) mod frame;
pub(crate) mod pairs;
pub(crate) mod records;
pub(crate) mod rounding;
pub(crate) mod source;
pub(crate) mod text;
pub(crate) mod words;
