//! The commands of the 1991 method, those that compare its results, and `locate`.

mod check;
mod diff;
mod generate;
mod locate;
mod module;
mod run;
mod tables;

use std::path::PathBuf;

pub(super) use check::street_solutions;

use super::Status;
use crate::{Error, Result, files};
use module::{FolderArgs, LocationArgs, MgrphsArgs};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Design a network by the 1991 method, and write its eight files
    Run(run::Args),
    /// Solve a location problem (p-median, plant location or both) to proven optimality
    Locate(locate::Args),
    /// Verify a design against its network, and recompute its cost
    Check(check::Args),
    /// Recompute the thesis's tables beside the printed values
    Tables(tables::Args),
    /// Compare two of the eight files, or two folders of them, field by field
    Diff(diff::Args),
    /// Make a random network: the thesis's kind, or a street-like one
    Generate(generate::Args),
    /// One module: PROBLEM to PRGRAPH and PRGRPHC (arc lengths and shortest distances)
    #[command(after_help = module::examples("mgrphs", "--nmed 6 --zero-time"))]
    Mgrphs(MgrphsArgs),
    /// One module: PRGRPHC to PRFCPME and PRSFCPM (crfcpm, then rsfcpm)
    #[command(after_help = module::examples("lelrs", "--step-rule 2.20"))]
    Lelrs(LocationArgs),
    /// One module: PRGRAPH, PRGRPHC and PRSFCPM to PRFCFLW, PRSFCFL and PRSOLUT (crfcfl, svfcfl, svreal)
    #[command(after_help = module::examples("opsnet", "--json"))]
    Opsnet(FolderArgs),
    /// One entry point: PRGRPHC to PRFCPME (the location problem)
    #[command(after_help = module::examples("crfcpm", "--layout wide"))]
    Crfcpm(FolderArgs),
    /// One entry point: PRFCPME to PRSFCPM (the medians)
    #[command(after_help = module::examples("rsfcpm", "--max-it 600 --json"))]
    Rsfcpm(LocationArgs),
    /// One entry point: PRGRPHC and PRSFCPM to PRFCFLW (the sub-networks' flow problems)
    #[command(after_help = module::examples("crfcfl", "--zero-time"))]
    Crfcfl(FolderArgs),
    /// One entry point: PRFCFLW to PRSFCFL (the trees on the complete graph)
    #[command(after_help = module::examples("svfcfl", "--json"))]
    Svfcfl(FolderArgs),
    /// One entry point: PRGRAPH and PRSFCFL to PRSOLUT (the trees on the streets)
    #[command(after_help = module::examples("svreal", "--json"))]
    Svreal(FolderArgs),
}

pub(super) fn run(command: Command) -> Result<Status> {
    match command {
        Command::Run(args) => run::run(&args),
        Command::Locate(args) => locate::run(args),
        Command::Check(args) => check::run(&args),
        Command::Tables(args) => tables::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Mgrphs(args) => module::mgrphs(&args),
        Command::Lelrs(args) => module::lelrs(&args),
        Command::Opsnet(args) => module::opsnet(&args),
        Command::Crfcpm(args) => module::crfcpm(&args),
        Command::Rsfcpm(args) => module::rsfcpm(&args),
        Command::Crfcfl(args) => module::crfcfl(&args),
        Command::Svfcfl(args) => module::svfcfl(&args),
        Command::Svreal(args) => module::svreal(&args),
    }
}

fn read_standard_input_once<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    match inputs.into_iter().filter(|path| files::is_standard_stream(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::invalid("-", "standard input can be read only once")),
    }
}

impl Status {
    fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}
