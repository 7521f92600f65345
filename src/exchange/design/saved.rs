//! Saved designs, read back beside their network and checked.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::earlier::in_either_reading;
use super::judge::Judge;
use super::{DESIGN_JSON, sources};
use crate::check::{Bound, CheckedDesign, Claim, Verdict};
use crate::exchange::{GivenParameters, Network};
use crate::message::{Note, Originals};
use crate::model::{Decimal, Design, Fingerprint, Method, Problem};
use crate::thesis::rdwr::{self, FileKind};
use crate::{InputError, Result, files};

/// How to read a saved design.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DesignReadOptions {
    /// Parameters that override both the network's and the design's.
    pub parameters: GivenParameters,
    /// The layout and medium of a PRSOLUT.
    pub legacy: rdwr::ReadOptions,
}

/// A design from a file, and what the checker made of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedDesign {
    /// The file, also where a folder was named.
    pub file: PathBuf,
    /// What is wrong with the design or with what the file says of it, and what it really costs.
    pub verdict: Verdict,
    /// Which parameters were taken from where, and why a bound is unverified.
    pub notes: Vec<String>,
    pub(crate) originals: Originals,
    pub(super) problem: Problem,
    /// A valid design, although the file may state another cost for it; or else the first fault.
    pub(super) design: std::result::Result<Design, String>,
    pub(super) method: Option<Method>,
    pub(super) stated_cost: Option<Decimal>,
    pub(super) claim: Option<Claim>,
    /// That of `problem`, once it has been needed.
    pub(super) fingerprint: OnceLock<Fingerprint>,
}

/// Reads a design to draw or convert it: a JSON, CSV, GeoJSON or PRSOLUT file, or a folder that holds one.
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
        saved.notes.push(format!("{} states a cost of {stated}; here it costs {real}", file.display()));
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

/// Judges the JSON of a design by its own parameters, unless `options` give others.
#[cfg(feature = "python")]
pub(crate) fn check_document(json: &str, network: &Network, options: &DesignReadOptions) -> Result<SavedDesign> {
    let judge = Judge { network, options, settled: options.parameters.clone() };
    judge.read(Path::new("design"), json.as_bytes()).map(|(saved, _)| saved.with_note_on_bound())
}

impl SavedDesign {
    /// Adds to `notes`, and keeps the settings that these speak of.
    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.originals.extend(&mut self.notes, notes);
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        self.originals.take(&mut self.notes)
    }

    /// The network, with the parameters that the design was judged by.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The design, ready to be drawn or written, or else its first fault. A wrong stated cost is no obstacle.
    pub fn checked(&self) -> Result<CheckedDesign<'_>> {
        let misfit = |fault: &str| InputError::new(&self.file, format!("not a valid design for this network: {fault}"));
        let design = self.design.as_ref().map_err(|fault| misfit(fault))?;
        let checked = CheckedDesign::new(&self.problem, design).map_err(|error| error.in_file(&self.file))?;
        Ok(checked.with_fingerprint(self.fingerprint.get()).made_by(self.method).claiming(self.claim.as_ref()))
    }

    /// The bound that the file states: proved only if its fingerprint is that of [`SavedDesign::problem`].
    pub fn bound(&self) -> Bound {
        let cost = self.verdict.cost.filter(|_| self.design.is_ok()).map(|costs| costs.total);
        Bound::of(self.claim.as_ref(), &self.problem, cost, &self.fingerprint)
    }

    fn cost(&self) -> Option<Decimal> {
        self.verdict.cost.map(|costs| self.problem.scale.show_cost(costs.total))
    }

    fn with_note_on_bound(mut self) -> Self {
        if let (Some(claim), true) = (&self.claim, self.design.is_ok())
            && let Bound::Unverified(bound) = self.bound()
        {
            let reason = match claim.proved_for {
                Some(_) => "the network or its parameters have changed since it was proved",
                None => "the file does not say which problem it was proved for",
            };
            let file = self.file.display();
            self.notes.push(format!(
                "the lower bound in {file}, {bound}, is unverified: {reason}; `opnet design` proves one afresh"
            ));
        }
        self
    }
}
