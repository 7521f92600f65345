//! The commands for pictures, what-if tables and shell completions.

mod problem;
mod results;

pub(super) use problem::{ParameterArgs, ProblemArgs, SourceArgs};
pub(super) use results::{PlotArgs, add_design_files};

use super::Status;
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {}
}
