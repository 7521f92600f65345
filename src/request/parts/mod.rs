//! The groups of settings that several requests share.

mod leeway;
mod legacy;
mod parameters;
mod search;
mod source;
mod sourceless;
mod subgradient;

pub use leeway::Leeway;
pub(crate) use leeway::USUALLY_LISTED;
pub(crate) use legacy::LAYOUT;
pub use legacy::LegacySettings;
pub(crate) use parameters::{ThesisParameters, parse_value};
pub use search::SearchSettings;
pub use source::Source;
pub(crate) use source::{Loaded, announce, warn_of_no_demand};
pub use sourceless::SourcelessSettings;
pub use subgradient::SubgradientSettings;
