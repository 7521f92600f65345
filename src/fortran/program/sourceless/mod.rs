//! Decks that have no program, but only a FORMAT, or NAMELIST groups.

pub mod groups;
pub mod table;
