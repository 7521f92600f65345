//! Delimited text, read as spreadsheets and people save it, and written plainly.

mod dialect;
mod grid;
mod header;
pub(crate) mod number;
mod rows;
mod write;

pub(crate) use self::dialect::{could_be_table, separator_of_table};
#[cfg(feature = "maps")]
pub(crate) use self::grid::UNCALCULATED;
pub(crate) use self::grid::{Grid, GridRow, is_missing, is_text};
pub(crate) use self::header::{ARC_ORDER, has_header, is_bare_arc_list};
pub(crate) use self::rows::{Row, Table};
pub(crate) use self::write::{Sheet, as_text};
