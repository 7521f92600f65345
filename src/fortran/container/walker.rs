//! What the reader of every kind of container gives: the pieces of each data set, and then its label.

use std::ops::Range;

use super::unread::Unread;
use crate::fortran::fault::Cause;
use crate::message::Message;

pub(super) const MAX_DATA_SETS: usize = 100_000;
/// Far more than any drive could write.
pub(super) const MAX_PIECE_BYTES: usize = 1 << 24;

/// What comes next in a container.
pub(super) enum Step {
    /// A block or record of the current data set.
    Piece,
    End(Label),
    Done,
}

pub(super) trait Walker {
    /// Replaces `piece` if the step is one.
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause>;

    /// What is known of a data set that a fault has interrupted.
    fn interrupted(&mut self) -> Label;

    fn volume(&self) -> Option<String> {
        None
    }
}

/// What the pieces of a data set are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Organisation {
    #[default]
    Unstated,
    /// Whole records of the label's length, or parts of them.
    Fixed,
    /// Blocks with IBM's descriptors.
    Variable,
    /// Blocks of records that begin with their lengths in four ASCII digits.
    Decimal,
    /// One record each.
    Single,
    /// Parts of a stream of records with two-byte lengths.
    Cms,
    /// UTF-8 lines.
    Lines,
}

/// What a container says of a data set.
#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    pub(super) name: String,
    pub(super) organisation: Organisation,
    /// As JCL has it: `FB`, `VBS` or `FBA`.
    pub(super) recfm: Option<String>,
    pub(super) lrecl: Option<usize>,
    pub(super) blksize: Option<usize>,
    /// The bytes that are data, if filler follows them.
    pub(super) length: Option<u64>,
    pub(super) unread: Option<Unread>,
    /// Why it is not whole.
    pub(super) fault: Option<Message>,
    /// Whether a tape ends with no tape mark after it.
    pub(super) is_unclosed: bool,
    /// Whether it comes from a machine whose text is EBCDIC.
    pub(super) is_ibm: bool,
    /// The bytes before the data in each block, on a tape with ANSI's labels.
    pub(super) buffer_offset: usize,
    /// Where its blocks lie in the image of a tape, if they are all that it is made of.
    pub(super) extent: Option<Range<u64>>,
}
