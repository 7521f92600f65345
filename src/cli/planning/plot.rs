//! `opnet plot`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::problem::{ParameterArgs, ProblemArgs, announce_defaults};
use crate::check::recover_design;
use crate::cli::print;
use crate::exchange::design::{self, Method};
use crate::exchange::{Network, Parameter};
use crate::files::{self, Outputs};
use crate::model::{Cost, Design, Problem};
use crate::report::picture::{Kind, Scene, Subject};
use crate::{Error, InputError, Result};

const EXAMPLES: &str = "Examples:
  opnet plot town.geojson -o town.svg                                    the network alone
  opnet plot streets.csv --nodes-file nodes.csv best -o best.svg         the design in a folder
  opnet plot city.problem 1991/PRSOLUT best/design.json -o report.html   two designs side by side

A JSON design is priced with the parameters that it was made with, unless flags override them.";

/// Draw a network and its designs, as an SVG picture or an HTML report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Write FILE.svg or FILE.html; may be repeated [default: standard output]
    #[arg(short, long, value_name = "FILE", aliases = ["output", "plot"])]
    out: Vec<PathBuf>,
    /// What to write, whatever the file is called [default: by its extension, else svg]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    to: Option<Kind>,
    #[command(flatten)]
    problem: ProblemArgs,
    /// Designs to draw: JSON, CSV, GeoJSON or PRSOLUT files, or folders that `run` or `design` wrote
    #[arg(value_name = "DESIGN", help_heading = None)]
    designs: Vec<PathBuf>,
}

/// A checked design, with the problem as it was posed for it.
struct Loaded {
    problem: Problem,
    design: Design,
    method: Option<Method>,
    lower_bound: Option<Cost>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    if args.out.is_empty() && std::io::stdout().is_terminal() {
        return Err(Error::invalid("--out", "name the picture: -o FILE.svg or -o FILE.html"));
    }
    let designs: Vec<PathBuf> = args.designs.iter().map(|path| design_file(path)).collect();
    let inputs = [args.problem.inputs(), designs.clone()].concat();
    if inputs.iter().filter(|path| files::is_standard_stream(path)).count() > 1 {
        return Err(Error::invalid("-", "standard input can be read only once"));
    }
    let mut outputs = Outputs::protecting(inputs);
    let paths = if args.out.is_empty() { &[PathBuf::from("-")][..] } else { &args.out };
    let kind = |path| outputs.admit(path).and_then(|()| args.to.map_or_else(|| Kind::of(path), Ok));
    let kinds = paths.iter().map(|path| kind(path)).collect::<Result<Vec<Kind>>>()?;

    let mut network = args.problem.source.parse(&files::read(&args.problem.source.input)?)?;
    let loaded = designs.iter().map(|path| load(path, &network, &args.problem)).collect::<Result<Vec<_>>>()?;
    if loaded.is_empty() {
        args.problem.parameters.apply_to_network(&mut network)?;
    }
    let subjects: Vec<Subject<'_>> = (loaded.iter())
        .map(|Loaded { problem, design, method, lower_bound }| Subject {
            problem,
            design,
            method: *method,
            lower_bound: *lower_bound,
        })
        .collect();
    let scene = Scene::new(&network.problem, &subjects)?;
    for (path, kind) in paths.iter().zip(kinds) {
        outputs.add_bytes(path, scene.render(kind).as_bytes())?;
    }
    outputs.commit()
}

fn design_file(path: &Path) -> PathBuf {
    if !path.is_dir() {
        return path.to_owned();
    }
    let (json, legacy) = (path.join("design.json"), path.join("PRSOLUT"));
    if !json.exists() && legacy.exists() { legacy } else { json }
}

fn load(path: &Path, network: &Network, args: &ProblemArgs) -> Result<Loaded> {
    let bytes = files::read(path)?;
    let mut network = network.clone();
    with_stored_parameters(&args.parameters, &bytes)
        .apply_to_network(&mut network)
        .map_err(|error| error.in_file(path))?;
    announce_defaults(&network);
    let problem = network.problem;
    let misfit = |fault: &str| InputError::new(path, format!("not a valid design for this network: {fault}")).into();
    if !design::is_design(&bytes) {
        let (verdict, design) = recover_design(&problem, &[])?;
        return match design.filter(|_| verdict.is_valid()) {
            Some(design) => Ok(Loaded { problem, design, method: None, lower_bound: None }),
            None => Err(misfit(verdict.faults.first().map_or("it has no trees", String::as_str))),
        };
    }
    let stored = design::parse(path, &bytes, &problem)?;
    let verdict = crate::check(&problem, &stored.design)?;
    if let Some(fault) = stored.faults.iter().chain(&verdict.faults).next() {
        return Err(misfit(fault));
    }
    let cost = problem.scale.show_cost(stored.design.cost(&problem)?.total);
    let repriced = stored.cost.filter(|&stated| stated != cost);
    if let Some(stated) = repriced {
        print::message(format_args!("note: {} states a cost of {stated}; here it costs {cost}", path.display()));
    }
    // A bound holds only for the problem that it was proved for.
    let bound = stored.lower_bound.filter(|_| repriced.is_none() && stored.hint.is_none());
    let lower_bound = bound.and_then(|bound| bound.units(problem.scale.cost)).map(Cost);
    Ok(Loaded { problem, design: stored.design, method: stored.method, lower_bound })
}

/// The flags, completed by what a design says that it was made with.
fn with_stored_parameters(flags: &ParameterArgs, design: &[u8]) -> ParameterArgs {
    let (mut stored, mut parameters) = (design::stored_parameters(design), flags.clone());
    parameters.cent = parameters.cent.or(stored.remove("cent"));
    for parameter in Parameter::ALL {
        let value = parameters.value_mut(parameter);
        *value = value.or_else(|| stored.get(parameter.name())?.parse().ok());
    }
    parameters
}
