//! The files behind tables and maps: their names, their kinds, and the archives and workbooks that hold several.

#[cfg(feature = "maps")]
mod archive;
#[cfg(feature = "maps")]
mod damage;
#[cfg(feature = "maps")]
mod layers;
mod name;
mod read;
mod signature;
#[cfg_attr(not(feature = "maps"), path = "without_workbooks.rs")]
mod workbook;

#[cfg(feature = "maps")]
pub(crate) use self::archive::Archive;
#[cfg(feature = "maps")]
pub(crate) use self::damage::{damaged, guarded};
#[cfg(feature = "maps")]
pub(crate) use self::layers::{doubt, layer_path, named_layer};
pub(crate) use self::name::{files_of, sidecar, split};
pub(crate) use self::read::{read, read_table};
#[cfg(not(feature = "maps"))]
pub(crate) use self::signature::NEEDS_MAPS;
pub(crate) use self::signature::{MapFile, map_file, refuse_foreign, refuse_unread};
pub(crate) use self::workbook::Workbook;
