//! A bound for a town of any size, from two problems without the rules: its trenches alone, and all the rest.
//!
//! The trenches join a centre to every customer, so they cost at least a Steiner tree. The cables and sites cost at
//! least the best design without the planning rules. What the load forces on the concentrators is added to that.

mod parts;
mod planes;
mod prizes;
mod sizes;

pub(super) use self::parts::line_below_cables;
use self::parts::{Part, Solved, Solver};
pub(super) use self::sizes::fewest;
use super::layout::Layout;
use super::pressure::Pressure;
use super::town::Town;
use crate::limits::{Effort, Watch};
use crate::{Error, Result};

pub(super) struct PlainBound {
    pub bound: i128,
    pub effort: Effort,
    /// The best design without the rules.
    pub layout: Layout,
    /// The edges of the cheapest trenches.
    pub trenches: Vec<u32>,
    /// What the multipliers of a budget and a cover come to.
    pub pressure: Pressure,
    /// The usual one on each level, where cables come in sizes.
    pub flows: [f64; 2],
}

/// `watch` limits the search for those multipliers.
pub(super) fn bound(town: &Town<'_>, solver: Solver<'_>, watch: &Watch) -> Result<PlainBound> {
    let (mut cables, trenches) = Part::both(town)?;
    let mut rough = cables.clone();
    rough.add_cables(town, [0.0; 2]);
    let usual = match (town.has_any_cables() || town.has_waivers()).then(|| rough.solve(town, solver, true)) {
        // Not every customer that may be left out can be served.
        None | Some(Err(Error::Infeasible(_))) => None,
        Some(outcome) => Some(outcome?.design),
    };
    let flows = usual.as_ref().map_or([0.0; 2], |design| cables.mean_flows(design));
    cables.add_cables(town, flows);
    if town.has_waivers() {
        return Ok(PlainBound { flows, ..prizes::bound(town, (cables, trenches), usual.as_ref(), solver, watch)? });
    }
    let dig = || trenches.map(|part| part.solve(town, solver, false)).transpose();
    let (cables, trenches) = rayon::join(|| cables_and_sites(town, &cables, solver), dig);
    Ok(PlainBound { flows, ..PlainBound::of(town, cables?, trenches?) })
}

impl PlainBound {
    fn of(town: &Town<'_>, cables: Solved, trenches: Option<Solved>) -> Self {
        let Solved { bound, effort, layout, .. } = cables;
        let mut whole =
            Self { bound, effort, layout, trenches: Vec::new(), pressure: Pressure::default(), flows: [0.0; 2] };
        if let Some(Solved { bound, effort, mut layout, .. }) = trenches {
            whole.bound += bound;
            whole.effort += effort;
            whole.trenches = layout.areas.iter().flat_map(|area| &area.edges).copied().collect();
            layout.left_out.extend(&whole.layout.left_out);
            layout.left_out.sort_unstable();
            layout.left_out.dedup();
            let is_served = |node: &u32| layout.left_out.binary_search(node).is_err();
            whole.layout.areas.iter_mut().for_each(|area| area.customers.retain(is_served));
            if town.problem.parameters.max_concentrators == 0 {
                whole.layout = layout;
            } else {
                whole.layout.left_out = layout.left_out;
            }
        }
        whole
    }
}

/// With NMED 0 the sites are the centres, whose costs stay where they are.
fn cheapest_site(town: &Town<'_>) -> i64 {
    let sites = town.site_nodes().filter(|_| town.problem.parameters.max_concentrators > 0);
    sites.map(|(_, site)| site.cost).min().unwrap_or(0)
}

/// The bound of the `cables`, with what the load forces on the concentrators.
fn cables_and_sites(town: &Town<'_>, cables: &Part, solver: Solver<'_>) -> Result<Solved> {
    let (fewest, cheapest_site) = (sizes::fewest(town), cheapest_site(town));
    let mut found = cables.solve(town, solver, false)?;
    found.bound += sizes::forced_cost(town, 0, fewest);
    // Where more must open than would, each is better charged at once than left to the relaxation.
    if cheapest_site > 0 && found.layout.areas.len() < fewest {
        let cheaper = cables.with_cheaper_sites(cheapest_site).solve(town, solver, false)?;
        found.bound = found.bound.max(cheaper.bound + sizes::forced_cost(town, cheapest_site, fewest));
    }
    Ok(found)
}
