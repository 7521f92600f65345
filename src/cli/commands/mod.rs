//! The commands, one file each: parse, call the library, print.

mod check;
mod completions;
mod convert;
pub(crate) mod design;
pub(crate) mod diff;
mod extract;
mod generate;
mod inspect;
pub(crate) mod locate;
mod modules;
mod plot;
pub(crate) mod run;
pub(crate) mod sweep;
pub(crate) mod tables;

use crate::Result;
use modules::{FolderArgs, LocationArgs, MgrphsArgs};

/// Designs two-level networks: a centre feeds concentrators, which feed the demand points.
#[derive(clap::Parser)]
#[command(name = "opnet", version, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Design(design::Args),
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
    #[command(after_help = modules::examples("mgrphs", "--nmed 6 --zero-time"))]
    Mgrphs(MgrphsArgs),
    /// One module: PRGRPHC to PRFCPME and PRSFCPM (crfcpm, then rsfcpm)
    #[command(after_help = modules::examples("lelrs", "--step-rule 2.20"))]
    Lelrs(LocationArgs),
    /// One module: PRGRAPH, PRGRPHC and PRSFCPM to PRFCFLW, PRSFCFL and PRSOLUT (crfcfl, svfcfl, svreal)
    #[command(after_help = modules::examples("opsnet", "--json"))]
    Opsnet(FolderArgs),
    /// One entry point: PRGRPHC to PRFCPME (the location problem)
    #[command(after_help = modules::examples("crfcpm", "--layout wide"))]
    Crfcpm(FolderArgs),
    /// One entry point: PRFCPME to PRSFCPM (the medians)
    #[command(after_help = modules::examples("rsfcpm", "--max-it 600 --json"))]
    Rsfcpm(LocationArgs),
    /// One entry point: PRGRPHC and PRSFCPM to PRFCFLW (the sub-networks' flow problems)
    #[command(after_help = modules::examples("crfcfl", "--zero-time"))]
    Crfcfl(FolderArgs),
    /// One entry point: PRFCFLW to PRSFCFL (the trees on the complete graph)
    #[command(after_help = modules::examples("svfcfl", "--json"))]
    Svfcfl(FolderArgs),
    /// One entry point: PRGRAPH and PRSFCFL to PRSOLUT (the trees on the streets)
    #[command(after_help = modules::examples("svreal", "--json"))]
    Svreal(FolderArgs),
    Convert(Box<convert::Args>),
    Inspect(inspect::Args),
    Extract(extract::Args),
    Sweep(Box<sweep::Args>),
    Plot(Box<plot::Args>),
    Completions(completions::Args),
}

impl Cli {
    pub(super) fn run(self) -> Result<Outcome> {
        match self.command {
            Command::Design(args) => design::run(&args),
            Command::Run(args) => run::run(&args),
            Command::Locate(args) => locate::run(&args),
            Command::Check(args) => check::run(&args),
            Command::Tables(args) => tables::run(&args),
            Command::Diff(args) => diff::run(&args),
            Command::Generate(args) => generate::run(&args),
            Command::Mgrphs(args) => modules::mgrphs(&args),
            Command::Lelrs(args) => modules::lelrs(&args),
            Command::Opsnet(args) => modules::opsnet(&args),
            Command::Crfcpm(args) => modules::crfcpm(&args),
            Command::Rsfcpm(args) => modules::rsfcpm(&args),
            Command::Crfcfl(args) => modules::crfcfl(&args),
            Command::Svfcfl(args) => modules::svfcfl(&args),
            Command::Svreal(args) => modules::svreal(&args),
            Command::Convert(args) => convert::run(&args),
            Command::Inspect(args) => inspect::run(&args),
            Command::Extract(args) => extract::run(&args),
            Command::Sweep(args) => sweep::run(&args),
            Command::Plot(args) => plot::run(&args),
            Command::Completions(args) => completions::run(&args),
        }
    }
}

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Done = 0,
    /// A difference was found or a check failed.
    Failed = 1,
}

impl Outcome {
    fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}
