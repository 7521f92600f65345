//! A request's fields by their keys: filling them in from text, and writing them out.
//!
//! Flags, the keys of a settings file and Python's keywords all arrive here as [`Settings`], so they accept the same values.

mod entries;
mod items;
mod paths;
mod serial;
mod slot;
mod toml;

pub(crate) use self::toml::{read_file, to_toml};
#[cfg(feature = "cli")]
pub(crate) use entries::aliases;
pub(crate) use entries::{Origin, Settings, for_each_given, validate};
pub(crate) use items::{Gap, parse_amount};
#[cfg(feature = "python")]
pub(crate) use paths::absolute;
pub(crate) use paths::{relative_to, resolved};
pub(crate) use serial::{deserialize, serialize};
pub(crate) use slot::{Count, Fields, FirstAndRest, Form, Guarded, Kind, Listed, Slot, Visitor, text_of};
