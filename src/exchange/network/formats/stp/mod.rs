//! Steiner tree problems in SteinLib's STP format, and PACE's `.gr` files, which lack its first line.

mod read;
mod write;

pub(in crate::exchange) use self::read::parse;
pub(in crate::exchange) use self::write::{loss, write};
