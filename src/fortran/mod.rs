//! FORTRAN 77 input and output: FORMATs, list-directed input, a machine that runs old programs, and the media and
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

pub(crate) mod container;
mod fault;
mod format;
mod medium;
mod number;
mod program;

pub use fault::Fault;
pub(crate) use fault::{Cause, Span};
pub(crate) use format::{
    Audit, BinaryReader, BinaryWriter, Cards, Datum, Lines, Order, Reader, Rules, SEQUENCE_COLUMNS, Sink, Source,
    Stream, Writer, column_of, is_number, is_overpunched,
};
pub use format::{Blanks, ColumnUnit, Format, Kind, Value, read_list};
pub use medium::{ByteOrder, Encoding, Floats, Framing, Medium, Padding, Records};
pub(crate) use medium::{
    Content, Frames, LOST_LENGTHS, Output, RealBits, Sequential, Stated, Volume, card_lengths, decode_text,
    encoding_doubt, is_mainframe_or_binary, is_unmarked, shows_overpunch, unmarked_advice,
};
pub(crate) use number::Number;
pub(crate) use program::{
    Column, Element, Habits, Harvest, RebuildOrder, Table, Target, Variable, admit_medium, on_tape,
};
pub use program::{Program, ProgramOptions};
