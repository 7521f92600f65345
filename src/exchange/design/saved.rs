//! A design from a file, and what the checker made of it.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::check::{Bound, CheckedDesign, Claim, Verdict};
use crate::exchange::network::parameters::GivenParameters;
use crate::message::{Note, Originals};
use crate::model::{CostBreakdown, Decimal, Design, Fingerprint, Method, Problem, Scale};
use crate::thesis::rdwr;
use crate::{InputError, Result};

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
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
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
    /// Those of the faults that are in its drawing alone.
    pub(super) misplaced: Vec<String>,
    /// Where it has been given other prices.
    pub(crate) before: Option<Before>,
    /// That of `problem`, once it has been needed.
    #[cfg_attr(feature = "python", serde(skip))]
    pub(super) fingerprint: OnceLock<Fingerprint>,
}

/// What a design cost when it was made.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Before {
    pub(crate) total: Decimal,
    /// `None` if the network has changed, so that only the total that its file states is known.
    pub(crate) parts: Option<(CostBreakdown, Scale)>,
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

    /// Whether it is valid, whatever cost its file states.
    pub(crate) fn fits(&self) -> bool {
        self.design.is_ok()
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

    pub(super) fn cost(&self) -> Option<Decimal> {
        self.verdict.cost.map(|costs| self.problem.scale.show_cost(costs.total))
    }

    pub(super) fn with_note_on_bound(mut self) -> Self {
        if let (Some(claim), true) = (&self.claim, self.design.is_ok())
            && let Bound::Unverified(bound) = self.bound()
        {
            let reason = match claim.proved_for {
                Some(_) => "the network or its parameters have changed since it was proved",
                None => "the file does not say which problem it was proved for",
            };
            let file = self.file.display();
            self.add_notes([format!(
                "the lower bound in {file}, {bound}, is unverified: {reason}; `opnet design` proves one afresh"
            )]);
        }
        self
    }
}
