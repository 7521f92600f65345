//! `opnet run`: the whole 1991 method.

use std::path::PathBuf;
use std::time::Instant;

use super::Outcome;
use crate::cli::args::{DEFAULT_FOLDER, ProblemArgs, ResultArgs, SearchArgs, SubgradientArgs};
use crate::cli::print;
use crate::exchange::NetworkFormat;
use crate::model::{Problem, admit_dense_size};
use crate::report::{RunSummary, folder};
use crate::{Result, Run, RunOptions};

const EXAMPLES: &str = "\
Examples:
  opnet run legacy-data/networks/network-6.problem --nmed 6
  opnet run PROBLEM --out results --zero-time --json
  opnet run streets.csv --nodes-file nodes.csv --cent auto --plot design.svg
  opnet run PROBLEM --exact-location

It takes at most 10,000 nodes, because its files grow with the square of that number. `opnet design` \
finds cheaper designs, with a bound, and has no such limit.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("time_limit", |arg| arg.requires("exact_location")))]
#[command(mut_arg("gap", |arg| arg.requires("exact_location")))]
#[command(mut_arg("threads", |arg| arg.requires("exact_location")))]
pub(crate) struct Args {
    /// The folder for the eight files
    #[arg(long, short, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    out: PathBuf,
    /// Write every TIME as 0.00, so that equal runs give equal bytes
    #[arg(long)]
    zero_time: bool,
    /// Place the concentrators with `opnet locate` in place of the 1991 heuristics
    #[arg(long, conflicts_with_all = ["step_rule", "max_it"])]
    pub(crate) exact_location: bool,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    pub(crate) problem: ProblemArgs,
    #[command(flatten)]
    pub(crate) subgradient: SubgradientArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (started, source) = (Instant::now(), &args.problem.source);
    let network = source.read()?;
    // A network in a modern format never asked for ten columns.
    let options = source.legacy.file_options(args.zero_time, network.format != NetworkFormat::Problem)?;
    let mut outputs = folder::protecting(&network, &options);
    args.results.admit(
        &outputs,
        Some(&args.out),
        folder::files_of_run(&args.out, &network).iter().map(|kind| kind.name()),
    )?;
    // Before `--cent auto` spends time on a network that is too large.
    admit_dense_size(network.problem.node_count()).map_err(|error| error.in_file(&source.input))?;
    let network = args.problem.pose(network)?;

    let problem = &network.problem;
    let run = solve(args, problem, started).map_err(|error| error.in_file(&source.input))?;
    let notes = folder::stage_run(&mut outputs, &args.out, &network, &run, &options)?;
    args.results.stage_pictures(&mut outputs, &run.checked(problem)?)?;
    outputs.commit()?;

    print::notes(notes);
    let summary = RunSummary::new(problem, &run);
    let text = format!("{summary}The files are in {}\n", args.out.display());
    args.results.print(|| Ok(&summary), &text).map(|()| Outcome::Done)
}

fn solve(args: &Args, problem: &Problem, started: Instant) -> Result<Run> {
    let options = args.subgradient.options();
    if !args.exact_location {
        return crate::run(problem, &options);
    }
    args.search.search(started, problem.scale, |limits| {
        limits.run(|_| crate::run(problem, &RunOptions { exact_location: Some(limits.clone()), ..options }))
    })
}
