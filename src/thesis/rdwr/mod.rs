//! RDWR, *read and write* (thesis section 3.3): the eight files, in any layout and on any medium.
//!
//! ```
//! use std::path::Path;
//! use opnet::rdwr::{Document, FileKind, ReadOptions, WriteOptions};
//!
//! let typed = b"A TITLE\n2, 1, 1, 1, 20, 1, 10, 0\n0 1\n1\n1 2 7\n";
//! let document = Document::parse(Path::new("typed"), typed, None, &ReadOptions::default())?;
//! assert_eq!(document.kind(), FileKind::Problem);
//!
//! let mut cards = Vec::new();
//! document.write(Path::new("cards"), &WriteOptions::default(), &mut cards)?;
//! assert!(cards.ends_with(b"         1         2         7\n"));
//! # Ok::<(), opnet::Error>(())
//! ```

mod bound;
mod column;
mod deck;
mod document;
mod file_options;
mod folder;
mod json;
mod layout;
mod layout_file;
mod members;
mod open;
mod options;
mod parse;
mod readings;
mod schema;
mod streamed;
mod structures;
mod unformatted;
mod unwrap;
mod write;

pub(crate) use deck::leading_numbers;
pub use document::Document;
pub(crate) use document::{Field, Section};
pub use file_options::FileOptions;
pub(crate) use folder::Folder;
pub(crate) use json::parse as parse_json;
pub use layout::Layout;
pub(crate) use members::Text;
pub(crate) use open::{Examined, examine, is_json, may_be_other};
pub use options::{Columns, ReadOptions, WriteOptions};
pub(crate) use readings::Reading;
pub use schema::FileKind;
pub(crate) use structures::ends_with_the_interconnection;
