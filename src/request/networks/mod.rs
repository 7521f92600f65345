//! The jobs that solve, judge, draw or make a network.

pub(crate) mod check;
pub(crate) mod design;
pub(crate) mod generate;
mod lists;
pub(crate) mod locate;
pub(crate) mod plot;
mod recall;
pub(crate) mod run;
mod saved_settings;
pub(crate) mod solved;
pub(crate) mod sweep;
