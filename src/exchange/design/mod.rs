//! A design as JSON, CSV, GeoJSON or PRSOLUT.

pub(crate) mod bill;
mod cables;
mod customers;
mod earlier;
#[cfg(feature = "maps")]
mod geopackage;
pub(crate) mod handover;
mod judge;
mod load;
mod read;
pub(crate) mod rows;
mod saved;
mod settings_file;
mod sources;
#[cfg(feature = "python")]
pub(crate) mod tables;
pub(crate) mod write;

#[cfg(feature = "python")]
pub(crate) use self::load::check_document;
pub use self::load::{check_design, read_design};
pub use self::saved::{DesignReadOptions, SavedDesign};
pub(crate) use self::settings_file::{FIRST_LINE_OF_SETTINGS, SETTINGS_FILES, is_our_settings_file};
pub use self::write::write_design;

pub(crate) const FORMAT: &str = "opnet-design";
const VERSION: u32 = 1;
/// The design in a folder of results.
pub(crate) const DESIGN_JSON: &str = "design.json";
