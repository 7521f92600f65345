//! `opnet diff`: two files or folders, field by field.

use std::path::PathBuf;

use super::Outcome;
use crate::Result;
use crate::cli::args::LegacyArgs;
use crate::cli::print;
use crate::report::summary::DiffSummary;
use crate::thesis::diff::{DiffOptions, diff};

const EXAMPLES: &str = "\
Examples:
  opnet diff golden/table-4.10/test-5 opnet-out
  opnet diff old/PRSOLUT new/PRSOLUT --all

Only values count: TIME, the layout and the medium do not. A file that is in one folder alone is a difference. \
The exit status is 1 if there is any difference.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A file or a folder, or - for standard input
    a: PathBuf,
    /// What to compare it with
    b: PathBuf,
    /// List at most this many differences for each file; all are counted
    #[arg(long, value_name = "N", default_value = "20")]
    max: usize,
    /// List every difference
    #[arg(long, conflicts_with = "max")]
    all: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    legacy: LegacyArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let summary = args.compare()?;
    if args.json { print::json(&summary) } else { print::text(&summary.to_string()) }?;
    Ok(Outcome::done_if(summary.same))
}

impl Args {
    pub(crate) fn compare(&self) -> Result<DiffSummary<'_>> {
        let options = DiffOptions { reading: self.legacy.read_options()?, max_listed: (!self.all).then_some(self.max) };
        diff(&self.a, &self.b, &options).map(|comparison| DiffSummary::new([&self.a, &self.b], comparison))
    }
}
