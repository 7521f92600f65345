//! The jobs on the thesis's files and tables, and on other old data sets.

pub(crate) mod convert;
pub(crate) mod diff;
pub(crate) mod extract;
pub(crate) mod inspect;
pub(crate) mod module;
pub(crate) mod module_report;
pub(crate) mod rebuild;
pub(crate) mod tables;
