//! Where a network is, and how it is read.

use std::path::{Path, PathBuf};

use super::legacy::{LegacySettings, file_options};
use crate::exchange::{
    DecimalMark, GivenParameters, MapOptions, Network, NetworkFormat, ReadOptions, Sites, read_problem,
};
use crate::files::{self, Outputs};
use crate::message::{Note, Notes, Setting};
use crate::model::Problem;
use crate::report::folder;
use crate::request::job::required;
use crate::request::settings::{Fields, Guarded, Visitor};
use crate::thesis::rdwr::{self, FileOptions};
use crate::{Error, Result};

/// Where a network is, and how to read it. Whatever is not given is recognised from its content.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Source {
    /// A map, a table, or a PROBLEM, STP or JSON file. `FILE:LAYER` is one layer or sheet, and `-` standard input.
    pub input: Option<PathBuf>,
    /// The node table of a CSV network, or the points of a map in any format.
    pub nodes_files: Vec<PathBuf>,
    /// Which column holds what, as a role such as `demand` and the column's name. An empty name says that none does.
    pub columns: Vec<(String, String)>,
    /// Which nodes may hold a concentrator.
    pub sites: Option<Sites>,
    /// The concentrators are exactly those of this design, or the points of this layer.
    pub sites_from: Option<PathBuf>,
    /// The designs of earlier phases.
    pub built: Vec<PathBuf>,
    /// The input's format. Its key is `from`.
    pub format: Option<NetworkFormat>,
    /// How to read a CSV number such as 1.234.
    pub decimal_mark: Option<DecimalMark>,
    /// Rounds the lengths to this many decimals.
    pub round_lengths: Option<u32>,
    /// How a map becomes a network.
    pub map: MapOptions,
    /// Joins the points of a map to its largest connected piece only.
    pub skip_islands: bool,
    /// The layout and medium of a PROBLEM file.
    pub legacy: LegacySettings,
}

impl Fields for Source {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            input,
            nodes_files,
            columns,
            sites,
            sites_from,
            built,
            format,
            decimal_mark,
            round_lengths,
            map,
            skip_islands,
            legacy,
        } = self;
        each(Setting::INPUT, input);
        each(Setting::NODES_FILE, nodes_files);
        let refusal = "expected ROLE=NAME, such as demand=flats";
        each(Setting::COLUMN, &mut Guarded::new(columns, |text| text.as_encoded_bytes().contains(&b'='), refusal));
        each(Setting::SITES, sites);
        each(Setting::SITES_FROM, sites_from);
        each(Setting::BUILT, built);
        each(Setting::FROM, format);
        each(Setting::DECIMAL_MARK, decimal_mark);
        each(Setting::ROUND_LENGTHS, &mut Guarded::within::<0, 18>(round_lengths, "expected from 0 to 18 decimals"));
        let MapOptions { crs, filters, join_within, max_drop, snap, leads, trench_by } = map;
        each(Setting::WHERE, filters);
        each(Setting::JOIN_WITHIN, join_within);
        each(Setting::MAX_DROP, max_drop);
        each(Setting::SNAP, snap);
        each(Setting::LEADS, leads);
        each(Setting::TRENCH_BY, trench_by);
        each(Setting::SKIP_ISLANDS, skip_islands);
        each(Setting::CRS, crs);
        legacy.visit(each);
    }
}

impl Source {
    pub(crate) fn path(&self) -> Result<&Path> {
        required(self.input.as_deref(), Setting::INPUT)
    }

    pub(crate) fn options(&self, notes: &Notes) -> Result<ReadOptions> {
        Ok(ReadOptions {
            format: self.format,
            nodes_file: self.nodes_files.first().cloned(),
            more_nodes_files: self.nodes_files.iter().skip(1).cloned().collect(),
            columns: self.columns.clone(),
            sites: self.sites.unwrap_or_default(),
            sites_from: self.sites_from.clone(),
            built: self.built.clone(),
            map: self.map.clone(),
            decimal_mark: self.decimal_mark,
            round_lengths: self.round_lengths,
            skip_islands: self.skip_islands,
            legacy: self.legacy.read_options(notes)?,
            is_exact: false,
        })
    }

    /// Names the input in a fault that has none.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match &self.input {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    pub(crate) fn read(&self, notes: &Notes) -> Result<Loaded> {
        self.read_beside(&[], notes)
    }

    /// For a job that reads these `others` by the same legacy settings.
    pub(crate) fn read_beside(&self, others: &[PathBuf], notes: &Notes) -> Result<Loaded> {
        let (path, mut options) = (self.path()?, self.options(notes)?);
        if !others.is_empty() {
            files::read_standard_input_once(self.input.iter().chain(&self.nodes_files).chain(others))?;
            options.legacy.is_shared = true;
        }
        let network = read_problem(path, &options)?;
        Ok(Loaded { source: self.clone(), ..Loaded::new(network, options, notes) })
    }
}

/// A network that has been read, with what its results need to know of that.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Loaded {
    pub(crate) network: Network,
    /// Empty for a network that came from no file.
    pub(crate) source: Source,
    /// Results are written in the layout that it was read by.
    pub(crate) reading: rdwr::ReadOptions,
}

impl Loaded {
    /// Passes the network's notes on.
    pub(crate) fn new(mut network: Network, options: ReadOptions, notes: &Notes) -> Self {
        notes.extend(network.take_notes());
        Self { network, source: Source::default(), reading: options.legacy }
    }

    /// Sets the parameters that it is to be solved for.
    pub(crate) fn pose(&mut self, parameters: &GivenParameters, notes: &Notes) -> Result<()> {
        self.network.set_parameters(parameters).map(|()| announce(&mut self.network, notes))
    }

    pub(crate) fn file_options(&self, may_widen: bool, notes: &Notes) -> FileOptions {
        // A pickled network has lost the program that read it.
        let may_widen = may_widen || self.source.legacy.reads.is_some();
        file_options(rdwr::ReadOptions { notes: Some(notes.clone()), ..self.reading.clone() }, may_widen)
    }

    /// Outputs that will replace none of its files.
    pub(crate) fn outputs(&self) -> Outputs {
        folder::protecting(&self.network, &file_options(self.reading.clone(), false))
    }
}

/// Says what was chosen or assumed for a network that is about to be solved.
pub(crate) fn announce(network: &mut Network, notes: &Notes) {
    notes.extend(network.take_notes());
    notes.extend(network.note_on_assumptions());
    notes.extend(network.note_on_idle_centre_costs());
    warn_of_no_demand(&network.problem, notes);
}

/// A network with no demand is solved all the same, but has usually been misread.
pub(crate) fn warn_of_no_demand(problem: &Problem, notes: &Notes) {
    notes.extend((!problem.has_demand()).then(|| Note::warning("no node has demand, so there is nothing to serve")));
}
