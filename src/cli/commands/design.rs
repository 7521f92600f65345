//! `opnet design`.

use std::path::PathBuf;
use std::time::Instant;

use super::Outcome;
use crate::cli::args::{ProblemArgs, ResultArgs, SearchArgs};
use crate::cli::print;
use crate::exchange::design::DESIGN_JSON;
use crate::report::{design_summary, folder};
use crate::thesis::rdwr::FileKind;
use crate::{Limits, Result};

const EXAMPLES: &str = "\
Examples:
  opnet design town.osm.pbf --nmed 10 --locfix 30 --locvar 0.5 --intfix 20 --cstins 8000 --out plan --plot plan.html
  opnet design streets.shp --nodes-file homes.gpkg:flats --column demand=units --cent 26.95,60.53
  opnet design PROBLEM                                    the best design, with its proof
  opnet design PROBLEM --nmed 5 --out best                other parameters; writes design.json and PRSOLUT
  opnet design streets.csv --nodes-file homes.csv --plot town.svg
  opnet design city.stp --time-limit 10 --gap 1% --json   stop early, with a valid bound";

/// Find the best two-level design, with a lower bound that proves it
#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write the design into this folder, as design.json and PRSOLUT, and for a map with its customers, bill and GeoPackage [default: write nothing]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) problem: ProblemArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (started, source) = (Instant::now(), &args.problem.source);
    let (network, options) = (source.read()?, source.legacy.file_options(false, true)?);
    let mut outputs = folder::protecting(&network, &options);
    args.results.admit(&outputs, args.out.as_deref(), [DESIGN_JSON, FileKind::Prsolut.name()])?;
    let network = args.problem.pose(network)?;

    let problem = &network.problem;
    let search = |limits: &Limits| crate::design(problem, &crate::DesignOptions { limits: limits.clone() });
    let solved = args.search.search(started, problem.scale, search).map_err(|error| error.in_file(&source.input))?;
    let design = solved.confirmed(problem);

    if let Some(out) = &args.out {
        print::notes(folder::stage_design(&mut outputs, out, &network, &design, &options)?);
    }
    args.results.stage_pictures(&mut outputs, &design)?;
    outputs.commit()?;
    args.results.print(|| design.document(), &design_summary(&design)).map(|()| Outcome::Done)
}
