//! `opnet sweep`.

use std::path::{Path, PathBuf};

use super::Outcome;
use crate::cli::args::{RuleArgs, SearchArgs, SourceArgs, Values, announce, parse_values};
use crate::cli::{print, progress};
use crate::exchange::{Network, NetworkFormat};
use crate::files::{self, Outputs};
use crate::model::{Decimal, Method, Node, Overrides, Parameter};
use crate::report::{PictureFormat, sweep_chart, sweep_csv, sweep_json};
use crate::sweep::{SweepOptions, sweep};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  opnet sweep city.problem --nmed 1..30 --cstins 0,1000 -o table.csv --plot chart.svg
  opnet sweep city.problem --nmed 0..10 --method both --json
  opnet sweep streets.csv --nodes-file nodes.csv --locvar 0.5..2:0.25 --cent Exchange,Market

VALUES is a list of numbers and ranges: 0,1000 or 1..30 (both ends included) or 0..100:25 (with a step).
Every combination is solved. --time-limit and --gap hold for each run; --threads is how many run at once.";

/// Solve a network for many parameter values, in one table and a chart
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// How to solve each case
    #[arg(long, value_name = "METHOD", default_value = "design", value_delimiter = ',', ignore_case = true)]
    method: Vec<Methods>,
    /// Write the table to FILE.csv or FILE.json [default: standard output]
    #[arg(short, long, value_name = "FILE", alias = "output")]
    out: Option<PathBuf>,
    /// Print the table as one JSON object
    #[arg(long)]
    json: bool,
    /// Draw cost against the parameter with the most values, as SVG
    #[arg(long, value_name = "FILE", alias = "chart")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    swept: Swept,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Methods {
    /// The best design, as `opnet design`
    #[value(alias = "exact", alias = "optimal")]
    Design,
    /// The 1991 method, as `opnet run`
    #[value(alias = "thesis", alias = "1991")]
    Run,
    /// A row for each
    Both,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Parameters")]
struct Swept {
    /// The most concentrators allowed
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    nmed: Option<Values>,
    /// The central node: names, numbers, ranges of numbers, `auto`, or one position as LON,LAT
    #[arg(long, value_name = "NODES", allow_hyphen_values = true)]
    cent: Vec<String>,
    /// Local trees: the cost of a unit of length
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    locfix: Option<Values>,
    /// Local trees: the cost of a unit of flow over a unit of length
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    locvar: Option<Values>,
    /// Interconnection: the cost of a unit of length
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    intfix: Option<Values>,
    /// Interconnection: the cost of a unit of flow over a unit of length
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    intvar: Option<Values>,
    /// The cost of installing a concentrator
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    cstins: Option<Values>,
    /// The cost of a unit of trench, which the cables in a street share
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    trench: Option<Values>,
    /// The longest path along a local tree, with its drop
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    reach: Option<Values>,
    /// The most demand that a concentrator serves
    #[arg(long, value_name = "VALUES", allow_negative_numbers = true, value_parser = parse_values)]
    capacity: Option<Values>,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut network = args.source.read()?;
    let mut outputs = Outputs::protecting(&network.inputs);
    let (standard_output, table_path) = (Path::new("-"), args.out.as_deref().unwrap_or(Path::new("-")));
    outputs.admit(table_path)?;
    if let Some(path) = &args.plot {
        outputs.admit(path)?;
        let is_taken = path == table_path || (args.json && files::is_standard_stream(path));
        if is_taken || PictureFormat::from_path(path).ok() != Some(PictureFormat::Svg) {
            return Err(Error::invalid("--plot", "the chart needs a file of its own, whose name ends in .svg"));
        }
    }
    let mut options = args.pose(&mut network)?;
    options.limits = args.search.limits();
    let table = progress::with_line(|line| {
        sweep(&network.problem, &options.on_row(move |done, count| line.show(|| format!("{done} of {count} runs"))))
    })?;
    print::notes(table.notes());

    let also_printed = (args.json && table_path != standard_output).then_some(standard_output);
    for path in [table_path].into_iter().chain(also_printed) {
        let as_json =
            NetworkFormat::from_extension(path) == Some(NetworkFormat::Json) || (args.json && path == standard_output);
        outputs.add_bytes(path, if as_json { sweep_json(&table)? } else { sweep_csv(&table) }.as_bytes())?;
    }
    if let Some(path) = &args.plot {
        outputs.add_bytes(path, sweep_chart(&table).as_bytes())?;
    }
    outputs.commit().map(|()| Outcome::Done)
}

impl Args {
    /// The values to try, without the limits. What is swept no longer counts as assumed in `network`.
    pub(crate) fn pose(&self, network: &mut Network) -> Result<SweepOptions> {
        network.set_parameters(&self.rules.added_to(Default::default()))?;
        let Swept { nmed, cent, locfix, locvar, intfix, intvar, cstins, trench, reach, capacity } = &self.swept;
        let given = [nmed, locfix, locvar, intfix, intvar, cstins];
        network.assumed.retain(|&parameter| given[parameter as usize].is_none());
        network.centre_assumed &= cent.is_empty();

        let mut options = SweepOptions::default();
        let limits;
        [
            limits,
            options.local_fixed,
            options.local_variable,
            options.interconnect_fixed,
            options.interconnect_variable,
            options.site_cost,
        ] = given.map(|values| values.clone().map_or_else(Vec::new, |Values(values)| values));
        [options.trench_price, options.reach, options.capacity] =
            [trench, reach, capacity].map(|values| values.clone().map_or_else(Vec::new, |Values(values)| values));
        options.max_concentrators = limits.into_iter().map(limit).collect::<Result<_>>()?;
        for list in cent {
            options.centres.extend(listed_nodes(network, list)?);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        options.centres.retain(|&node| seen.insert(node));

        let wanted = |method| self.method.contains(&method) || self.method.contains(&Methods::Both);
        options.methods.extend(wanted(Methods::Run).then_some(Method::Thesis));
        options.methods.extend(wanted(Methods::Design).then_some(Method::Exact));
        announce(network);
        Ok(options)
    }
}

fn limit(value: Decimal) -> Result<usize> {
    let mut values = Overrides::default();
    Parameter::Nmed.set(value, &mut values).map_err(|cause| Error::invalid("--nmed", cause))?;
    Ok(values.max_concentrators.unwrap_or_default())
}

/// A name may hold commas and dots, so a text is split only if it names no node.
fn listed_nodes(network: &mut Network, list: &str) -> Result<Vec<Node>> {
    // Two numbers with decimals, of which neither names a node, are a position.
    let is_coordinate = |part: &str| part.trim().parse::<f64>().is_ok() && network.find(part.trim()).is_none();
    if list.contains('.') && list.split_once(',').is_some_and(|(x, y)| is_coordinate(x) && is_coordinate(y)) {
        return Ok(vec![network.find_centre(list)?]);
    }
    if let Some(node) = network.find(list) {
        return Ok(vec![node]);
    }
    if list.contains(',') {
        let lists = list.split(',').map(|item| listed_nodes(network, item.trim()));
        return Ok(lists.collect::<Result<Vec<_>>>()?.concat());
    }
    match parse_values(list) {
        Ok(Values(numbers)) => numbers.iter().map(|number| network.find_centre(&number.to_string())).collect(),
        Err(_) => Ok(vec![network.find_centre(list)?]),
    }
}
