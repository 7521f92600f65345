//! `opnet inspect`.

use std::path::PathBuf;

use super::Outcome;
use crate::Result;
use crate::cli::args::LegacyArgs;
use crate::cli::print;
use crate::exchange::{InspectOptions, inspect};
use crate::thesis::rdwr::FileKind;

const EXAMPLES: &str = "\
Examples:
  opnet inspect tape.bin                        what it is, and its first records under a ruler
  opnet inspect deck --layout cards.toml        whether a layout file reads it
  opnet inspect deck --start 40 --show 5        records 40 to 44
  opnet inspect tape.aws --data-set 2           a tape's data sets, and the records of the second
  opnet inspect tape.bin --json";

/// Say what a file is, and show its records under a column ruler
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Any file that opnet reads, or - for standard input
    file: PathBuf,
    /// Which of the eight files it is [default: recognised from its content and name]
    #[arg(long, value_name = "FILE")]
    kind: Option<FileKind>,
    /// The first record to show [default: 1, or just before a fault]
    #[arg(long, value_name = "RECORD", value_parser = clap::value_parser!(u32).range(1..))]
    start: Option<u32>,
    /// How many records to show
    #[arg(long, value_name = "COUNT", default_value_t = 12)]
    show: usize,
    /// Print the findings as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    legacy: LegacyArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (legacy, start) = (args.legacy.read_options()?, args.start.map(|start| start as usize));
    let found = inspect(&args.file, &InspectOptions { kind: args.kind, legacy, start, count: args.show })?;
    if args.json { print::json(&found) } else { print::text(&found.to_string()) }?;
    found.error.map_or(Ok(Outcome::Done), Err)
}
