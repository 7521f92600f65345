//! Networks, designs and location problems in the formats that other programs use.
//!
//! | to | call |
//! | --- | --- |
//! | read or write a network as CSV, GeoJSON, STP, JSON or PROBLEM | [`read_problem`], [`write_problem`] |
//! | make one from OpenStreetMap, a shapefile, a GeoPackage or GraphML | [`read_problem`], with [`MapOptions`] |
//! | give it parameters as a user would type them | [`Network::set_parameters`] |
//! | read, judge or write a design | [`read_design`], [`check_design`], [`write_design`] |
//! | read a location problem | [`read_siting`] |
//! | export the exact model for a MIP solver | [`write_mps`] |
//! | port a file or a folder, or see what a file is | [`convert()`], [`inspect()`] |
//! | port any Fortran data set, or print its records | [`extract()`], [`extract_records`] |
//!
//! Every reader recognises its input from the content. Every writer writes all or nothing.

mod cells;
mod convert;
pub(crate) mod csv;
pub(crate) mod design;
mod draft;
mod extract;
mod fields;
mod formats;
#[cfg(feature = "python")]
pub(crate) mod frames;
mod geojson;
mod inspect;
pub(crate) mod json;
mod layers;
pub(crate) mod location;
mod map;
mod mps;
mod network;
mod parameters;
mod position;
mod read;
mod recognise;
pub(crate) mod records;
mod rounding;
mod source;
mod stp;
mod tables;
mod text;
pub(crate) mod write;

/// Another name for [`NetworkFormat`].
pub use self::NetworkFormat as Format;
pub use self::csv::DecimalMark;
pub use convert::{ConvertOptions, Converted, Target, convert};
pub use design::{DesignReadOptions, SavedDesign, check_design, read_design, write_design};
pub use extract::{Extraction, extract, extract_records};
pub use formats::{DesignFormat, NetworkFormat, SitingFormat};
pub use inspect::{InspectOptions, Inspection, inspect};
pub use location::{Distances, MatrixLabels, SitingInput, SitingOptions, adjust_siting, read_distances, read_siting};
pub use map::{MapOptions, Sites, Snap, StreetFilter};
pub use mps::write_mps;
pub use network::{Network, ReadOptions};
pub use parameters::GivenParameters;
pub use read::read_problem;
pub use write::write_problem;
