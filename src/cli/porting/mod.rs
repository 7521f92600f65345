//! The commands that examine and convert files.

mod convert;
mod inspect;
mod legacy;
mod ruler;
mod target;

pub(super) use legacy::LegacyArgs;

use super::Status;
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Convert(Box<convert::Args>),
    Inspect(inspect::Args),
}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {
        Command::Convert(args) => convert::run(&args),
        Command::Inspect(args) => inspect::run(&args),
    }
}
