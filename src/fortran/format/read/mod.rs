//! Reading records of text, by a FORMAT or as a list.

mod audit;
mod cards;
mod items;
mod list;
mod missing;
pub(in crate::fortran) mod namelist;
mod reader;
mod stream;
mod widths;

pub(crate) use audit::{Audit, Order, SEQUENCE_COLUMNS};
pub(crate) use cards::{Cards, Lines, Rules, Supply, column_of};
pub(super) use list::List;
pub(in crate::fortran) use missing::Missing;
pub(crate) use reader::Reader;
pub(crate) use stream::Stream;
