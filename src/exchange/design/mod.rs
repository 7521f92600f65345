//! A design as JSON, CSV, GeoJSON, PRSOLUT, a GeoPackage, KML or a workbook.

pub(crate) mod bill;
mod cables;
pub(crate) mod customers;
mod earlier;
#[cfg(feature = "maps")]
mod geopackage;
pub(crate) mod handover;
mod judge;
#[cfg(feature = "maps")]
mod kml;
#[cfg(feature = "maps")]
pub(crate) mod layers;
mod load;
mod misplaced;
mod read;
mod repriced;
pub(crate) mod rows;
mod saved;
mod settings_file;
mod sources;
mod start;
#[cfg(feature = "maps")]
mod styles;
#[cfg(feature = "python")]
pub(crate) mod tables;
#[cfg(feature = "maps")]
mod trenches;
#[cfg(feature = "maps")]
mod workbook;
pub(crate) mod write;

#[cfg(feature = "python")]
pub(crate) use self::load::check_document;
pub use self::load::{check_design, read_design};
pub(crate) use self::repriced::reprice;
pub(crate) use self::saved::Before;
pub use self::saved::{DesignReadOptions, SavedDesign};
pub(crate) use self::settings_file::{FIRST_LINE_OF_SETTINGS, SETTINGS_FILES, is_our_settings_file};
pub(crate) use self::start::read_start;
pub use self::write::write_design;

pub(crate) const FORMAT: &str = "opnet-design";
const VERSION: u32 = 1;
/// The design in a folder of results.
pub(crate) const DESIGN_JSON: &str = "design.json";
