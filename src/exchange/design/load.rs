//! Saved designs, read back beside their network and checked.

use std::path::Path;

use super::earlier::in_either_reading;
use super::judge::Judge;
use super::saved::{DesignReadOptions, SavedDesign};
use super::{DESIGN_JSON, sources};
use crate::exchange::network::parsed::Network;
use crate::thesis::rdwr::{self, FileKind};
use crate::{Result, files};

/// Reads a design to draw or convert it: a JSON, CSV, GeoJSON, GeoPackage or PRSOLUT file, or a folder that holds one.
///
/// It is priced with the parameters that it was made with, and with the network's only where those are not known. They
/// are in a JSON design itself, and for the other forms in the `design.json` or the PROBLEM beside them.
///
/// ```
/// use opnet::exchange::{read_design, read_problem};
///
/// let network = read_problem("legacy-data/networks/network-6.problem".as_ref(), &Default::default())?;
/// let saved = read_design("golden/table-4.10/test-5".as_ref(), &network, &Default::default())?;
/// assert_eq!(saved.problem().parameters.max_concentrators, 6);
/// assert_eq!(saved.checked()?.costs().total.0, 4726);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn read_design(path: &Path, network: &Network, options: &DesignReadOptions) -> Result<SavedDesign> {
    let json = path.join(DESIGN_JSON);
    let file = &match path.is_dir() {
        false => path.to_owned(),
        true if json.exists() => json,
        true => rdwr::Folder::open(path)?.find(FileKind::Prsolut)?.unwrap_or(json),
    };
    let bytes = files::read(file)?;
    let judge = |network: &Network| {
        Judge { network, options, settled: options.parameters.clone() }.read(file, &bytes).map(|read| read.0)
    };
    let mut saved = in_either_reading(network, judge)?;
    if let (Some(stated), Some(real)) = (saved.stated_cost, saved.cost())
        && stated != real
    {
        saved.add_notes([format!("{} states a cost of {stated}; here it costs {real}", file.display())]);
    }
    Ok(saved.with_note_on_bound())
}

/// Reads a design to judge it, as `opnet check` does. A design that is not valid is no error: see its `verdict`.
///
/// Here the network's parameters come first, and the design's own fill in only those that it lacks. Of a folder with
/// both PRSOLUT and `design.json`, both are checked.
///
/// ```
/// use opnet::exchange::{check_design, read_problem};
///
/// let network = read_problem("golden/table-4.9/test-4/PROBLEM".as_ref(), &Default::default())?;
/// let saved = check_design("golden/table-4.9/test-3".as_ref(), &network, &Default::default())?;
/// assert_eq!(saved.verdict.faults, ["there are 3 concentrators, but NMED is 2"]);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn check_design(path: &Path, network: &Network, options: &DesignReadOptions) -> Result<SavedDesign> {
    let bytes = (!path.is_dir()).then(|| files::read(path)).transpose()?;
    let judge = |network: &Network| {
        let judge = Judge { network, options, settled: options.parameters.or(&sources::of_network(network)) };
        bytes.as_ref().map_or_else(|| judge.check_folder(path), |bytes| judge.check_bytes(path, bytes))
    };
    in_either_reading(network, judge).map(SavedDesign::with_note_on_bound)
}

/// Judges the JSON or the CSV of a design by its own parameters, unless `options` give others.
#[cfg(feature = "python")]
pub(crate) fn check_document(text: &str, network: &Network, options: &DesignReadOptions) -> Result<SavedDesign> {
    let judge = Judge { network, options, settled: options.parameters.clone() };
    // A CSV file that is called design takes its parameters from the files beside it.
    let name = if text.starts_with('{') { "design" } else { "links.csv" };
    judge.read(Path::new(name), text.as_bytes()).map(|(saved, _)| saved.with_note_on_bound())
}
