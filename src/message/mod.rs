//! What errors and notes are made of.
//!
//! A [`Message`] keeps the settings that it speaks of apart from its words, so that each front end can spell them in its
//! own way. It displays them as the command's flags.
//!
//! ```
//! use opnet::request::{DesignRequest, Monitor};
//!
//! let mut request = DesignRequest::default();
//! request.set("input", "legacy-data/networks/network-4.problem")?;
//! request.set("centre", "auto")?;
//! let note = &request.run(&Monitor::default())?.notes[0].message;
//! assert!(note.to_string().starts_with("--cent auto chose node"));
//! assert!(note.spelt(|mention| format!("<{}>", mention.key())).starts_with("<cent> chose node"));
//! # Ok::<(), opnet::Error>(())
//! ```

mod notes;
mod place;
mod setting;
mod text;

pub use notes::Note;
pub(crate) use notes::{Notes, Originals};
pub use place::Place;
pub(crate) use setting::Setting;
pub use setting::{Mention, Value};
pub use text::Message;
#[cfg(feature = "python")]
pub(crate) use text::Part;
pub(crate) use text::message;
