//! The commands that examine and convert files.

mod legacy;

pub(super) use legacy::LegacyArgs;

use super::Status;
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {}
}
