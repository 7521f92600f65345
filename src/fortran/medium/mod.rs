//! Between the bytes of a file and its records: code pages, record lengths, binary floats, and recognising them.
//!
//! A file is read whole as a [`Volume`], or a record at a time as a [`Sequential`]. Both find records with the same
//! framers. An [`Output`] writes them.

mod blocks;
mod description;
mod detect;
mod encoding;
pub(super) mod floats;
mod frames;
mod markers;
mod output;
mod pages;
mod segments;
mod sequential;
mod window;

pub(super) use blocks::{describe_record, is_block};
pub(super) use description::MAX_BLOCK_BYTES;
pub use description::{ByteOrder, Floats, Framing, Medium, Padding, Records};
pub(crate) use description::{Stated, unmarked_advice};
pub(crate) use detect::{
    Content, LOST_LENGTHS, Volume, card_lengths, decode_text, encoding_doubt, is_mainframe_or_binary, shows_overpunch,
};
pub(super) use detect::{SAMPLE_BYTES, USUAL_LENGTHS, code_page, is_ebcdic};
pub(super) use encoding::Decoder;
pub use encoding::Encoding;
pub(crate) use floats::RealBits;
pub(crate) use frames::Frames;
pub(super) use output::OVERLAP_REMEDY;
pub(crate) use output::Output;
pub(crate) use sequential::{Sequential, is_unmarked};
pub(super) use window::{WINDOW_BYTES, Window};
