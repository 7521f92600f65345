//! A network as a file gave it, and the options for reading one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::rounding::Noise;
use super::{DecimalMark, GivenParameters, MapOptions, NetworkFormat, Sites, source};
use crate::files;
use crate::message::{Note, Originals};
use crate::model::{Node, Parameter, Problem};
use crate::thesis::rdwr;

/// How to read a network. The default works everything out from the content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be recognised.
    pub format: Option<NetworkFormat>,
    /// The node table of a CSV network, or the points of a map in any format. For `NAME.csv` the default is
    /// `NAME.nodes.csv`, if that exists. `FILE:LAYER` is one layer or sheet, here as for the network itself.
    pub nodes_file: Option<PathBuf>,
    /// Further files of points.
    pub more_nodes_files: Vec<PathBuf>,
    /// Which column holds what, as a role such as `demand` and the column's name. An empty name says that none does.
    pub columns: Vec<(String, String)>,
    /// Which nodes may hold a concentrator.
    pub sites: Sites,
    /// How a map becomes a network.
    pub map: MapOptions,
    /// How to read a CSV number such as 1.234.
    pub decimal_mark: Option<DecimalMark>,
    /// Rounds the lengths of any but a JSON network to this many decimals.
    pub round_lengths: Option<u32>,
    /// Snaps the points of a map to its largest connected piece only.
    pub skip_islands: bool,
    /// The layout and medium of a PROBLEM file.
    pub legacy: rdwr::ReadOptions,
    /// Refuses values with too many decimals instead of rounding them.
    pub(crate) is_exact: bool,
}

impl ReadOptions {
    /// Every file that reading the network at `path` may open, and that no output may replace.
    pub(crate) fn inputs(&self, path: &Path) -> Vec<PathBuf> {
        let may_be_table = NetworkFormat::from_extension(path) != Some(NetworkFormat::Problem);
        let beside = (may_be_table && self.nodes_file.is_none()).then(|| node_table_beside(path));
        let named = [path].into_iter().chain(self.nodes_files()).flat_map(source::files_of);
        named.chain(beside).chain(self.legacy.files().map(Path::to_owned)).collect()
    }

    pub(crate) fn nodes_files(&self) -> impl Iterator<Item = &Path> {
        self.nodes_file.iter().chain(&self.more_nodes_files).map(PathBuf::as_path)
    }

    /// Whether any option is set that only a network takes.
    pub(super) fn are_for_a_network(&self) -> bool {
        let are_for_a_table = self.decimal_mark.is_some() || self.round_lengths.is_some() || !self.columns.is_empty();
        are_for_a_table
            || self.nodes_files().next().is_some()
            || self.first_for_a_map().is_some()
            || self.sites != Sites::Any
    }

    /// The first flag that is given and that only a map takes.
    pub(super) fn first_for_a_map(&self) -> Option<&'static str> {
        let MapOptions { crs, filters, join_within, max_drop, snap } = &self.map;
        let flags = [
            ("--skip-islands", self.skip_islands),
            ("--where", !filters.is_empty()),
            ("--join-within", join_within.is_some()),
            ("--max-drop", max_drop.is_some()),
            ("--snap", snap.is_some()),
            ("--crs", crs.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

/// A problem, and what reading it involved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    /// The problem. Where the file gives no parameters, NMED is 0, LOCFIX is 1 and the other prices are 0.
    pub problem: Problem,
    /// The format that it was in.
    pub format: NetworkFormat,
    /// What was skipped, snapped or assumed, for the user to see.
    pub notes: Vec<String>,
    pub(crate) originals: Originals,
    /// The parameters that the file did not give.
    pub(crate) assumed: Vec<Parameter>,
    pub(crate) centre_assumed: bool,
    /// The parameters that have been set since.
    pub(crate) given: GivenParameters,
    /// The file that it came from, and then any others that were read with it.
    pub(crate) inputs: Vec<PathBuf>,
    /// Further names of nodes, where several points of a map fell on one.
    pub(crate) aliases: BTreeMap<String, Node>,
    /// The nodes that the file marks as sites.
    pub(super) listed_sites: Vec<Node>,
    pub(super) has_only_listed_sites: bool,
    pub(super) noise: Noise,
    /// The path and the options that it was read by.
    pub(super) origin: Option<Box<(PathBuf, ReadOptions)>>,
}

impl Network {
    /// Adds to `notes`, and keeps the settings that these speak of.
    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.originals.extend(&mut self.notes, notes);
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        self.originals.take(&mut self.notes)
    }

    pub(crate) fn new(problem: Problem, format: NetworkFormat) -> Self {
        Self {
            problem,
            format,
            notes: Vec::new(),
            originals: Originals::default(),
            assumed: Vec::new(),
            centre_assumed: false,
            given: GivenParameters::default(),
            inputs: Vec::new(),
            aliases: BTreeMap::new(),
            listed_sites: Vec::new(),
            has_only_listed_sites: false,
            noise: Noise::default(),
            origin: None,
        }
    }

    /// Whether it was read from the PROBLEM in `folder`.
    pub(crate) fn is_problem_of(&self, folder: &Path) -> bool {
        // A run copies `town.problem` to PROBLEM, but would make a twin of `problem.dat`.
        let is_deck =
            |path: &Path| self.format == NetworkFormat::Problem && NetworkFormat::from_extension(path).is_none();
        let is_named = |path: &&PathBuf| path.ends_with(rdwr::FileKind::Problem.name()) || is_deck(path);
        let problem = rdwr::Folder::open(folder).ok().and_then(|folder| folder.find(rdwr::FileKind::Problem).ok()?);
        let problem = problem.unwrap_or_else(|| folder.join(rdwr::FileKind::Problem.name()));
        self.inputs.first().filter(is_named).is_some_and(|path| files::same_file(path, &problem))
    }
}

/// Where the node table of the arc list at `path` is, unless the user says otherwise.
pub(super) fn node_table_beside(path: &Path) -> PathBuf {
    let table = files::unpacked_name(path).with_extension("nodes.csv");
    let packed =
        path.extension().filter(|_| files::unpacked_name(path) != path).map(|end| table.with_added_extension(end));
    packed.filter(|packed| !table.exists() && packed.exists()).unwrap_or(table)
}
