//! FORTRAN 77 input and output: FORMATs, list-directed input, an old program's READ statements, and the media and
//! containers that records are kept in.
//! This module knows nothing of networks.
//!
//! ```
//! use opnet::fortran::{Format, Kind, Value};
//!
//! let format: Format = "(I3,F6.2)".parse()?;
//! let values = format.read("  7  1250\n", &[Kind::Integer4, Kind::Real8])?;
//! assert_eq!(values, [Value::Integer(7), Value::Real(12.5)]);
//! assert_eq!(format.write(&values)?, "  7 12.50\n");
//! # Ok::<(), opnet::fortran::Fault>(())
//! ```

mod audit;
mod binary;
mod blocks;
mod cards;
pub(crate) mod container;
mod cursor;
mod datum;
mod detect;
mod edit;
mod encoding;
mod fault;
mod floats;
mod format;
mod frames;
mod items;
mod list;
mod markers;
mod medium;
mod number;
mod output;
mod plain;
mod program;
mod reader;
mod scan;
mod sequential;
mod stream;
mod transfer;
mod values;
mod window;
mod writer;

pub(crate) use audit::{Audit, Order, SEQUENCE_COLUMNS};
pub(crate) use binary::{BinaryReader, BinaryWriter};
pub(crate) use cards::{Cards, Lines, Rules, Supply, column_of};
pub(crate) use datum::{Datum, Type};
pub(crate) use detect::{
    Content, LOST_LENGTHS, Volume, card_lengths, decode_text, encoding_doubt, is_mainframe_or_binary,
};
pub use encoding::Encoding;
pub use fault::Fault;
pub(crate) use fault::{Cause, Span};
pub(crate) use floats::RealBits;
pub use format::{Blanks, Format};
pub(crate) use frames::Frames;
pub use medium::{Floats, Framing, Medium, Padding, Records};
pub(crate) use number::Number;
pub(crate) use output::Output;
pub use program::Program;
pub(crate) use program::{Habits, Harvest, Variable};
pub(crate) use reader::Reader;
pub(crate) use scan::{is_number, is_overpunched, shows_overpunch};
pub(crate) use sequential::{Sequential, Stated};
pub(crate) use stream::Stream;
pub(crate) use transfer::{Sink, Source};
pub use values::{Kind, Value, read_list};
pub(crate) use writer::Writer;
