//! The best design for a network.

use std::path::PathBuf;

use super::saved_settings::Repeatable;
use super::solved::{Destination, Found, Solved};
use crate::design::{DesignOptions, design};
use crate::exchange::GivenParameters;
use crate::exchange::design::read_start;
use crate::message::{Setting, message};
use crate::report::folder;
use crate::request::job::{Context, Job, request};
use crate::request::parts::{Loaded, SearchSettings, Source};
use crate::request::settings::{Fields, Origin, Visitor};
use crate::{Error, Result};

/// Finds the best two-level design, with a lower bound: `opnet design`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DesignRequest {
    /// A folder for the design's files, and for the `settings.toml` that repeats this request.
    pub out: Option<PathBuf>,
    /// The SVG or HTML files to draw it in.
    pub plot: Vec<PathBuf>,
    /// Whether the folder gets the design as KML too.
    pub kml: bool,
    /// A saved design to begin from, or a folder that holds one.
    pub start: Option<PathBuf>,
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
        let Self { out, plot, kml, start, search, parameters, source, origin: _ } = self;
        each(Setting::OUT, out);
        each(Setting::PLOT, plot);
        each(Setting::KML, kml);
        each(Setting::START, start);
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

    fn refuse_conflicts(&self) -> Result<()> {
        match self.kml && self.out.is_none() {
            true => {
                Err(Error::invalid(Setting::KML, message!["it goes into the folder that ", Setting::OUT, " names"]))
            }
            false => Ok(()),
        }
    }

    fn perform(&self, context: &Context) -> Result<Solved> {
        let solved = self.solve(self.source.read(&context.notes)?, None, context)?;
        solved.write(&self.destination(), &context.notes).map(|()| solved)
    }
}

impl DesignRequest {
    pub(crate) fn destination(&self) -> Destination {
        Destination { folder: self.out.clone(), pictures: self.plot.clone(), kml: self.kml, ..Destination::default() }
    }

    /// All but the writing, for a network that has been read. `start` is the text of a design that is in no file.
    pub(crate) fn solve(&self, mut loaded: Loaded, start: Option<String>, context: &Context) -> Result<Solved> {
        loaded.network.inputs.extend(self.origin.file.iter().flat_map(std::path::absolute));
        let saved = self.start.as_deref().filter(|_| start.is_none()).map(|path| loaded.network.read_earlier(path));
        let start = saved.transpose()?.or(start.map(|text| (Setting::START.key().into(), text.into())));
        self.destination().admit(&loaded, folder::FILES_OF_DESIGN)?;
        loaded.pose(&self.parameters, &context.notes)?;
        let (start, note) = start.map(|(file, bytes)| read_start(&file, &bytes, &loaded.network)).transpose()?.unzip();
        context.notes.extend(note);
        let problem = &loaded.network.problem;
        let best =
            self.search.search(context, problem.scale, |limits| design(problem, &DesignOptions { limits, start }));
        let best = best.map_err(|error| self.source.blame(error))?;
        let request = Repeatable::new(&loaded.source, &self.parameters, self.start.clone(), self.search);
        Ok(Solved::new(loaded, Found::Best(best.into(), request.into())))
    }
}
