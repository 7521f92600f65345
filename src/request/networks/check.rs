//! Is this design valid, and what does it cost?

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::recall::as_it_was_read;
use crate::Result;
use crate::exchange::{DesignReadOptions, GivenParameters, SavedDesign, check_design};
use crate::message::{Message, Notes, Setting};
use crate::report::summary::CheckSummary;
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::Source;
use crate::request::settings::{Fields, Origin, Visitor};

/// Verifies a saved design against its network, and computes its cost again: `opnet check`.
///
/// What `source` does not say of how to read the network is taken from the `settings.toml` beside the design.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckRequest {
    /// These override both the network's and the design's.
    pub parameters: GivenParameters,
    /// The network.
    pub source: Source,
    /// A PRSOLUT, JSON, CSV or GeoJSON file, or a folder that holds one.
    pub solution: Option<PathBuf>,
    origin: Origin,
}

request!(CheckRequest => Judged);

/// A design that has been checked, valid or not. It displays and serialises as `opnet check` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judged {
    /// The design, with its verdict.
    pub design: SavedDesign,
}

impl Fields for CheckRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { parameters, source, solution, origin: _ } = self;
        parameters.visit(each);
        source.visit(each);
        each(Setting::SOLUTION, solution);
    }
}

impl Job for CheckRequest {
    type Answer = Judged;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Judged> {
        let (solution, designs) = (self.solution()?, self.solution.as_slice());
        let attempt = |source: &Source, notes: &Notes| {
            let loaded = source.read_beside(designs, notes)?;
            let options = DesignReadOptions { parameters: self.parameters.clone(), legacy: loaded.reading };
            check_design(solution, &loaded.network, &options).map(|design| Judged::new(design, notes))
        };
        as_it_was_read(&self.source, designs, &context.notes, attempt, Judged::is_valid)
    }
}

impl CheckRequest {
    fn solution(&self) -> Result<&Path> {
        required(self.solution.as_deref(), Setting::SOLUTION)
    }

    /// For a network that has been read: the `made` design by its own parameters, or else the request's.
    #[cfg(feature = "python")]
    pub(crate) fn judge(
        &self,
        network: &crate::exchange::Network,
        made: Option<&super::solved::Solved>,
        notes: &Notes,
    ) -> Result<Judged> {
        let legacy = self.source.legacy.read_options(notes)?.shared();
        let options = DesignReadOptions { parameters: self.parameters.clone(), legacy };
        let design = match made {
            Some(solved) => {
                let document = crate::exchange::json::to_text(&solved.checked()?.document()?, false)?;
                crate::exchange::design::check_document(&document, network, &options)
            }
            None => check_design(self.solution()?, network, &options),
        };
        Ok(Judged::new(design?, notes))
    }
}

impl Judged {
    fn new(mut design: SavedDesign, notes: &Notes) -> Self {
        notes.extend(design.take_notes());
        Self { design }
    }

    /// Whether it has no fault.
    pub fn is_valid(&self) -> bool {
        self.design.verdict.is_valid()
    }

    pub(crate) fn message(&self) -> Message {
        CheckSummary::new(&self.design).message()
    }
}

impl fmt::Display for Judged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl Serialize for Judged {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        CheckSummary::new(&self.design).serialize(serializer)
    }
}
