//! A network as two tables, an arc list and a node table.

mod read;
mod write;

#[cfg(feature = "python")]
pub(in crate::exchange) use self::read::{NO_DEMAND, compare_tables};
pub(in crate::exchange) use self::read::{is_node_table, parse};
pub(in crate::exchange) use self::write::{arc_list, node_table};
