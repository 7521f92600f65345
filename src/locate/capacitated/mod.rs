//! Location with capacities, where each client is served whole by one site.
//!
//! Relaxing the rule that every client is served leaves a knapsack for each site. The search branches on sites, and then
//! on who serves whom.

mod instance;
mod packing;
mod relaxation;
mod subproblem;

use rayon::prelude::*;

use self::instance::Instance;
use self::packing::Packing;
use self::subproblem::Subproblem;
use super::result::SearchResult;
use super::tuning::{CAPACITATED_BATCH, CAPACITATED_OPEN_BYTES};
use crate::limits::{Effort, Watch};
use crate::model::{Cost, SitingProblem};
use crate::support::open_list::{OpenList, Order};
use crate::{Error, Result};

/// `sites` are those that may open.
pub(super) fn solve(problem: &SitingProblem, sites: &[usize], watch: &Watch) -> Result<SearchResult> {
    let instance = Instance::new(problem, sites)?;
    let mut open = OpenList::new([Subproblem::root(&instance)], CAPACITATED_OPEN_BYTES);
    let (mut best, mut effort) = (None::<Packing>, Effort::default());
    let upper_bound = |best: &Option<Packing>| best.as_ref().map_or(instance.dearest + 1, |best| best.cost);
    let bound = loop {
        let (batch, known) = (open.take(CAPACITATED_BATCH), upper_bound(&best));
        for outcome in
            batch.into_par_iter().map(|subproblem| subproblem.explore(&instance, known, watch)).collect::<Vec<_>>()
        {
            effort += outcome.effort;
            best = outcome.packing.filter(|packing| packing.cost < upper_bound(&best)).or(best);
            open.extend(outcome.rest);
        }
        let cost = upper_bound(&best);
        let bound = open.prune(cost);
        let dives = best.is_none() || open.is_crowded();
        open.sort(if dives { Order::DeepestThenLeastBound } else { Order::LeastBoundThenDeepest });
        best.iter().for_each(|_| watch.report(Cost(cost), Cost(bound)));
        if open.is_empty() || (best.is_some() && watch.close_enough(Cost(cost), Cost(bound))) || watch.expired() {
            break bound;
        }
    };
    let Some(Packing { served_by, cost }) = best else {
        return Err(match open.is_empty() {
            true => Error::Infeasible("no choice of sites serves every client whole within the capacities".into()),
            false => Error::NotFound("way to serve every client within the capacities"),
        });
    };
    let mut is_open = instance.is_required.clone();
    served_by.iter().for_each(|&site| is_open[site] = true);
    let open = sites.iter().zip(is_open).filter_map(|(&site, is_open)| is_open.then_some(site)).collect();
    let served_by = served_by.into_iter().map(|site| sites[site]).collect();
    Ok(SearchResult { open, served_by, cost: Cost(cost), lower_bound: Cost(bound), effort })
}
