//! The `opnet` command: it turns its arguments into a request, and shows the answer. Not part of the library's API.

mod command;
mod commands;
mod flag;
mod print;
mod shared_flags;
mod signals;
mod terminal;
mod value_enums;

use std::ffi::OsString;
use std::process::ExitCode;

use crate::Error;
pub use crate::support::allocator::Allocator;

/// EX_SOFTWARE of sysexits.h.
const INTERNAL_ERROR: u8 = 70;

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    crate::support::panics::print_only_the_unexpected();
    run(std::env::args_os()).into()
}

/// Runs a command line, which starts with the program's name, and returns the exit status.
pub(crate) fn run(line: impl IntoIterator<Item = OsString>) -> u8 {
    match commands::run(line.into_iter().collect()) {
        Ok(exit) => exit as u8,
        Err(error) => {
            print::message(format_args!("error: {error}"));
            if matches!(error, Error::Internal(_)) { INTERNAL_ERROR } else { command::Exit::BadInput as u8 }
        }
    }
}
