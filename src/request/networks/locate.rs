//! The location problem alone.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use crate::exchange::location::read_keeping_points;
use crate::exchange::{
    Distances, GivenParameters, MatrixLabels, NetworkFormat, SitingFormat, SitingInput, SitingOptions, adjust_siting,
};
use crate::message::{Notes, Setting, message};
use crate::model::{Decimal, NamedSitingProblem, Scale};
use crate::report::SitingSummary;
use crate::request::job::{Context, Job, excludes, request};
use crate::request::parts::{SearchSettings, Source, announce};
use crate::request::settings::{Count, Fields, Form, Guarded, Kind, Origin, Slot, Visitor};
use crate::support::keyword::Keyword;
use crate::thesis::lelrs::siting_problem;
use crate::{Error, InputError, Result, Siting, locate};

/// Solves a p-median or plant location problem, with a lower bound: `opnet locate`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LocateRequest {
    /// The input's format, if it is no network. This and the format in `source` share the key `from`.
    pub format: Option<SitingFormat>,
    /// The cost of opening any site, in place of the file's.
    pub fixed_cost: Option<Decimal>,
    /// A file with each site's cost.
    pub site_costs: Option<PathBuf>,
    /// A file with each client's weight.
    pub weights: Option<PathBuf>,
    /// The sites that must open. An entry is one name or number, or several with commas between them.
    pub require: Vec<String>,
    /// The sites that must stay closed, likewise.
    pub forbid: Vec<String>,
    /// Obeys the capacities of an OR-Library `cap` file.
    pub capacities: bool,
    /// When to stop.
    pub search: SearchSettings,
    /// The cells of a matrix which mean that a site cannot serve a client, such as `9999`, or `missing`.
    pub unreachable: Vec<String>,
    /// Which edges of a matrix hold names.
    pub labels: Option<MatrixLabels>,
    /// Rounds the numbers of a matrix to this many decimals.
    pub decimals: Option<u32>,
    /// How the distances between points are rounded.
    pub distances: Option<Distances>,
    /// A network's parameters. Any other input takes only NMED and the capacity.
    pub parameters: GivenParameters,
    /// A matrix, a list of pairs, points, a network, a PRFCPME, or an OR-Library, UflLib or TSPLIB file.
    pub source: Source,
    origin: Origin,
}

request!(LocateRequest => Located);

/// A location problem and its solution. It displays and serialises as `opnet locate` prints it.
#[derive(Debug)]
pub struct Located {
    problem: NamedSitingProblem,
    best: Siting,
    seconds: f64,
}

impl Fields for LocateRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            format,
            fixed_cost,
            site_costs,
            weights,
            require,
            forbid,
            capacities,
            search,
            unreachable,
            labels,
            decimals,
            distances,
            parameters,
            source,
            origin: _,
        } = self;
        each(Setting::FROM, &mut EitherFormat(format, &mut source.format));
        each(Setting::FIXED_COST, fixed_cost);
        each(Setting::SITE_COSTS, site_costs);
        each(Setting::WEIGHTS, weights);
        each(Setting::REQUIRE, require);
        each(Setting::FORBID, forbid);
        each(Setting::CAPACITIES, capacities);
        search.visit(each);
        each(Setting::UNREACHABLE, unreachable);
        each(Setting::LABELS, labels);
        each(Setting::DECIMALS, &mut Guarded::within::<0, 18>(decimals, "expected from 0 to 18 decimals"));
        each(Setting::DISTANCES, distances);
        parameters.visit(each);
        source.visit(&mut |setting, slot| {
            if setting != Setting::FROM {
                each(setting, slot);
            }
        });
    }
}

struct EitherFormat<'a>(&'a mut Option<SitingFormat>, &'a mut Option<NetworkFormat>);

impl Slot for EitherFormat<'_> {
    fn form(&self) -> Form {
        let (of_sitings, of_networks) = (SitingFormat::ALL.iter(), NetworkFormat::ALL.iter());
        let words = of_sitings.map(|format| format.words()).chain(of_networks.map(|format| format.words()));
        Form { count: Count::One, kind: Kind::Choice(words.collect()) }
    }

    fn clear(&mut self) {
        (*self.0, *self.1) = (None, None);
    }

    fn add(&mut self, text: &OsStr) -> std::result::Result<(), String> {
        self.0.add(text).or_else(|first| self.1.add(text).map_err(|second| format!("{first}; for a network, {second}")))
    }

    fn texts(&self) -> Vec<OsString> {
        [self.0.texts(), self.1.texts()].concat()
    }
}

impl Job for LocateRequest {
    type Answer = Located;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        excludes((Setting::SITE_COSTS, self.site_costs.is_some()), (Setting::FIXED_COST, self.fixed_cost.is_some()))
    }

    fn perform(&self, context: &Context) -> Result<Located> {
        let path = self.source.path()?;
        self.solve(|options| read_keeping_points(path, options), context)
    }
}

impl LocateRequest {
    /// Solves the problem that `read` finds under these settings.
    pub(crate) fn solve(
        &self,
        read: impl FnOnce(&SitingOptions) -> Result<SitingInput> + Send,
        context: &Context,
    ) -> Result<Located> {
        // Shortest paths obey the limit on threads too.
        let problem = self.search.limits(context).run(|_| self.pose(read, &context.notes))?;
        let scale = Scale::new(0, 0, problem.places);
        let best = self.search.search(context, scale, |limits| locate(&problem.problem, &limits));
        let best = best.map_err(|error| match (error, &self.source.input) {
            (error @ Error::Overflow(_), Some(path)) if problem.origin == SitingFormat::Matrix.name() => {
                InputError::new(path, message!["{error}, as with ", Setting::DECIMALS.number(6)]).into()
            }
            (error, _) => self.source.blame(error),
        })?;
        Ok(Located { problem, best, seconds: context.started.elapsed().as_secs_f64() })
    }

    fn pose(
        &self,
        read: impl FnOnce(&SitingOptions) -> Result<SitingInput>,
        notes: &Notes,
    ) -> Result<NamedSitingProblem> {
        let options = SitingOptions {
            format: self.format,
            reading: self.source.options(notes)?,
            parameters: self.parameters.clone(),
            fixed_cost: self.fixed_cost,
            site_costs: self.site_costs.clone(),
            weights: self.weights.clone(),
            required: self.require.clone(),
            forbidden: self.forbid.clone(),
            labels: self.labels,
            unreachable: self.unreachable.clone(),
            decimals: self.decimals,
            distances: self.distances,
            capacities: self.capacities,
        };
        match read(&options)? {
            SitingInput::Costs(mut named) => {
                notes.extend(named.take_notes());
                Ok(named)
            }
            SitingInput::Network(mut network) => {
                announce(&mut network, notes);
                let mut named = siting_problem(&network.problem).map_err(|error| self.source.blame(error))?;
                adjust_siting(&mut named, &options).map(|()| named)
            }
        }
    }
}

impl Located {
    /// The problem as it was read, with the names of its clients and sites. Many points in a plane have no matrix.
    pub fn problem(&self) -> &NamedSitingProblem {
        &self.problem
    }

    /// The solution, by index and in whole numbers.
    pub fn siting(&self) -> &Siting {
        &self.best
    }

    fn summary(&self) -> SitingSummary<'_> {
        SitingSummary::new(&self.problem, self.best.clone(), self.seconds)
    }
}

impl fmt::Display for Located {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.summary().fmt(f)
    }
}

impl Serialize for Located {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.summary().serialize(serializer)
    }
}
