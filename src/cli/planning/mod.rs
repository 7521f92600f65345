//! The commands for pictures, what-if tables and shell completions, and the arguments that others share.

mod completions;
mod plot;
mod problem;
mod results;
mod saved;
mod sweep;

pub(super) use problem::{ParameterArgs, ProblemArgs};
pub(super) use results::{PlotArgs, add_design_files};

use super::Status;
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Sweep(Box<sweep::Args>),
    Plot(Box<plot::Args>),
    Completions(completions::Args),
}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {
        Command::Sweep(args) => sweep::run(&args)?,
        Command::Plot(args) => plot::run(&args)?,
        Command::Completions(args) => completions::run(&args)?,
    }
    Ok(Status::Done)
}
