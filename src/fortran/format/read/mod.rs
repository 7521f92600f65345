//! Reading records of text, by a FORMAT or as a list.

mod audit;
mod cards;
mod items;
mod list;
mod reader;
mod stream;

pub(crate) use audit::{Audit, Order, SEQUENCE_COLUMNS};
pub(crate) use cards::{Cards, Lines, Rules, Supply, column_of};
pub(crate) use reader::Reader;
pub(crate) use stream::Stream;
