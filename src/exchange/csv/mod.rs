//! Networks as two tables, an arc list and a node table, read as spreadsheets and people save them.

mod header;
pub(super) mod number;
mod read;
mod table;
mod write;

pub(super) use header::{could_be_table, has_header, is_bare_arc_list};
pub use number::DecimalMark;
#[cfg(feature = "python")]
pub(super) use read::{NO_DEMAND, compare_tables};
pub(super) use read::{is_node_table, parse};
pub(super) use table::Table;
pub(crate) use write::{Sheet, as_text};
pub(super) use write::{arc_list, node_table};
