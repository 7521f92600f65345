//! Location problems from OR-Library and UflLib files, distance matrices, lists of pairs, points and PRFCPME.

mod adjust;
mod amounts;
mod formats;
#[cfg(feature = "python")]
pub(crate) mod frames;
mod lists;
mod measured;
#[cfg(feature = "python")]
pub(crate) mod numbers;
mod options;
mod pose;
mod read;
mod roles;
mod signs;

pub use self::adjust::adjust_siting;
pub use self::options::{Distances, MatrixLabels, SitingOptions};
pub use self::pose::SitingInput;
pub(crate) use self::read::read_keeping_points;
pub use self::read::{read_distances, read_siting};
