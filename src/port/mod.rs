//! The commands for any old data set. It knows nothing of networks.

pub(crate) mod extract;
pub(crate) mod inspect;
mod open;
pub(crate) mod rebuild;
pub(crate) mod recode;
mod records;

pub(crate) use self::open::open;
pub(crate) use self::records::Records;
