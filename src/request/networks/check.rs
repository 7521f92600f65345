//! Is this design valid, and what does it cost?

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::recall::as_it_was_read;
use crate::Result;
use crate::exchange::design::reprice;
use crate::exchange::{DesignReadOptions, GivenParameters, Network, SavedDesign, check_design, read_design};
use crate::message::{Message, Notes, Setting};
use crate::report::summary::CheckSummary;
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::Source;
use crate::request::settings::{Fields, Origin, Visitor};
#[cfg(feature = "python")]
use {super::solved::Solved, crate::exchange::design::check_document, crate::request::parts::Loaded};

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
    /// A PRSOLUT, JSON, CSV, GeoJSON or GeoPackage file, or a folder that holds one.
    pub solution: Option<PathBuf>,
    /// Whether other prices than the design's own are meant. Its old cost is then no fault, and is shown beside the new.
    pub reprice: bool,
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
        let Self { parameters, source, solution, reprice, origin: _ } = self;
        parameters.visit(each);
        source.visit(each);
        each(Setting::SOLUTION, solution);
        each(Setting::REPRICE, reprice);
    }
}

impl Job for CheckRequest {
    type Answer = Judged;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Judged> {
        let designs = self.solution().map(|_| self.solution.as_slice())?;
        let attempt = |source: &Source, notes: &Notes| {
            let loaded = source.read_beside(designs, notes)?;
            let options = DesignReadOptions { parameters: self.parameters.clone(), legacy: loaded.reading };
            self.of_file(&loaded.network, &options).map(|design| Judged::new(design, notes))
        };
        as_it_was_read(&self.source, designs, &context.notes, attempt, Judged::is_valid)
    }
}

impl CheckRequest {
    fn solution(&self) -> Result<&Path> {
        required(self.solution.as_deref(), Setting::SOLUTION)
    }

    fn of_file(&self, network: &Network, options: &DesignReadOptions) -> Result<SavedDesign> {
        let (path, read) =
            (self.solution()?, |options: &DesignReadOptions| read_design(self.solution()?, network, options));
        if self.reprice { reprice(read, network, options) } else { check_design(path, network, options) }
    }

    /// For a network that has been read: the text of a design by its own parameters, or else the request's.
    #[cfg(feature = "python")]
    pub(crate) fn judge(&self, network: &Network, made: Option<&str>, notes: &Notes) -> Result<Judged> {
        let legacy = self.source.legacy.read_options(notes)?.shared();
        let options = DesignReadOptions { parameters: self.parameters.clone(), legacy };
        let design = match made {
            Some(made) if self.reprice => reprice(|options| check_document(made, network, options), network, &options),
            Some(made) => check_document(made, network, &options),
            None => self.of_file(network, &options),
        };
        Ok(Judged::new(design?, notes))
    }

    /// The request's design by its own parameters, with its network, unless that is `read` already.
    #[cfg(feature = "python")]
    pub(crate) fn open(&self, read: Option<Loaded>, notes: &Notes) -> Result<Solved> {
        let open = |loaded: Loaded, notes: &Notes| {
            let options = DesignReadOptions { parameters: self.parameters.clone(), legacy: loaded.reading.clone() };
            let mut saved = read_design(self.solution()?, &loaded.network, &options)?;
            notes.extend(saved.take_notes());
            Solved::of_saved(loaded, saved)
        };
        let designs = self.solution.as_slice();
        let attempt = |source: &Source, notes: &Notes| open(source.read_beside(designs, notes)?, notes);
        read.map_or_else(
            || as_it_was_read(&self.source, designs, notes, attempt, |_| true),
            |loaded| open(loaded, notes),
        )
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
