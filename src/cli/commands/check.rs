//! `opnet check`: is this design valid, and what does it cost?

use std::path::PathBuf;

use super::Outcome;
use crate::Result;
use crate::cli::args::ProblemArgs;
use crate::cli::print;
use crate::exchange::{DesignReadOptions, check_design};
use crate::report::summary::CheckSummary;

const EXAMPLES: &str = "\
Examples:
  opnet check PROBLEM opnet-out/PRSOLUT
  opnet check opnet-out/PROBLEM opnet-out
  opnet check streets.csv design.json --nodes-file nodes.csv --nmed 6

A parameter that neither a flag nor the network gives is taken from the design. \
The exit status is 1 if the design is not valid.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
    /// The design: a PRSOLUT, JSON, CSV or GeoJSON file, a folder that holds one, or - for standard input
    #[arg(help_heading = None)]
    solution: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut source = args.problem.source.clone();
    source.legacy.is_shared = true;
    source.read_standard_input_once(std::slice::from_ref(&args.solution))?;
    let options = DesignReadOptions { parameters: args.problem.given()?, legacy: source.legacy.read_options()? };
    let saved = check_design(&args.solution, &source.read()?, &options)?;
    print::notes(&saved.notes);

    let summary = CheckSummary::new(saved);
    if args.json { print::json(&summary) } else { print::text(&summary.text()) }?;
    Ok(Outcome::done_if(summary.valid))
}
