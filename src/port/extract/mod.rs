//! Porting any Fortran data set: its records as they are, or the variables that its old program read from it.

mod extraction;
mod records;
mod rows;
mod stream;
mod write;

pub use self::extraction::{Extraction, extract};
pub use self::records::extract_records;
pub use self::rows::ReadTable;
pub(crate) use self::stream::write_table;
pub(crate) use self::write::FORMAT;
