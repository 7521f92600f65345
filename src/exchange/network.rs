//! A network as a file gave it, and the options for reading one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{DecimalMark, NetworkFormat};
use crate::files;
use crate::model::{Node, Parameter, Problem};
use crate::thesis::rdwr;

/// How to read a network. The default works everything out from the content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be recognised.
    pub format: Option<NetworkFormat>,
    /// The node table of a CSV network, or more points for a GeoJSON one, as GeoJSON or as a table with `lon`
    /// and `lat`. For `NAME.csv` the default is `NAME.nodes.csv`, if that exists.
    pub nodes_file: Option<PathBuf>,
    /// How to read a CSV number such as 1.234.
    pub decimal_mark: Option<DecimalMark>,
    /// Rounds the lengths of any but a JSON network to this many decimals.
    pub round_lengths: Option<u32>,
    /// Snaps the points of a GeoJSON network to its largest connected piece only.
    pub skip_islands: bool,
    /// The layout and medium of a PROBLEM file.
    pub legacy: rdwr::ReadOptions,
}

impl ReadOptions {
    /// Every file that reading the network at `path` may open, and that no output may replace.
    pub(crate) fn inputs(&self, path: &Path) -> Vec<PathBuf> {
        let may_be_table = NetworkFormat::from_extension(path) != Some(NetworkFormat::Problem);
        let nodes = self.nodes_file.clone().or_else(|| may_be_table.then(|| node_table_beside(path)));
        [path.to_owned()].into_iter().chain(nodes).chain(self.legacy.files().map(Path::to_owned)).collect()
    }

    /// Whether any option is set that only a network takes.
    pub(super) fn are_for_a_network(&self) -> bool {
        self.nodes_file.is_some() || self.decimal_mark.is_some() || self.round_lengths.is_some() || self.skip_islands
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
    /// The parameters that the file did not give.
    pub(crate) assumed: Vec<Parameter>,
    pub(crate) centre_assumed: bool,
    /// Whether any parameter has been set since.
    pub(crate) is_altered: bool,
    /// The file that it came from, and then any others that were read with it.
    pub(crate) inputs: Vec<PathBuf>,
    /// Further names of nodes, where several points of a map fell on one.
    pub(crate) aliases: BTreeMap<String, Node>,
}

impl Network {
    pub(crate) fn new(problem: Problem, format: NetworkFormat) -> Self {
        Self {
            problem,
            format,
            notes: Vec::new(),
            assumed: Vec::new(),
            centre_assumed: false,
            is_altered: false,
            inputs: Vec::new(),
            aliases: BTreeMap::new(),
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
