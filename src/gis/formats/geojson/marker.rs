//! The `opnet` member of the files that we write.

use serde::{Deserialize, Serialize};

pub(super) const VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Content {
    Network,
    Design,
}

/// The `opnet` member, by which we know our own files.
#[derive(Serialize, Deserialize)]
pub(crate) struct Marker {
    pub(super) version: u32,
    pub(super) content: Content,
    pub(crate) geographic: bool,
}

impl Marker {
    pub(crate) fn is_design(&self) -> bool {
        self.content == Content::Design
    }
}
