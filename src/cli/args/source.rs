//! The arguments of every command that reads a network.

use std::path::PathBuf;

use super::maps::MapArgs;
use super::parameters::PlanningArgs;
use super::{LegacyArgs, ParameterArgs, RuleArgs};
use crate::cli::print;
use crate::exchange::{DecimalMark, GivenParameters, Network, NetworkFormat, ReadOptions, Sites, read_problem};
use crate::{Result, files};

/// A network with its parameters.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ProblemArgs {
    #[command(flatten)]
    parameters: ParameterArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    planning: PlanningArgs,
    #[command(flatten)]
    pub(crate) source: SourceArgs,
}

impl ProblemArgs {
    pub(crate) fn given(&self) -> Result<GivenParameters> {
        Ok(self.planning.added_to(self.rules.added_to(self.parameters.given()?)))
    }

    /// Sets the parameters of the network that was read, to solve it.
    pub(crate) fn pose(&self, mut network: Network) -> Result<Network> {
        network.set_parameters(&self.given()?)?;
        announce(&mut network);
        Ok(network)
    }
}

/// Where a network is, and how to read it.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Input")]
pub(crate) struct SourceArgs {
    /// The network: a map, a table or a PROBLEM, STP or JSON file; FILE:LAYER for one layer or sheet; - for standard input
    #[arg(help_heading = None)]
    pub(crate) input: PathBuf,
    /// The node table of a CSV network (id,demand[,x,y]), or a map's points in any format; may be repeated
    #[arg(long, value_name = "FILE")]
    nodes_file: Vec<PathBuf>,
    /// Which column or attribute is the demand, id, length, site, client, …; ROLE= says that none is; may be repeated
    #[arg(long, value_name = "ROLE=NAME", value_parser = parse_column)]
    column: Vec<(String, String)>,
    /// Which nodes may hold a concentrator [default: any]
    #[arg(long, value_name = "WHICH", ignore_case = true)]
    sites: Option<Sites>,
    /// The input's format [default: recognised from its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<NetworkFormat>,
    /// How to read a CSV number such as 1.234, where the file does not settle it
    #[arg(long, value_name = "MARK", ignore_case = true)]
    decimal_mark: Option<DecimalMark>,
    /// Round the lengths to this many decimals [default: keep all that fit]
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(0..=18))]
    round_lengths: Option<u32>,
    #[command(flatten)]
    map: MapArgs,
    #[command(flatten)]
    pub(crate) legacy: LegacyArgs,
}

impl SourceArgs {
    pub(crate) fn options(&self) -> Result<ReadOptions> {
        Ok(ReadOptions {
            format: self.from,
            nodes_file: self.nodes_file.first().cloned(),
            more_nodes_files: self.nodes_file.iter().skip(1).cloned().collect(),
            columns: self.column.clone(),
            sites: self.sites.unwrap_or_default(),
            map: self.map.options(),
            decimal_mark: self.decimal_mark,
            round_lengths: self.round_lengths,
            skip_islands: self.map.skip_islands,
            legacy: self.legacy.read_options()?,
            is_exact: false,
        })
    }

    /// The network with its own parameters. Its notes are printed.
    pub(crate) fn read(&self) -> Result<Network> {
        let mut network = read_problem(&self.input, &self.options()?)?;
        print::notes(network.notes.drain(..));
        Ok(network)
    }

    /// Refuses `-` for more than one of the network's files and these others.
    pub(crate) fn read_standard_input_once(&self, others: &[PathBuf]) -> Result<()> {
        files::read_standard_input_once([&self.input].into_iter().chain(&self.nodes_file).chain(others))
    }
}

fn parse_column(text: &str) -> std::result::Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(role, name)| (role.to_owned(), name.to_owned()))
        .ok_or("expected ROLE=NAME, such as demand=flats")
}

/// Tells the user what was chosen or assumed for a network that is about to be solved.
pub(crate) fn announce(network: &mut Network) {
    print::notes(network.notes.drain(..));
    print::notes(network.assumptions());
    print::warn_of_no_demand(&network.problem);
}
