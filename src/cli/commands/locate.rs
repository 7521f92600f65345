//! `opnet locate`: the location problem alone, to proven optimality.

use std::path::PathBuf;
use std::time::Instant;

use super::Outcome;
use crate::cli::args::{ProblemArgs, SearchArgs, announce, parse_amount};
use crate::cli::print;
use crate::exchange::location::read_keeping_points;
use crate::exchange::{
    Distances, MatrixLabels, NetworkFormat, SitingFormat, SitingInput, SitingOptions, adjust_siting,
};
use crate::model::{Decimal, NamedSitingProblem, Scale};
use crate::report::SitingSummary;
use crate::support::keyword::Keyword;
use crate::thesis::lelrs::siting_problem;
use crate::{Error, InputError, Result};

const EXAMPLES: &str = "\
Examples:
  opnet locate pmed6.txt
  opnet locate opnet-out/PRFCPME --json
  opnet locate PROBLEM --nmed 6
  opnet locate distances.csv --fixed-cost 500 --require Depot --forbid 3,7
  opnet locate distances.csv --nmed 4 --weights people.csv --unreachable missing
  opnet locate homes.gpkg --nmed 5 --column demand=flats
  opnet locate rl1304.tsp --nmed 300 --distances floor";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("input", |arg| arg.help("A distance matrix, a list of pairs, points, a network, a PRFCPME, or an OR-Library, UflLib or TSPLIB file; - for standard input")))]
#[command(mut_arg("capacity", |arg| arg.help("The most that any site serves; each client is then served whole")))]
#[command(mut_arg("nmed", |arg| arg.help("The most sites that may open")))]
// The wider choice of formats below takes over the flag's name.
#[command(mut_arg("from", |arg| arg.long("network-from").hide(true)))]
pub(crate) struct Args {
    /// The input's format [default: recognised from its content]
    #[arg(long = "from", value_name = "FORMAT", ignore_case = true)]
    source_format: Option<SourceFormat>,
    /// The cost of opening any site, in place of the file's
    #[arg(long, value_name = "F", allow_negative_numbers = true, value_parser = parse_amount)]
    fixed_cost: Option<Decimal>,
    /// A file with each site's cost: numbers in order, or name,cost rows
    #[arg(long, value_name = "FILE", conflicts_with = "fixed_cost")]
    site_costs: Option<PathBuf>,
    /// A file with each client's weight: numbers in order, or name,weight rows
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Sites that must open, by number or name, with commas between them
    #[arg(long, alias = "required", value_name = "SITES")]
    require: Vec<String>,
    /// Sites that must stay closed
    #[arg(long, alias = "forbidden", value_name = "SITES")]
    forbid: Vec<String>,
    /// Obey the capacities of an OR-Library cap file [default: ignore them]
    #[arg(long)]
    capacities: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    matrix: MatrixArgs,
    #[command(flatten)]
    pub(crate) problem: ProblemArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Distance matrix")]
struct MatrixArgs {
    /// A cell that means "no way", such as 9999, or `missing` for empty cells, NaN, NA and inf; may be repeated
    #[arg(long, value_name = "CELL", allow_negative_numbers = true)]
    unreachable: Vec<String>,
    /// Which edges of the matrix hold names [default: recognised]
    #[arg(long, value_name = "EDGES")]
    labels: Option<MatrixLabels>,
    /// Round the numbers to this many decimals [default: keep them all]
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(0..=18))]
    decimals: Option<u32>,
    /// How to round the distances between points [default: exact, or what a TSPLIB file says]
    #[arg(long, value_name = "HOW", ignore_case = true)]
    distances: Option<Distances>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SourceFormat {
    /// The thesis's location problem, on any medium
    Prfcpme,
    /// OR-Library's p-median graph
    Pmed,
    /// OR-Library's warehouse location; capacities count only with --capacities
    #[value(alias = "orlib")]
    Cap,
    /// UflLib's simple format
    #[value(alias = "simple", alias = "ufl")]
    Ufllib,
    /// A row for each client and a column for each site, plain or CSV
    Matrix,
    /// A row for each pair of a client and a site
    Pairs,
    /// A table or a layer of points
    Points,
    /// TSPLIB's points
    #[value(alias = "tsp")]
    Tsplib,
    /// A network as a PROBLEM file
    Problem,
    /// A network as JSON
    Json,
    /// A network as a CSV arc list
    Csv,
    /// A network as GeoJSON
    Geojson,
    /// A network as a Steiner tree problem
    Stp,
    /// A network from an OpenStreetMap extract
    Osm,
    /// A network from a shapefile
    Shapefile,
    /// A network from a GeoPackage
    Geopackage,
    /// A network as GraphML
    Graphml,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (started, path) = (Instant::now(), &args.problem.source.input);
    // Shortest paths obey --threads too.
    let named = args.search.limits().run(|_| args.read(|options| read_keeping_points(path, options)))?;
    let solved =
        args.search.search(started, Scale::new(0, 0, named.places), |limits| SitingSummary::solve(&named, limits));
    let mut summary = solved.map_err(|error| match error {
        Error::Overflow(_) if named.origin == SitingFormat::Matrix.name() => {
            InputError::new(path, format!("{error}, as with --decimals 6")).into()
        }
        error => error.in_file(path),
    })?;
    summary.seconds = started.elapsed().as_secs_f64();
    if args.json { print::json(&summary) } else { print::text(&summary.to_string()) }.map(|()| Outcome::Done)
}

impl Args {
    /// The problem that `read` finds under these flags, priced if it is a network.
    pub(crate) fn read(&self, read: impl FnOnce(&SitingOptions) -> Result<SitingInput>) -> Result<NamedSitingProblem> {
        let options = self.options()?;
        let mut network = match read(&options)? {
            SitingInput::Costs(mut named) => {
                print::notes(named.notes.drain(..));
                return Ok(named);
            }
            SitingInput::Network(network) => network,
        };
        announce(&mut network);
        let mut named = siting_problem(&network.problem).map_err(|error| error.in_file(&self.problem.source.input))?;
        adjust_siting(&mut named, &options).map(|()| named)
    }

    fn options(&self) -> Result<SitingOptions> {
        let mut options = SitingOptions {
            format: None,
            reading: self.problem.source.options()?,
            parameters: self.problem.given()?,
            fixed_cost: self.fixed_cost,
            site_costs: self.site_costs.clone(),
            weights: self.weights.clone(),
            required: self.require.clone(),
            forbidden: self.forbid.clone(),
            labels: self.matrix.labels,
            unreachable: self.matrix.unreachable.clone(),
            decimals: self.matrix.decimals,
            distances: self.matrix.distances,
            capacities: self.capacities,
        };
        // Each of the flag's values is the name of a format of one kind or the other.
        if let Some(value) = self.source_format.as_ref().and_then(clap::ValueEnum::to_possible_value) {
            options.format = SitingFormat::from_word(value.get_name());
            options.reading.format = NetworkFormat::from_word(value.get_name());
        }
        Ok(options)
    }
}
