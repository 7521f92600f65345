//! Makes records hold the values that a READ is to get from them.
//!
//! Each value is first read from the record as that is. Only one that differs is written, so all else keeps its spelling.

mod bytes;
mod edits;
mod field;
mod group;
mod list;
mod spell;
mod wanted;

pub use self::bytes::punch_bytes;
pub use self::field::Punchable;
pub use self::group::{Group, Member};
pub use self::list::ListPunch;
pub use self::wanted::Wanted;
