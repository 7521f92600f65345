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
//! | make a new deck for an old program | [`rebuild()`] |
//!
//! Every reader recognises its input from the content. Every writer writes all or nothing.

pub(crate) mod convert;
pub(crate) mod design;
mod formats;
mod inspect;
pub(crate) mod json;
pub(crate) mod location;
pub(crate) mod network;
mod plausibility;
mod recognise;
mod sketch;

/// Another name for [`NetworkFormat`].
pub use self::NetworkFormat as Format;
pub use self::convert::{ConvertOptions, Converted, Target, convert};
pub use self::design::{DesignReadOptions, SavedDesign, check_design, read_design, write_design};
pub use self::formats::{DesignFormat, NetworkFormat, SitingFormat};
pub use self::inspect::inspect;
pub use self::location::{
    Distances, MatrixLabels, SitingInput, SitingOptions, adjust_siting, read_distances, read_siting,
};
pub use self::network::formats::mps::write_mps;
pub use self::network::options::{ReadOptions, Sites};
pub use self::network::parameters::GivenParameters;
pub use self::network::parsed::Network;
pub use self::network::read::read_problem;
pub use self::network::write::write_problem;
pub use crate::gis::options::{MapOptions, Snap, StreetFilter, TrenchPrice};
pub use crate::port::extract::{Extraction, ReadTable, extract, extract_records};
pub use crate::port::inspect::{InspectOptions, Inspection};
pub use crate::port::rebuild::{RebuildOptions, Rebuilt, rebuild};
pub use crate::table::csv::number::DecimalMark;
