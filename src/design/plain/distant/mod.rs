//! The search where sites are so few that the demands cannot hold potentials all the way to them.
//!
//! The fixed costs of streets are shared out among the demands near them. Each demand then has a cost at each site,
//! and what is left is a location problem. The interconnection's fixed cost is left out of the bound.

mod lists;
mod payments;

use self::payments::Payments;
use super::ascent::max_region;
use super::bound::{Dual, Relaxation, whole_bound};
use super::context::Context;
use super::heuristic::{Improver, Tree};
use super::incumbent::Incumbent;
use super::network::{Arc, FlowNetwork};
use super::subproblem::natural_step;
use crate::locate::listed::ListedBound;

pub(super) fn is_needed(incumbent: &Incumbent<'_>, context: &Context) -> bool {
    let (network, (least_area, least_potentials)) = (incumbent.network, context.tuning.distant_sites);
    let least_area = least_area * if network.has_waivers { context.tuning.distance_with_waivers } else { 1 };
    let area = network.node_count().checked_div(incumbent.best.sites(network).len());
    area.is_some_and(|area| area >= least_area && area.saturating_mul(network.terminals.len()) >= least_potentials)
}

/// Goes on until the incumbent is done.
pub(super) fn search(incumbent: &mut Incumbent<'_>, context: &Context) {
    incumbent.found.effort.subproblems += 1;
    if incumbent.network.node_count() > context.tuning.max_distant_nodes {
        bound(incumbent, Payments::new(incumbent.network, incumbent.upper_bound()), None, context);
    } else {
        for _ in 0..context.tuning.distant_passes {
            let Some((payments, guide)) = share_for_best_sites(incumbent, context) else { break };
            bound(incumbent, payments, Some(guide), context);
        }
    }
    incumbent.improve_until_done();
}

/// The payments of the relaxation for the best design's sites, whose potentials stay near their demands. Also returns
/// what it leaves unbuilt of each arc. `None` if the incumbent is done.
fn share_for_best_sites<'a>(incumbent: &mut Incumbent<'a>, context: &Context) -> Option<(Payments<'a>, Vec<i64>)> {
    let (network, upper_bound, tuning) = (incumbent.network, incumbent.upper_bound(), &context.tuning);
    let open = (!incumbent.is_done()).then(|| incumbent.best.sites(network))?;
    let local = local_level(network, &open);
    let mut dual = Dual::new(&local, upper_bound, 0.0);
    dual.ascend(max_region(&local, context), 1, context);
    let mut unbuilt = dual.guide(context);
    if dual.size() <= tuning.max_distant_potentials {
        let mut estimate = dual.estimate(tuning.root_step * natural_step(&local, dual.bound(), upper_bound));
        for _ in (0..tuning.distant_rounds).take_while(|_| !context.expired()) {
            let (relaxation, steps) = Relaxation::round(&local, estimate, tuning.first_steps, context);
            incumbent.found.effort.iterations += steps;
            estimate = relaxation.into_estimate();
        }
        (dual, unbuilt) = (Dual::from_estimate(&local, upper_bound, &estimate), estimate.guide(&local));
        dual.polish(max_region(&local, context), context);
    }
    let mut guide: Vec<i64> = network.arcs.iter().map(|arc| arc.fixed).collect();
    local.arcs.iter().zip(unbuilt).for_each(|(arc, cost)| guide[arc.origin as usize] = cost);
    let mut payments = Payments::new(network, upper_bound);
    let follow = || Improver::guided_through(network, &guide, &open, 0, context)?.tree.solution();
    let ((), followed) = rayon::join(|| payments.add(&dual), follow);
    followed.into_iter().for_each(|solution| incumbent.offer(solution));
    (!incumbent.is_done()).then_some((payments, guide))
}

/// The same nodes and terminals, with the local streets fed straight from the root at the `open` and required sites.
fn local_level(network: &FlowNetwork, open: &[u32]) -> FlowNetwork {
    let is_upper = network.upper_nodes();
    let mut is_needed: Vec<bool> = is_upper.iter().map(|is_upper| !is_upper).collect();
    network.terminals.iter().for_each(|terminal| is_needed[terminal.node as usize] = true);
    let kept = |arc: &Arc| match is_upper[arc.tail as usize] {
        false => Some(*arc),
        true if arc.waiver => Some(*arc),
        true if arc.site && open.binary_search(&arc.origin).is_err() => None,
        true if !is_needed[arc.head as usize] => None,
        true => Some(Arc { tail: network.root, fixed: 0, site: false, ..*arc }),
    };
    let mut local =
        FlowNetwork::new(network.node_count(), network.root, network.arcs.iter().filter_map(kept).collect());
    (local.terminals, local.offset) = (network.terminals.clone(), network.offset);
    local.charge_shortest_paths();
    local
}

/// Bounds the location problem that the `payments` leave, and tries a design with its sites.
fn bound(incumbent: &mut Incumbent<'_>, mut payments: Payments<'_>, guide: Option<Vec<i64>>, context: &Context) {
    let (network, upper_bound, open) =
        (incumbent.network, incumbent.upper_bound(), incumbent.best.sites(incumbent.network));
    let improve = incumbent.local_search(context.tuning.work_beside_the_lists);
    let located = incumbent.beside(|| locate(&mut payments, &open, upper_bound, context), improve);
    let Some((mut location, favoured)) = located else { return };
    let guide = guide.unwrap_or_else(|| payments.unpaid());
    let follow = || {
        let mut improver = Improver::guided_through(network, &guide, &favoured, 0, context)?;
        improver
            .ruin_and_recreate((context.tuning.rounding_share * context.tuning.work_beside_the_lists as f64) as u64);
        improver.tree.solution()
    };
    let ((), followed) = rayon::join(|| location.refine(context.tuning.refinements, &context.watch), follow);
    followed.into_iter().for_each(|solution| incumbent.offer(solution));
    incumbent.raise_bound(whole_bound(network, location.bound.into(), payments.shift));
}

/// A tree through the sites that the location problem favours, starting from those of `known`.
pub(super) fn relocate<'a>(known: &Tree<'a>, context: &'a Context) -> Option<Improver<'a>> {
    let (network, solution) = (known.network, known.solution()?);
    let mut payments = Payments::new(network, solution.cost);
    let (_, favoured) = locate(&mut payments, &solution.sites(network), solution.cost, context)?;
    Improver::guided_through(network, &payments.unpaid(), &favoured, 0, context)
}

/// Shares out what the `payments` leave, in all directions, and starts on the location problem. Also returns the site
/// arcs that it favours. `open` has those of a design that costs `upper_bound`. `None` if the search was stopped.
fn locate(
    payments: &mut Payments<'_>,
    open: &[u32],
    upper_bound: i64,
    context: &Context,
) -> Option<(ListedBound, Vec<u32>)> {
    let (network, rest) = (payments.network, payments.rest());
    let near = context.tuning.near_terminals * network.node_count() / (2 * network.terminals.len().max(1));
    // At this multiplier no demand gets near paying for a site, so all that it has goes to the streets.
    let mut dual = Dual::new(&rest, upper_bound, upper_bound as f64);
    dual.ascend(near.min(context.tuning.max_near_potentials / network.terminals.len().max(1)), 1, context);
    payments.add(&dual);
    drop(dual);
    let sites: Vec<u32> = (0..).zip(&network.arcs).filter(|(_, arc)| arc.site).map(|(index, _)| index).collect();
    let start: Vec<usize> = open.iter().map(|arc| sites.partition_point(|site| site < arc)).collect();
    let mut location = lists::lists(payments, &sites, open, context)?.start(&start, &context.watch);
    location.refine(context.tuning.refinements, &context.watch);
    let favoured = location.sites().iter().map(|&site| sites[site]).collect();
    Some((location, favoured))
}
