//! What a file can turn out to be.

use crate::exchange::formats::{DesignFormat, NetworkFormat, SitingFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::exchange) enum FileType {
    /// One of the eight files on any medium, which is also what any unknown file is tried as. If that fails, it was
    /// likelier meant as `otherwise`, whose reader has the more helpful message.
    Legacy {
        otherwise: Option<NetworkFormat>,
    },
    /// One of the eight files as JSON, with nothing more.
    LegacyJson,
    Network(NetworkFormat),
    Design(DesignFormat),
    Siting(SitingFormat),
}

pub(super) const LEGACY: FileType = FileType::Legacy { otherwise: None };
