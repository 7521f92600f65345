//! The answer to a location problem, in the user's names and units.

use std::fmt;
use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::{label, percent_gap, stopped_by};
use crate::Result;
use crate::exchange::json;
use crate::files::Outputs;
use crate::limits::{Limits, Status, gap};
use crate::locate::{Siting, locate};
use crate::model::{Decimal, Labels, NamedSitingProblem};
use crate::support::wording::counted;
use crate::table::records::Value;

/// A solved location problem. It displays and serialises as `opnet locate` prints it.
///
/// ```
/// use opnet::report::SitingSummary;
///
/// let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// let problem = opnet::thesis::lelrs::siting_problem(&network)?;
/// let summary = SitingSummary::solve(&problem, &Default::default())?;
/// assert!(summary.to_string().contains("Lower bound: 3208, proved optimal"));
/// # Ok::<(), opnet::Error>(())
/// ```
#[derive(Serialize)]
#[non_exhaustive]
pub struct SitingSummary<'a> {
    cost: Decimal,
    lower_bound: Decimal,
    optimal: bool,
    status: Status,
    gap: f64,
    open: Vec<Value<'a>>,
    assignment: Vec<Service<'a>>,
    input_format: &'static str,
    clients: usize,
    sites: usize,
    nmed: Option<usize>,
    subproblems: u64,
    iterations: u64,
    /// The time of the search. The command adds that of reading.
    pub seconds: f64,
    #[serde(skip)]
    best: Siting,
}

#[derive(Serialize)]
struct Service<'a> {
    client: Value<'a>,
    site: Value<'a>,
}

fn value(labels: &Labels, index: usize) -> Value<'_> {
    labels.name(index).map_or_else(|| Value::Number(labels.number(index).into()), Value::Text)
}

impl<'a> SitingSummary<'a> {
    /// Has [`locate`] solve the problem. There is no other way to a summary, so none shows another problem's proof.
    pub fn solve(named: &'a NamedSitingProblem, limits: &Limits) -> Result<Self> {
        let started = Instant::now();
        locate(&named.problem, limits).map(|best| Self::new(named, best, started.elapsed().as_secs_f64()))
    }

    /// `best` must be the solution of this very problem.
    pub(crate) fn new(named: &'a NamedSitingProblem, best: Siting, seconds: f64) -> Self {
        let service =
            |(client, &site)| Service { client: value(&named.clients, client), site: value(&named.sites, site) };
        Self {
            cost: named.show_cost(best.cost),
            lower_bound: named.show_cost(best.lower_bound),
            optimal: best.optimal,
            status: best.status,
            gap: gap(best.cost, best.lower_bound),
            open: best.open.iter().map(|&site| value(&named.sites, site)).collect(),
            assignment: best.served_by.iter().enumerate().map(service).collect(),
            input_format: named.origin,
            clients: named.problem.client_count(),
            sites: named.problem.site_count(),
            nmed: named.problem.max_open,
            subproblems: best.subproblems,
            iterations: best.iterations,
            seconds,
            best,
        }
    }

    /// The answer, by index and in whole numbers.
    pub fn siting(&self) -> &Siting {
        &self.best
    }

    /// Writes it as JSON, whole or not at all.
    pub fn write_json(&self, path: &Path) -> Result<()> {
        Outputs::new().write(|outputs| outputs.add_bytes(path, json::to_text(self, false)?.as_bytes()))
    }
}

impl fmt::Display for SitingSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = self.nmed.map(|limit| format!(", at most {limit} open")).unwrap_or_default();
        let (clients, sites) = (counted(self.clients, "client"), counted(self.sites, "site"));
        writeln!(f, "Problem ({}): {clients}, {sites}{limit}", self.input_format)?;
        writeln!(
            f,
            "Open sites ({}): {}",
            self.open.len(),
            self.open.iter().map(label).collect::<Vec<_>>().join(", ")
        )?;
        let proof = match self.optimal {
            true => "proved optimal".to_owned(),
            false => format!("gap {}; not proved optimal", percent_gap(self.best.cost, self.best.lower_bound)),
        };
        let subproblems = counted(self.subproblems as usize, "subproblem");
        writeln!(
            f,
            "Cost: {}\nLower bound: {}, {proof} ({subproblems}, {:.2} s)",
            self.cost, self.lower_bound, self.seconds
        )?;
        stopped_by(self.status).map_or(Ok(()), |cause| writeln!(f, "Stopped {cause}."))
    }
}
