//! The arguments of every command that reads a network.

use std::path::PathBuf;

use super::{LegacyArgs, ParameterArgs};
use crate::cli::print;
use crate::exchange::{DecimalMark, Network, NetworkFormat, ReadOptions, read_problem};
use crate::{Result, files};

/// A network with its parameters.
#[derive(clap::Args, Clone, Debug)]
pub(in crate::cli) struct ProblemArgs {
    #[command(flatten)]
    pub(in crate::cli) parameters: ParameterArgs,
    #[command(flatten)]
    pub(in crate::cli) source: SourceArgs,
}

impl ProblemArgs {
    /// Sets the parameters of the network that was read, to solve it.
    pub(in crate::cli) fn pose(&self, mut network: Network) -> Result<Network> {
        network.set_parameters(&self.parameters.given()?)?;
        announce(&mut network);
        Ok(network)
    }
}

/// Where a network is, and how to read it.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Input")]
pub(in crate::cli) struct SourceArgs {
    /// The network: a PROBLEM, CSV, GeoJSON, STP or JSON file, or - for standard input
    #[arg(help_heading = None)]
    pub(in crate::cli) input: PathBuf,
    /// The node table of a CSV network (id,demand[,x,y]), or the points of a GeoJSON one (GeoJSON, or CSV with lon,lat)
    #[arg(long, value_name = "FILE")]
    nodes_file: Option<PathBuf>,
    /// The input's format [default: recognised from its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<NetworkFormat>,
    /// How to read a CSV number such as 1.234, where the file does not settle it
    #[arg(long, value_name = "MARK", ignore_case = true)]
    decimal_mark: Option<DecimalMark>,
    /// Round the lengths to this many decimals [default: keep them all]
    #[arg(long, value_name = "PLACES", value_parser = clap::value_parser!(u32).range(0..=18))]
    round_lengths: Option<u32>,
    /// Snap the points of a GeoJSON network to its largest connected piece only
    #[arg(long)]
    skip_islands: bool,
    #[command(flatten)]
    pub(in crate::cli) legacy: LegacyArgs,
}

impl SourceArgs {
    pub(in crate::cli) fn options(&self) -> Result<ReadOptions> {
        Ok(ReadOptions {
            format: self.from,
            nodes_file: self.nodes_file.clone(),
            decimal_mark: self.decimal_mark,
            round_lengths: self.round_lengths,
            skip_islands: self.skip_islands,
            legacy: self.legacy.read_options()?,
        })
    }

    /// The network with its own parameters. Its notes are printed.
    pub(in crate::cli) fn read(&self) -> Result<Network> {
        let mut network = read_problem(&self.input, &self.options()?)?;
        print::notes(network.notes.drain(..));
        Ok(network)
    }

    /// Refuses `-` for more than one of the network's files and these others.
    pub(in crate::cli) fn read_standard_input_once(&self, others: &[PathBuf]) -> Result<()> {
        files::read_standard_input_once([&self.input].into_iter().chain(&self.nodes_file).chain(others))
    }
}

/// Tells the user what was chosen or assumed for a network that is about to be solved.
pub(in crate::cli) fn announce(network: &mut Network) {
    print::notes(network.notes.drain(..));
    print::notes(network.assumptions());
    print::warn_of_no_demand(&network.problem);
}
