//! How to read a network, and which options a format has no use for.

use std::path::{Path, PathBuf};

use crate::exchange::formats::NetworkFormat;
use crate::gis::layers::Reading;
use crate::gis::options::MapOptions;
use crate::message::Setting;
use crate::support::keyword::keywords;
use crate::table::csv::number::DecimalMark;
use crate::table::fields::Choice;
use crate::table::source;
use crate::thesis::rdwr;
use crate::{Error, Result, files};

/// How to read a network. The default works everything out from the content.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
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
    /// The concentrators are exactly those of this design, or the points of this layer. NMED rises to their number.
    pub sites_from: Option<PathBuf>,
    /// The designs of earlier phases. Their concentrators are required and free, and their streets have ducts.
    pub built: Vec<PathBuf>,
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
    pub(in crate::exchange) fn are_for_a_network(&self) -> bool {
        let are_for_a_table = self.decimal_mark.is_some() || self.round_lengths.is_some() || !self.columns.is_empty();
        are_for_a_table
            || self.nodes_files().next().is_some()
            || self.first_for_a_map().is_some()
            || self.sites != Sites::Any
            || self.sites_from.is_some()
            || !self.built.is_empty()
            || !self.map.trench_by.is_empty()
    }

    /// The start of reading a map, or any layer of points.
    pub(in crate::exchange) fn map_reading<'a>(&'a self, chosen: &'a [Choice]) -> Reading<'a> {
        Reading::new(&self.map, chosen, self.decimal_mark, self.nodes_files().next().is_some())
    }

    /// Refuses the options of a map, for a network that is none.
    pub(in crate::exchange) fn refuse_those_of_maps(&self) -> Result<()> {
        let cause = "it is for a map, whose points are snapped to its streets";
        self.first_for_a_map().map_or(Ok(()), |setting| Err(Error::invalid(setting, cause)))
    }

    /// The same for a graph with no points, which still has a coordinate system and filters.
    #[cfg(feature = "maps")]
    pub(super) fn refuse_those_of_points(&self) -> Result<()> {
        let rest = MapOptions { crs: None, filters: Vec::new(), ..self.map.clone() };
        Self { map: rest, ..self.clone() }.refuse_those_of_maps()
    }

    /// The first setting that is given and that only a map takes.
    fn first_for_a_map(&self) -> Option<Setting> {
        let MapOptions { crs, filters, join_within, max_drop, snap, leads, trench_by: _ } = &self.map;
        let settings = [
            (Setting::SKIP_ISLANDS, self.skip_islands),
            (Setting::WHERE, !filters.is_empty()),
            (Setting::JOIN_WITHIN, join_within.is_some()),
            (Setting::MAX_DROP, max_drop.is_some()),
            (Setting::SNAP, snap.is_some()),
            (Setting::LEADS, *leads),
            (Setting::CRS, crs.is_some()),
        ];
        settings.into_iter().find_map(|(setting, is_given)| is_given.then_some(setting))
    }
}

/// Where the node table of the arc list at `path` is, unless the user says otherwise.
pub(in crate::exchange) fn node_table_beside(path: &Path) -> PathBuf {
    let table = files::unpacked_name(path).with_extension("nodes.csv");
    let packed =
        path.extension().filter(|_| files::unpacked_name(path) != path).map(|end| table.with_added_extension(end));
    packed.filter(|packed| !table.exists() && packed.exists()).unwrap_or(table)
}

/// Which nodes may hold a concentrator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Sites {
    /// All that are not forbidden.
    #[default]
    Any,
    /// Those that are marked as sites, or have a site cost.
    Listed,
}

keywords!(Sites { Any => "any all", Listed => "listed" });
