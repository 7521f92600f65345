//! The `opnet` command. One file a command: parse, call the library, print. Not part of the library's API.

mod anytime;
mod design;
mod planning;
mod porting;
mod print;
mod thesis;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Result;

const BAD_INPUT: u8 = 2;

/// Designs two-level networks: a centre feeds concentrators, which feed the demand points.
#[derive(Parser)]
#[command(name = "opnet", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Design(design::Args),
    #[command(flatten)]
    Thesis(thesis::Command),
    #[command(flatten)]
    Porting(porting::Command),
    #[command(flatten)]
    Planning(planning::Command),
}

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// A difference was found or a check failed.
    Failed = 1,
}

fn dispatch(command: Command) -> Result<Status> {
    match command {
        Command::Design(args) => design::run(&args),
        Command::Thesis(command) => thesis::run(command),
        Command::Porting(command) => porting::run(command),
        Command::Planning(command) => planning::run(command),
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    match dispatch(Cli::parse().command) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            print::message(format_args!("error: {error}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}
