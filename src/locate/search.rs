//! Branch and bound, in rounds whose content does not depend on the number of threads.

use std::sync::Arc;

use rayon::prelude::*;

use super::ascent::{Ascent, Outcome};
use super::branching::{PseudoCosts, halves};
use super::crossover::improve;
use super::instance::Instance;
use super::subproblem::{Split, Subproblem};
use super::swap::Solution;
use super::tuning::{BELOW_THE_ROOT, DIVE_LENGTH, MOST_OPEN_BYTES, ROUND_WIDTH};
use crate::limits::{Effort, Watch};
use crate::support::open_list::{Open, OpenList, Order};

pub(super) struct Found {
    pub(super) best: Solution,
    pub(super) lower_bound: i64,
    pub(super) effort: Effort,
}

/// A subproblem, with the links that it shares with its relatives once many sites are closed.
struct Node {
    subproblem: Subproblem,
    thinned: Option<Arc<Instance>>,
    /// How many sites have links there.
    held: usize,
}

impl Open for Node {
    type Bound = i64;

    fn bound(&self) -> i64 {
        self.subproblem.bound
    }

    fn depth(&self) -> u32 {
        self.subproblem.depth
    }

    fn bytes(&self) -> usize {
        let shared = self.thinned.as_ref().map_or(0, |instance| instance.bytes() / Arc::strong_count(instance));
        self.subproblem.bytes() + shared
    }
}

/// What came of exploring below one subproblem.
struct Dive {
    best: Solution,
    waiting: Vec<Node>,
    observations: Vec<(Split, i64)>,
    effort: Effort,
}

/// Improves `found` until `is_enough`, which is shown the state of the search after each round.
pub(super) fn branch_and_bound(
    instance: &Instance,
    root: Subproblem,
    mut found: Found,
    watch: &Watch,
    mut is_enough: impl FnMut(&Found) -> bool,
) -> Found {
    let root = Node { subproblem: root, thinned: None, held: instance.site_count() };
    let (mut open, mut pseudo_costs) =
        (OpenList::new([root], MOST_OPEN_BYTES), PseudoCosts::new(instance.site_count()));
    loop {
        let weakest = open.prune_rounded(found.best.cost, |bound| instance.round_up(bound));
        found.lower_bound = weakest.max(found.lower_bound).min(found.best.cost);
        if is_enough(&found) || found.lower_bound == found.best.cost || watch.expired() {
            return found;
        }
        let known = found.best.cost;
        let explore = |(place, subproblem)| {
            dive(instance, watch, subproblem, found.best.clone(), pseudo_costs.clone(), place == 0)
        };
        for dive in
            next_round(instance, &mut open).into_par_iter().enumerate().with_max_len(1).map(explore).collect::<Vec<_>>()
        {
            if dive.best.cost < known {
                improve(instance, &mut found.best, dive.best);
            }
            open.extend(dive.waiting);
            dive.observations.into_iter().for_each(|(split, bound)| pseudo_costs.record(split, bound));
            found.effort += dive.effort;
        }
    }
}

/// Takes the weakest subproblems, which lifts the bound, or the deepest once the list is crowded, which empties it.
fn next_round(instance: &Instance, open: &mut OpenList<Node>) -> Vec<Node> {
    // A node's part of the links that it shares grows as its relatives go.
    open.revise(|_| {});
    if open.is_crowded() {
        open.revise(|node| (node.thinned, node.held) = (None, instance.site_count()));
    }
    open.sort(if open.is_crowded() { Order::Deepest } else { Order::LeastBound });
    open.take(ROUND_WIDTH)
}

/// Explores depth first, open sites before closed ones, for a few subproblems. The first may be rounded off.
fn dive(
    instance: &Instance,
    watch: &Watch,
    start: Node,
    best: Solution,
    mut pseudo_costs: PseudoCosts,
    rounds_off: bool,
) -> Dive {
    let mut dive = Dive { best, waiting: vec![start], observations: Vec::new(), effort: Effort::default() };
    while dive.effort.subproblems < DIVE_LENGTH
        && !watch.expired()
        && let Some(Node { mut subproblem, mut thinned, mut held }) = dive.waiting.pop()
    {
        if instance.round_up(subproblem.bound) >= dive.best.cost {
            continue;
        }
        dive.effort.subproblems += 1;
        if let Some(thinner) = thinned.as_deref().unwrap_or(instance).thinned(&subproblem.unclosed(), &mut held) {
            thinned = Some(Arc::new(thinner));
        }
        let mut ascent = Ascent::new(thinned.as_deref().unwrap_or(instance), watch);
        let outcome = ascent.run(&mut subproblem, &mut dive.best, BELOW_THE_ROOT);
        dive.effort.iterations += ascent.iterations;
        if let Some(split) = subproblem.origin {
            let bound = subproblem.bound.min(dive.best.cost);
            pseudo_costs.record(split, bound);
            dive.observations.push((split, bound));
        }
        if outcome != Outcome::Exhausted {
            if dive.effort.subproblems == 1 && rounds_off {
                improve(instance, &mut dive.best, ascent.round_off(&subproblem));
            }
            let halves = pseudo_costs.best_site(&subproblem).into_iter().flat_map(|site| halves(&subproblem, site));
            dive.waiting.extend(halves.map(|subproblem| Node { subproblem, thinned: thinned.clone(), held }));
        }
    }
    dive
}
