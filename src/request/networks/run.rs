//! The whole 1991 method.

use std::path::PathBuf;

use super::solved::{Destination, Found, Solved};
use crate::exchange::GivenParameters;
use crate::message::Setting;
use crate::model::{Problem, admit_dense_size};
use crate::report::folder;
use crate::request::job::{Context, Job, excludes, needs, request};
use crate::request::parts::{Loaded, SearchSettings, Source, SubgradientSettings};
use crate::request::settings::{Fields, Origin, Visitor};
use crate::{Result, Run, RunOptions};

/// Designs a network by the 1991 method: `opnet run`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunRequest {
    /// A folder for the eight files.
    pub out: Option<PathBuf>,
    /// Writes every TIME as 0, so that equal runs give equal bytes.
    pub zero_time: bool,
    /// Places the concentrators with [`locate`](crate::locate()), and not by the 1991 heuristics.
    pub exact_location: bool,
    /// The SVG or HTML files to draw the design in.
    pub plot: Vec<PathBuf>,
    /// These set or override the network's own.
    pub parameters: GivenParameters,
    /// The network.
    pub source: Source,
    /// For the 1991 heuristics.
    pub subgradient: SubgradientSettings,
    /// For `exact_location`.
    pub search: SearchSettings,
    origin: Origin,
}

request!(RunRequest => Solved);

impl Fields for RunRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { out, zero_time, exact_location, plot, parameters, source, subgradient, search, origin: _ } = self;
        each(Setting::OUT, out);
        each(Setting::ZERO_TIME, zero_time);
        each(Setting::EXACT_LOCATION, exact_location);
        each(Setting::PLOT, plot);
        parameters.visit(each);
        source.visit(each);
        subgradient.visit(each);
        search.visit(each);
    }
}

impl Job for RunRequest {
    type Answer = Solved;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        let exact = (Setting::EXACT_LOCATION, self.exact_location);
        let SearchSettings { time_limit, gap, threads } = self.search;
        needs((Setting::TIME_LIMIT, time_limit.is_some()), exact)?;
        needs((Setting::GAP, gap.is_some()), exact)?;
        needs((Setting::THREADS, threads.is_some()), exact)?;
        excludes(exact, (Setting::STEP_RULE, self.subgradient.step_rule.is_some()))?;
        excludes(exact, (Setting::MAX_IT, self.subgradient.max_it.is_some()))
    }

    fn perform(&self, context: &Context) -> Result<Solved> {
        let solved = self.solve(self.source.read(&context.notes)?, context)?;
        solved.write(&self.destination(), &context.notes).map(|()| solved)
    }
}

impl RunRequest {
    pub(crate) fn destination(&self) -> Destination {
        Destination {
            folder: self.out.clone(),
            pictures: self.plot.clone(),
            zero_time: self.zero_time,
            ..Destination::default()
        }
    }

    /// All but the writing, for a network that has been read.
    pub(crate) fn solve(&self, mut loaded: Loaded, context: &Context) -> Result<Solved> {
        loaded.network.inputs.extend(self.origin.file.iter().flat_map(std::path::absolute));
        let files = self.out.iter().flat_map(|out| folder::files_of_run(out, &loaded.network));
        self.destination().admit(&loaded, files.map(|kind| kind.name()))?;
        // Before an automatic centre spends time on a network that is too large.
        admit_dense_size(loaded.network.problem.node_count()).map_err(|error| self.source.blame(error))?;
        loaded.pose(&self.parameters, &context.notes)?;
        let run = self.run_method(&loaded.network.problem, context).map_err(|error| self.source.blame(error))?;
        Ok(Solved::new(loaded, Found::Run(run.into())))
    }

    fn run_method(&self, problem: &Problem, context: &Context) -> Result<Run> {
        let options = self.subgradient.options();
        if !self.exact_location {
            return crate::run(problem, &options);
        }
        self.search.search(context, problem.scale, |limits| {
            limits.run(|_| crate::run(problem, &RunOptions { exact_location: Some(limits.clone()), ..options }))
        })
    }
}
