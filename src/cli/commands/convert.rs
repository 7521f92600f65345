//! `opnet convert`.

use std::path::{Path, PathBuf};

use super::Outcome;
use crate::cli::args::ProblemArgs;
use crate::cli::print;
use crate::exchange::{ConvertOptions, Converted, NetworkFormat, Target, convert};
use crate::fortran::{Encoding, Floats, Framing, Medium, Padding, Records};
use crate::thesis::rdwr::{FileKind, Layout};
use crate::{Error, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet convert tape.bin PROBLEM                     any medium to plain text
  opnet convert deck PROBLEM --layout cards.toml     read another program's FORMATs
  opnet convert PROBLEM tape.bin --to ebcdic         80-column card images
  opnet convert PROBLEM deck --to-layout cards.toml --to-encoding ebcdic-037 --to-records fb:80
  opnet convert deck PROBLEM --reads old.f           read by the old program's statements
  opnet convert opnet-out run.aws                    a labelled tape of the eight files
  opnet convert opnet-out wide --to-layout wide      a whole folder
  opnet convert PRSOLUT solution.json                any of the eight files as JSON, and back
  opnet convert PROBLEM streets.csv                  also writes streets.nodes.csv
  opnet convert PROBLEM model.mps --nmed 5           the exact model, for any MIP solver";

/// Port a file or a folder between layouts, media and modern formats
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("input", |input| input.index(1).help("A network, one of the eight files or a folder of them, or -")))]
pub(super) struct Args {
    /// The file or folder to write, or - for standard output
    #[arg(index = 2)]
    output: PathBuf,
    /// Which of the eight files the input is [default: recognised from its content and name]
    #[arg(long, value_name = "FILE")]
    kind: Option<FileKind>,
    /// Print what was written as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Name {
    /// One of the eight files, in the layout and on the medium of the --to-… options
    #[value(alias = "fortran", alias = "legacy", alias = "text")]
    Problem,
    /// The same, with --to-layout wide
    Wide,
    /// The same, with --to-layout free
    Free,
    /// The same, with --to-encoding ebcdic-037
    Ebcdic,
    /// The same, with --to-records unformatted
    Unformatted,
    /// The same, or a folder of them, on an AWS tape with standard labels
    #[value(alias = "tape")]
    Aws,
    /// One of the eight files, or a whole network, with nothing left out
    Json,
    /// An arc list, with its node table beside it as NAME.nodes.csv
    Csv,
    /// A map, for a network with coordinates
    #[value(name = "geojson")]
    GeoJson,
    /// The network's Steiner tree problem
    #[value(alias = "gr")]
    Stp,
    /// The exact model that `opnet design` solves
    Mps,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Output")]
struct TargetArgs {
    /// The format to write [default: by the output's extension, or else problem]
    #[arg(long, ignore_case = true, value_name = "FORMAT")]
    to: Option<Name>,
    /// The FORMATs to write: default (8I10), wide (4I20), free, or a layout file
    #[arg(long, value_name = "NAME|FILE")]
    to_layout: Option<PathBuf>,
    /// utf-8, utf-8-bom, utf-16le, utf-16be, latin-1, cp437, cp850, cp860, or ebcdic-037, -500, -1047 or -275
    /// [default: utf-8, or ebcdic-037 on a tape]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "NAME")]
    to_encoding: Option<Encoding>,
    /// lf, crlf, cr, nel, fb[:LENGTH], v, vb[:BLOCK], vbs[:BLOCK], rdw, cms, unformatted[-8][-be] or
    /// unformatted-ibm [default: lf, or fb:80 for EBCDIC]
    #[arg(long, value_name = "KIND")]
    to_records: Option<Records>,
    /// The reals of unformatted records [default: ibm for unformatted-ibm, and otherwise ieee]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "ieee|ibm")]
    to_floats: Option<Floats>,
    /// Begin each record with an ASA carriage-control character
    #[arg(long)]
    to_carriage_control: bool,
    /// Fill the file to a multiple of 128 bytes
    #[arg(long, ignore_case = true, hide_possible_values = true, value_name = "ctrl-z|nul")]
    to_padding: Option<Padding>,
    /// Write the input's title cards even if the layout has none
    #[arg(long)]
    keep_titles: bool,
}

impl TargetArgs {
    fn target(&self) -> Option<Target> {
        Some(Target::Format(match self.to? {
            Name::Problem | Name::Wide | Name::Free | Name::Ebcdic | Name::Unformatted => NetworkFormat::Problem,
            Name::Json => NetworkFormat::Json,
            Name::Csv => NetworkFormat::Csv,
            Name::GeoJson => NetworkFormat::GeoJson,
            Name::Stp => NetworkFormat::Stp,
            Name::Aws => return Some(Target::Tape),
            Name::Mps => return Some(Target::Mps),
        }))
    }

    fn layout(&self) -> Result<Option<Layout>> {
        Ok(match (&self.to_layout, self.to) {
            (Some(name), _) => Some(Layout::by_name(name)?),
            (_, Some(Name::Wide)) => Some(Layout::wide()),
            (_, Some(Name::Free)) => Some(Layout::free()),
            _ => None,
        })
    }

    /// `None` if no flag speaks of it.
    fn medium(&self, output: &Path) -> Option<Medium> {
        let (carriage_control, padding, floats) = (self.to_carriage_control, self.to_padding, self.to_floats);
        let records = self.to_records.or((self.to == Some(Name::Unformatted)).then(|| Framing::Unformatted.into()));
        let is_tape = self.target().or_else(|| Target::from_extension(output)) == Some(Target::Tape);
        let is_ibm = self.to == Some(Name::Ebcdic) || records.is_some_and(|it| it.framing == Framing::UnformattedIbm);
        let encoding = self.to_encoding.or((is_ibm || is_tape).then_some(Encoding::Ebcdic037));
        (encoding.is_some() || records.is_some() || carriage_control || padding.is_some() || floats.is_some()).then(
            || {
                let encoding = encoding.unwrap_or_default();
                let records =
                    records.unwrap_or(if encoding.is_ebcdic() || is_tape { Framing::Fb } else { Framing::Lf }.into());
                Medium { encoding, records, carriage_control, padding, floats }
            },
        )
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    if args.json && files::is_standard_stream(&args.output) {
        return Err(Error::invalid("--json", "standard output is taken by the converted file"));
    }
    let options = ConvertOptions {
        reading: args.problem.source.options()?,
        kind: args.kind,
        parameters: args.problem.given()?,
        target: args.target.target(),
        layout: args.target.layout()?,
        medium: args.target.medium(&args.output),
        keep_titles: args.target.keep_titles,
    };
    let converted = convert(&args.problem.source.input, &args.output, &options)?;
    if args.json {
        let entry = |Converted { kind, from, to }: &Converted| serde_json::json!({ "file": kind.name(), "from": from.to_string_lossy(), "to": to.to_string_lossy() });
        print::json(&serde_json::json!({ "converted": converted.iter().map(entry).collect::<Vec<_>>() }))?;
    }
    Ok(Outcome::Done)
}
