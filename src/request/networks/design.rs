//! The best design for a network.

use std::path::PathBuf;

use super::saved_settings::Repeatable;
use super::solved::{Destination, Found, Solved};
use crate::Result;
use crate::design::{DesignOptions, design};
use crate::exchange::GivenParameters;
use crate::message::Setting;
use crate::report::folder;
use crate::request::job::{Context, Job, request};
use crate::request::parts::{Loaded, SearchSettings, Source};
use crate::request::settings::{Fields, Origin, Visitor};

/// Finds the best two-level design, with a lower bound: `opnet design`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DesignRequest {
    /// A folder for the design's files, and for the `settings.toml` that repeats this request.
    pub out: Option<PathBuf>,
    /// The SVG or HTML files to draw it in.
    pub plot: Vec<PathBuf>,
    /// When to stop.
    pub search: SearchSettings,
    /// These set or override the network's own.
    pub parameters: GivenParameters,
    /// The network.
    pub source: Source,
    origin: Origin,
}

request!(DesignRequest => Solved);

impl Fields for DesignRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { out, plot, search, parameters, source, origin: _ } = self;
        each(Setting::OUT, out);
        each(Setting::PLOT, plot);
        search.visit(each);
        parameters.visit(each);
        source.visit(each);
    }
}

impl Job for DesignRequest {
    type Answer = Solved;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Solved> {
        let solved = self.solve(self.source.read(&context.notes)?, context)?;
        solved.write(&self.destination(), &context.notes).map(|()| solved)
    }
}

impl DesignRequest {
    pub(crate) fn destination(&self) -> Destination {
        Destination { folder: self.out.clone(), pictures: self.plot.clone(), ..Destination::default() }
    }

    /// All but the writing, for a network that has been read.
    pub(crate) fn solve(&self, mut loaded: Loaded, context: &Context) -> Result<Solved> {
        loaded.network.inputs.extend(self.origin.file.iter().flat_map(std::path::absolute));
        self.destination().admit(&loaded, folder::FILES_OF_DESIGN)?;
        loaded.pose(&self.parameters, &context.notes)?;
        let problem = &loaded.network.problem;
        let best = self.search.search(context, problem.scale, |limits| design(problem, &DesignOptions { limits }));
        let best = best.map_err(|error| self.source.blame(error))?;
        let request = Repeatable::new(&loaded.source, &self.parameters, self.search);
        Ok(Solved::new(loaded, Found::Best(best.into(), request.into())))
    }
}
