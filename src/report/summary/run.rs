//! What `run` and the module commands say about their results, as text and as JSON.

use std::fmt;

use serde::Serialize;

use super::{label, stopped_by};
use crate::limits::{Ending, Status};
use crate::model::{Cost, Decimal, LocationSolution, Problem};
use crate::support::wording::aligned;
use crate::support::wording::counted;
use crate::table::records::Value;
use crate::thesis::run::Run;

/// The result of phase one.
#[derive(Serialize)]
pub(crate) struct Location<'a> {
    medians: Vec<Value<'a>>,
    ppmcf: Decimal,
    ppmcf_lower: Decimal,
    ppmcf_optimal: bool,
    iterations: usize,
    #[serde(flatten)]
    ending: Option<ExactEnding>,
}

/// How the exact search for the medians ended. The key says that it is no word on the design.
#[derive(Clone, Copy, Serialize)]
struct ExactEnding {
    ppmcf_status: Status,
    subproblems: u64,
}

impl From<Ending> for ExactEnding {
    fn from(Ending { status, effort }: Ending) -> Self {
        Self { ppmcf_status: status, subproblems: effort.subproblems }
    }
}

impl<'a> Location<'a> {
    /// `problem` gives only the names and the scale.
    pub(crate) fn new(problem: &'a Problem, location: &LocationSolution) -> Self {
        Self {
            medians: location.medians.iter().map(|&median| Value::node(problem, median)).collect(),
            ppmcf: problem.scale.show_cost(location.upper_bound),
            ppmcf_lower: problem.scale.show_cost(location.lower_bound),
            ppmcf_optimal: location.lower_bound >= location.upper_bound,
            iterations: location.iterations,
            ending: None,
        }
    }

    pub(crate) fn text(&self) -> String {
        let proof = if self.ppmcf_optimal { "proved optimal" } else { "not proved optimal" };
        let cause =
            self.ending.and_then(|ending| stopped_by(ending.ppmcf_status)).map(|cause| format!(", stopped {cause}"));
        format!(
            "Medians ({}): {}\nLocation cost (PPMCF): {}, lower bound {} after {}; {proof}{}\n",
            self.medians.len(),
            self.medians.iter().map(label).collect::<Vec<_>>().join(", "),
            self.ppmcf,
            self.ppmcf_lower,
            counted(self.iterations, "subgradient iteration"),
            cause.unwrap_or_default(),
        )
    }
}

#[derive(Serialize)]
struct Subnetwork<'a> {
    net: usize,
    root: Value<'a>,
    demand: Decimal,
    links: usize,
    site_cost: Decimal,
    pfcf: Decimal,
    pp2: Decimal,
}

/// The result of the 1991 method. It displays and serialises as `opnet run` prints it.
#[derive(Serialize)]
pub struct RunSummary<'a> {
    #[serde(flatten)]
    location: Location<'a>,
    pfcf: Decimal,
    pp2: Decimal,
    subnetworks: Vec<Subnetwork<'a>>,
    #[serde(skip)]
    site_costs: Decimal,
}

impl<'a> RunSummary<'a> {
    /// `problem` is the one that was run.
    pub fn new(problem: &'a Problem, run: &Run) -> Self {
        let show = |cost| problem.scale.show_cost(cost);
        let trees = run.design.local.iter().chain([&run.design.interconnect]);
        let nets = trees.zip(&run.flow_solutions).zip(&run.street_solutions);
        let subnetworks = nets.map(|((tree, approximation), laid)| {
            let has_site = laid.net > 0 && problem.parameters.max_concentrators > 0;
            Subnetwork {
                net: laid.net,
                root: Value::node(problem, tree.root),
                demand: problem.scale.show_demand(tree.load),
                links: tree.links.len(),
                site_cost: show(if has_site { problem.site_cost(tree.root) } else { Cost(0) }),
                pfcf: show(approximation.cost),
                pp2: show(laid.cost),
            }
        });
        Self {
            location: Location { ending: run.location_ending.map(Into::into), ..Location::new(problem, &run.location) },
            pfcf: show(run.approximate_cost),
            pp2: show(run.cost),
            subnetworks: subnetworks.collect(),
            site_costs: show(Cost(
                run.street_solutions.iter().fold(run.cost.0, |rest, net| rest.saturating_sub(net.cost.0)),
            )),
        }
    }
}

impl fmt::Display for RunSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |entries: [String; 7]| entries.to_vec();
        let mut rows = vec![row(["NET", "level", "root", "demand", "links", "PFCF", "PP2"].map(str::to_owned))];
        for Subnetwork { net, root, demand, links, pfcf, pp2, .. } in &self.subnetworks {
            let level = if *net == 0 { "interconnect" } else { "local" };
            let [net, demand, links, pfcf, pp2] =
                [net as &dyn ToString, demand, links, pfcf, pp2].map(ToString::to_string);
            rows.push(row([net, level.to_owned(), label(root), demand, links, pfcf, pp2]));
        }
        for (name, pfcf, pp2) in [("concentrators", self.site_costs, self.site_costs), ("total", self.pfcf, self.pp2)] {
            let blank = String::new;
            rows.push(row([blank(), name.to_owned(), blank(), blank(), blank(), pfcf.to_string(), pp2.to_string()]));
        }
        write!(
            f,
            "{}\n{}\nCost on the complete graph (PFCF): {}\nCost on the streets (PP2): {}\n",
            self.location.text(),
            aligned(&rows),
            self.pfcf,
            self.pp2
        )
    }
}
