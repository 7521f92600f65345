//! The commands of the 1991 method, and those that compare its results.

use super::Status;
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {}
}
