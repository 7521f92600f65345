//! Between records and values: FORMATs, their fields, and formatted, list-directed and unformatted READ and WRITE.
//!
//! `specification` parses a FORMAT, and a `cursor` walks it. `scan` reads one field and `edit` writes one, unless
//! `plain` can take a whole run of them. `read`, `writer` and `binary` perform the statements, and `punch` makes
//! records hold what a READ is to get from them.

pub(super) mod binary;
mod cursor;
mod datum;
mod edit;
mod fields;
pub(super) mod listed;
pub(super) mod nearest;
mod plain;
pub(super) mod punch;
mod read;
mod scan;
mod specification;
mod transfer;
mod values;
mod writer;

pub(crate) use binary::{BinaryReader, BinaryWriter};
pub(super) use datum::Batch;
pub use datum::Value;
pub(crate) use datum::{Datum, Type};
pub(crate) use read::{Audit, Cards, Lines, Order, Reader, Rules, SEQUENCE_COLUMNS, Stream, Supply, column_of};
pub(super) use read::{Missing, namelist};
pub(crate) use scan::{is_number, is_overpunched};
pub(super) use specification::quoted;
pub use specification::{Blanks, ColumnUnit, Format};
pub(crate) use transfer::{Sink, Source};
pub use values::{Kind, read_list};
pub(crate) use writer::{Outlet, Unended, Writer};
