//! What OPEN has said of a unit.

use crate::fortran::{Blanks, ByteOrder, Floats};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Access {
    #[default]
    Sequential,
    Direct,
    Stream,
}

#[derive(Clone, Debug, Default)]
pub struct Connection {
    /// An index among the files. Until the first READ or WRITE, it may not be known whether the deck is meant.
    pub file: Option<usize>,
    pub name: Option<String>,
    pub access: Access,
    pub is_unformatted: bool,
    pub record_length: Option<usize>,
    pub blanks: Option<Blanks>,
    /// What CONVERT= says.
    pub byte_order: Option<ByteOrder>,
    pub floats: Option<Floats>,
    pub is_scratch: bool,
    /// Whether an OPEN made it.
    pub is_opened: bool,
}
