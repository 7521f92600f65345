//! FORTRAN 77 input and output: FORMATs, list-directed input, and the media that records are kept on.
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

mod binary;
mod blocks;
mod cards;
mod cursor;
mod detect;
mod edit;
mod encoding;
mod fault;
mod floats;
mod format;
mod list;
mod markers;
mod medium;
mod number;
mod output;
mod plain;
mod reader;
mod scan;
mod stream;
mod transfer;
mod values;
mod writer;

pub(crate) use binary::{BinaryReader, BinaryWriter};
pub(crate) use cards::{Audit, Cards, Rules};
pub(crate) use detect::{Content, Volume, card_lengths, decode_text, is_mainframe_or_binary};
pub use encoding::Encoding;
pub use fault::Fault;
pub(crate) use fault::{Cause, Span};
pub use format::{Blanks, Format};
pub use medium::{Framing, Medium, Padding, Records};
pub(crate) use number::Number;
pub(crate) use output::Output;
pub(crate) use reader::Reader;
pub(crate) use scan::is_number;
pub(crate) use stream::Stream;
pub(crate) use transfer::{Sink, Source};
pub use values::{Kind, Value, read_list};
pub(crate) use writer::Writer;
