//! `opnet generate`: a random network.

use std::path::PathBuf;

use super::Outcome;
use crate::cli::args::{LegacyArgs, ParameterArgs};
use crate::cli::print;
use crate::exchange::NetworkFormat;
use crate::exchange::network::write::stage_problem;
use crate::model::Geometry;
use crate::table::records::Record;
use crate::{Error, GenerateOptions, NetworkKind, Result, files};

const EXAMPLES: &str = "\
Examples:
  opnet generate --nodes 60 --arcs 240 --demands 10 -o PROBLEM     (the thesis's network 6)
  opnet generate --nodes 2000 --arcs 5000 --demands 700 --nmed 300 --seed 7 | opnet run -
  opnet generate --kind streets --nodes 10000 --demands 500 -o town.csv

The thesis's kind has NMED = demands, LOCFIX 1, LOCVAR 20, INTFIX 1, INTVAR 10 and CSTINS 0 unless they are \
given; streets have NMED = demands / 20, LOCFIX 10, LOCVAR 5, INTFIX 10, INTVAR 1 and CSTINS 50000. CENT is \
the best centre for the thesis's kind up to 10,000 nodes, and otherwise the node in the middle of the demands.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The family of networks
    #[arg(long, default_value = "thesis")]
    kind: Kind,
    /// NNOS, the number of nodes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    nodes: usize,
    /// NARCS, the number of arcs [default for streets: 1.4 for each node]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    arcs: Option<usize>,
    /// NOSDEM, the number of nodes with a demand, of 1 each
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    demands: usize,
    /// The start of the random numbers; the thesis's networks have 0
    #[arg(long, value_name = "S", default_value = "0", allow_negative_numbers = true)]
    seed: u32,
    /// The file to write; a name in .csv or .json keeps the coordinates
    #[arg(long, short, alias = "out", value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The format to write [default: from the file's name, else problem]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<NetworkFormat>,
    /// With -o, print what was generated as one JSON object; without it, print the network as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parameters: ParameterArgs,
    #[command(flatten)]
    legacy: LegacyArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Arcs between random points, exactly as in section 4.3 of the thesis
    #[value(alias = "random")]
    Thesis,
    /// A town: a bent grid of streets in metres, with gaps, and demand that gathers in districts
    #[value(alias = "street")]
    Streets,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    file: String,
    nodes: usize,
    arcs: usize,
    demands: usize,
    seed: u32,
    total_length: i64,
    #[serde(flatten)]
    parameters: Record<'a>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (kind, arcs) = match (args.kind, args.arcs) {
        (Kind::Thesis, None) => return Err(Error::invalid("--arcs", "the thesis's kind of network needs it")),
        (Kind::Thesis, Some(arcs)) => (NetworkKind::Thesis, arcs),
        (Kind::Streets, arcs) => (NetworkKind::Streets, arcs.unwrap_or_else(|| usual_streets(args.nodes))),
    };
    let prints_network = files::is_standard_stream(&args.output);
    let as_json = (args.json && prints_network).then_some(NetworkFormat::Json);
    let format = as_json.or(args.to).or(NetworkFormat::from_extension(&args.output)).unwrap_or(NetworkFormat::Problem);
    let options = args.legacy.file_options(false, false)?;
    let outputs = options.protecting([]);
    outputs.admit(&args.output)?;

    let mut problem =
        crate::generate(&GenerateOptions { kind, nodes: args.nodes, arcs, demands: args.demands, seed: args.seed })?;
    print::notes(args.parameters.given()?.apply(&mut problem)?);
    if format == NetworkFormat::Problem {
        // The thesis's networks never kept their coordinates, so only a town's are worth a remark.
        problem.geometry = Geometry::default();
        let lost = "a PROBLEM file has no place for the coordinates: a name in .csv or .json keeps them";
        print::notes((kind == NetworkKind::Streets).then_some(lost));
    }
    print::notes(outputs.write(|outputs| stage_problem(outputs, &args.output, &problem, format, &options.writing))?);
    if args.json && !prints_network {
        print::json(&Report {
            file: args.output.display().to_string(),
            nodes: args.nodes,
            arcs,
            demands: args.demands,
            seed: args.seed,
            total_length: problem.arcs.iter().map(|arc| arc.length.0).sum(),
            parameters: Record::parameters(&problem),
        })?;
    }
    Ok(Outcome::Done)
}

/// A spanning tree, and two more streets for every five nodes away from the town's edge.
fn usual_streets(nodes: usize) -> usize {
    nodes.saturating_sub(1).saturating_add(nodes.saturating_sub(2 * nodes.isqrt()) / 5 * 2)
}
