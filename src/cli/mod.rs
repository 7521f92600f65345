//! The `opnet` command: the flags that commands share, and one file for each command. Not part of the library's API.

mod allocator;
mod args;
mod commands;
mod print;
mod progress;

use std::process::ExitCode;

use clap::Parser;

pub use allocator::Allocator;

use crate::Error;

const BAD_INPUT: u8 = 2;
/// EX_SOFTWARE of sysexits.h.
const INTERNAL_ERROR: u8 = 70;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    crate::panics::print_only_the_unexpected();
    match commands::Cli::parse().run() {
        Ok(outcome) => ExitCode::from(outcome as u8),
        Err(error) => {
            print::message(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Internal(_)) { INTERNAL_ERROR } else { BAD_INPUT })
        }
    }
}
