//! The `opnet` command: the flags that commands share, and one file for each command. Not part of the library's API.

mod allocator;
pub(crate) mod args;
pub(crate) mod commands;
pub(crate) mod print;
mod progress;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

pub use allocator::Allocator;

use crate::Error;

const BAD_INPUT: u8 = 2;
/// EX_SOFTWARE of sysexits.h.
const INTERNAL_ERROR: u8 = 70;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    crate::support::panics::print_only_the_unexpected();
    run(std::env::args_os()).into()
}

/// Runs a command line, which starts with the program's name, and returns the exit status.
pub(crate) fn run(line: impl IntoIterator<Item = OsString>) -> u8 {
    match commands::Cli::parse_from(line).run() {
        Ok(outcome) => outcome as u8,
        Err(error) => {
            print::message(format_args!("error: {error}"));
            if matches!(error, Error::Internal(_)) { INTERNAL_ERROR } else { BAD_INPUT }
        }
    }
}
