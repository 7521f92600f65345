//! Networks and designs as spreadsheets, maps and other files, and conversions between them.

#[cfg(feature = "maps")]
mod advice;
mod bad_tables;
#[cfg(feature = "maps")]
mod cases;
mod conversions;
mod designs;
#[cfg(feature = "maps")]
mod doubts;
#[cfg(feature = "maps")]
mod fuzzed;
#[cfg(feature = "maps")]
mod geometries;
#[cfg(feature = "maps")]
mod handover;
mod layers;
mod maps;
mod messages;
#[cfg(feature = "maps")]
mod osm;
mod round_trips;
mod spreadsheets;
mod steiner;
#[cfg(feature = "maps")]
mod systems;
