//! `opnet plot`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Outcome;
use crate::check::CheckedDesign;
use crate::cli::args::ProblemArgs;
use crate::cli::print;
use crate::exchange::design::write::BoundKeys;
use crate::exchange::{DesignReadOptions, SavedDesign, read_design};
use crate::files::{self, Outputs};
use crate::model::Decimal;
use crate::report::{Picture, PictureFormat};
use crate::thesis::rdwr::{FileKind, Folder};
use crate::{Error, InputError, Result};

const EXAMPLES: &str = "Examples:
  opnet plot opnet-out -o design.svg                               what `run` left in its folder
  opnet plot town.geojson -o town.svg                              the network alone
  opnet plot streets.csv --nodes-file nodes.csv best -o best.svg   the design in a folder
  opnet plot city.problem 1991 best -o report.html                 two designs side by side

A design is priced with the parameters that it was made with, unless flags override them: those in design.json,
or in the PROBLEM beside a PRSOLUT. Its bound is shown as unverified unless it was proved for this very problem.";

/// Draw a network and its designs, as an SVG picture or an HTML report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Write FILE.svg or FILE.html; may be repeated [default: standard output]
    #[arg(short, long, value_name = "FILE", aliases = ["output", "plot"])]
    out: Vec<PathBuf>,
    /// What to write, whatever the file is called [default: by its extension, else svg]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    to: Option<PictureFormat>,
    /// Print what was drawn as one JSON object
    #[arg(long, requires = "out")]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
    /// Designs to draw: JSON, CSV, GeoJSON or PRSOLUT files, or folders that `run` or `design` wrote
    #[arg(value_name = "DESIGN", help_heading = None)]
    designs: Vec<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    if args.out.is_empty() && std::io::stdout().is_terminal() {
        return Err(Error::invalid("--out", "name the picture: -o FILE.svg or -o FILE.html"));
    }
    if args.json && args.out.iter().any(|path| files::is_standard_stream(path)) {
        return Err(Error::invalid("--out", "standard output is taken by --json"));
    }
    let (mut source, mut paths) = (args.problem.source.clone(), args.designs.clone());
    if let Some(folder) = Folder::recognise(&source.input, &source.legacy.read_options()?)? {
        let prsolut;
        (source.input, prsolut) = files_of_run(&source.input, &folder)?;
        paths.splice(..0, prsolut);
    }
    source.legacy.is_shared = !paths.is_empty();
    source.read_standard_input_once(&paths)?;
    let pictures = if args.out.is_empty() { &[PathBuf::from("-")][..] } else { &args.out };
    let formats = pictures.iter().map(|path| args.to.map_or_else(|| PictureFormat::from_path(path), Ok));
    let formats = formats.collect::<Result<Vec<_>>>()?;

    let mut network = source.read()?;
    let options = DesignReadOptions { parameters: args.problem.given()?, legacy: source.legacy.read_options()? };
    let read = |path: &PathBuf| read_design(path, &network, &options).inspect(|saved| print::notes(&saved.notes));
    let saved = paths.iter().map(read).collect::<Result<Vec<_>>>()?;
    let designs = saved.iter().map(SavedDesign::checked).collect::<Result<Vec<_>>>()?;
    if designs.is_empty() {
        network.set_parameters(&options.parameters)?;
        print::notes(&network.notes);
    }

    let picture = Picture::new(&network.problem, &designs)?;
    Outputs::protecting(network.inputs.iter().chain(saved.iter().map(|saved| &saved.file))).write(|outputs| {
        pictures
            .iter()
            .zip(formats)
            .try_for_each(|(path, format)| outputs.add_bytes(path, picture.render(format).as_bytes()))
    })?;
    if args.json {
        let written = pictures.iter().map(|path| path.display().to_string()).collect();
        print::json(&Report { written, designs: saved.iter().zip(&designs).map(Drawn::new).collect() })?;
    }
    Ok(Outcome::Done)
}

/// A folder's PROBLEM and PRSOLUT. The first has no names, so of the folder's designs only the second is sure to fit it.
fn files_of_run(path: &Path, folder: &Folder) -> Result<(PathBuf, Option<PathBuf>)> {
    let cause =
        || format!("it holds no PROBLEM: name the network first, as in `opnet plot NETWORK {}`", path.display());
    Ok((
        folder.find(FileKind::Problem)?.ok_or_else(|| InputError::new(path, cause()))?,
        folder.find(FileKind::Prsolut)?,
    ))
}

#[derive(Serialize)]
struct Report {
    written: Vec<String>,
    designs: Vec<Drawn>,
}

#[derive(Serialize)]
struct Drawn {
    file: String,
    cost: Decimal,
    #[serde(flatten)]
    bound: BoundKeys,
}

impl Drawn {
    fn new((saved, design): (&SavedDesign, &CheckedDesign<'_>)) -> Self {
        let (cost, scale) = (design.costs().total, design.problem.scale);
        let bound = BoundKeys::new(design.bound(), Some(cost), scale);
        Self { file: saved.file.display().to_string(), cost: scale.show_cost(cost), bound }
    }
}
