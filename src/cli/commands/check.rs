//! `opnet check`: is this design valid, and what does it cost?

use std::path::PathBuf;

use serde::Serialize;

use super::Outcome;
use crate::Result;
use crate::cli::args::ProblemArgs;
use crate::cli::print;
use crate::exchange::design::write::BoundKeys;
use crate::exchange::{DesignReadOptions, check_design};
use crate::model::{Cost, CostBreakdown, Decimal};
use crate::wording::counted;

const MOST_FAULTS_SHOWN: usize = 20;

const EXAMPLES: &str = "\
Examples:
  opnet check PROBLEM opnet-out/PRSOLUT
  opnet check opnet-out/PROBLEM opnet-out
  opnet check streets.csv design.json --nodes-file nodes.csv --nmed 6

A parameter that neither a flag nor the network gives is taken from the design. \
The exit status is 1 if the design is not valid.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
    /// The design: a PRSOLUT, JSON, CSV or GeoJSON file, a folder that holds one, or - for standard input
    #[arg(help_heading = None)]
    solution: PathBuf,
}

#[derive(Serialize)]
struct Report {
    valid: bool,
    cost: Option<Decimal>,
    site_cost: Option<Decimal>,
    interconnect_cost: Option<Decimal>,
    local_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drop_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trench_cost: Option<Decimal>,
    faults: Vec<String>,
    #[serde(flatten)]
    bound: BoundKeys,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut source = args.problem.source.clone();
    source.legacy.is_shared = true;
    source.read_standard_input_once(std::slice::from_ref(&args.solution))?;
    let options = DesignReadOptions { parameters: args.problem.given()?, legacy: source.legacy.read_options()? };
    let saved = check_design(&args.solution, &source.read()?, &options)?;
    print::notes(&saved.notes);

    let (costs, scale) = (saved.verdict.cost, saved.problem().scale);
    let part = |part: fn(CostBreakdown) -> Cost| costs.map(|costs| scale.show_cost(part(costs)));
    let valid = saved.verdict.is_valid();
    let report = Report {
        valid,
        cost: part(|costs| costs.total),
        site_cost: part(|costs| costs.sites),
        interconnect_cost: part(|costs| costs.interconnect),
        local_cost: part(|costs| costs.local),
        drop_cost: part(|costs| costs.drops).filter(|&cost| cost != 0.into()),
        trench_cost: part(|costs| costs.trenches).filter(|&cost| cost != 0.into()),
        bound: BoundKeys::new(saved.bound(), costs.filter(|_| valid).map(|costs| costs.total), scale),
        faults: saved.verdict.faults,
    };
    if args.json { print::json(&report) } else { print::text(&report.text()) }.map(|()| Outcome::done_if(valid))
}

impl Report {
    fn text(&self) -> String {
        let cost = match (self.cost, self.site_cost, self.interconnect_cost, self.local_cost) {
            (Some(total), Some(sites), Some(interconnect), Some(local)) => {
                let parts = [("trenches", self.trench_cost), ("drops", self.drop_cost)].into_iter();
                let others: String = parts.filter_map(|(name, cost)| Some(format!(", {name} {}", cost?))).collect();
                format!(
                    "Cost: {total} (concentrators {sites}, interconnection {interconnect}, local trees {local}{others})\n"
                )
            }
            _ => String::new(),
        };
        if self.valid {
            let doubt = self.bound.unverified_bound.map(|bound| format!("Lower bound: {bound}, unverified\n"));
            return format!(
                "Valid: the trees use real arcs and serve every demand.\n{cost}{}",
                doubt.unwrap_or_default()
            );
        }
        let shown: String = self.faults.iter().take(MOST_FAULTS_SHOWN).map(|fault| format!("  {fault}\n")).collect();
        let more = if self.faults.len() > MOST_FAULTS_SHOWN { "  … and more, which --json lists\n" } else { "" };
        format!("Not valid: {}.\n{shown}{more}{cost}", counted(self.faults.len(), "fault"))
    }
}
