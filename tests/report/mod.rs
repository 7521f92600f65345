//! Pictures and HTML reports.

mod browser;
mod pictures;
