//! The search where sites are so few that the demands cannot hold potentials all the way to them.
//!
//! The fixed costs of streets are shared out among the demands near them. Each demand then has a cost at each site,
//! and what is left is a location problem. The interconnection gets a bound of its own, which is added.

mod level;
mod lists;
mod payments;
mod sweep;
mod trunks;

use self::lists::SharedLists;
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
///
/// Payments that suit one set of sites make others look too cheap. So each pass finds them for the sites that looked the
/// cheapest in the pass before, and the bound is that of their mean.
pub(super) fn search(incumbent: &mut Incumbent<'_>, context: &Context) {
    let (network, tuning) = (incumbent.network, &context.tuning);
    incumbent.found.effort.subproblems += 1;
    let is_huge = network.node_count() > tuning.max_distant_nodes;
    let (mut mean, mut favoured) = (None::<Payments<'_>>, incumbent.best.sites(network));
    let passes = if is_huge { 2 } else { tuning.distant_passes };
    for pass in 0..passes {
        // The first pass only finds better sites, and on a huge network it must be quick.
        let Some((mut payments, guide)) = share(incumbent, (pass > 0 || !is_huge).then_some(&favoured), context) else {
            break;
        };
        if let Some(mean) = mean.as_ref().filter(|_| pass > 1) {
            payments.blend(mean, pass as i64 - 1);
        }
        let Some(sites) = bound(incumbent, &payments, &guide, !is_huge && pass > 0, context) else { break };
        (mean, favoured) = (Some(payments), sites);
    }
    incumbent.improve_until_done();
}

/// Payments for any `open` sites, with the rest shared out in all directions, and a guide to a design: what is left of
/// each arc's fixed cost. `None` if the incumbent is done.
fn share<'a>(
    incumbent: &mut Incumbent<'a>,
    open: Option<&Vec<u32>>,
    context: &Context,
) -> Option<(Payments<'a>, Vec<i64>)> {
    (!incumbent.is_done()).then_some(())?;
    let upper_bound = incumbent.upper_bound();
    let mut payments = Payments::new(incumbent.network, upper_bound);
    let guide = open.map(|open| share_for_sites(incumbent, open, &mut payments, context));
    let network = incumbent.network;
    let follow = || Improver::guided_through(network, guide.as_ref()?, open?, 0, context)?.tree.solution();
    let ((), followed) = rayon::join(|| share_the_rest(&mut payments, upper_bound, context), follow);
    followed.into_iter().for_each(|solution| incumbent.offer(solution));
    let guide = guide.unwrap_or_else(|| payments.unpaid());
    (!incumbent.is_done()).then_some((payments, guide))
}

/// Adds the payments of the relaxation for some sites, whose potentials stay near their demands. Returns what it leaves
/// unbuilt of each arc.
fn share_for_sites(
    incumbent: &mut Incumbent<'_>,
    open: &[u32],
    payments: &mut Payments<'_>,
    context: &Context,
) -> Vec<i64> {
    let (network, upper_bound, tuning) = (incumbent.network, incumbent.upper_bound(), &context.tuning);
    let local = local_level(network, open);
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
    payments.add(&dual);
    guide
}

fn share_the_rest(payments: &mut Payments<'_>, upper_bound: i64, context: &Context) {
    let (network, rest) = (payments.network, payments.rest());
    let near = context.tuning.near_terminals * network.node_count() / (2 * network.terminals.len().max(1));
    // At this multiplier no demand gets near paying for a site, so all that it has goes to the streets.
    let mut dual = Dual::new(&rest, upper_bound, upper_bound as f64);
    dual.ascend(near.min(context.tuning.max_near_potentials / network.terminals.len().max(1)), 1, context);
    payments.add(&dual);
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

/// Bounds the location problem that the `payments` leave, and tries a design with its sites, which it returns. `None`
/// if the search was stopped.
fn bound(
    incumbent: &mut Incumbent<'_>,
    payments: &Payments<'_>,
    guide: &[i64],
    with_trunks: bool,
    context: &Context,
) -> Option<Vec<u32>> {
    let (network, upper_bound, tuning) = (incumbent.network, incumbent.upper_bound(), &context.tuning);
    let (open, improve) = (incumbent.best.sites(network), incumbent.local_search(tuning.work_beside_the_lists));
    let (mut location, favoured) = incumbent.beside(|| locate(payments, &open, upper_bound, context), improve)?;
    let follow = || {
        let mut improver = Improver::guided_through(network, guide, &favoured, 0, context)?;
        improver.ruin_and_recreate((tuning.rounding_share * tuning.work_beside_the_lists as f64) as u64);
        improver.tree.solution()
    };
    let ((), followed) = rayon::join(|| location.refine(tuning.refinements[1], &context.watch), follow);
    followed.into_iter().for_each(|solution| incumbent.offer(solution));
    incumbent.raise_bound(whole_bound(network, location.bound.into(), payments.shift));
    if with_trunks && !incumbent.is_done() {
        let (best, improve) = (incumbent.best.clone(), incumbent.local_search(tuning.work_beside_the_lists));
        let trunks = incumbent.beside(|| trunks::bound(payments, &location, &best, context), improve);
        incumbent.raise_bound(whole_bound(network, i128::from(location.bound) + trunks, payments.shift));
    }
    Some(favoured)
}

/// A tree through the sites that the location problem favours, starting from those of `known`.
pub(super) fn relocate<'a>(known: &Tree<'a>, context: &'a Context) -> Option<Improver<'a>> {
    let (network, solution) = (known.network, known.solution()?);
    let mut payments = Payments::new(network, solution.cost);
    share_the_rest(&mut payments, solution.cost, context);
    let (_, favoured) = locate(&payments, &solution.sites(network), solution.cost, context)?;
    Improver::guided_through(network, &payments.unpaid(), &favoured, 0, context)
}

/// Starts on the location problem, and also returns the site arcs that it favours, sorted. `open` has those of a design
/// that costs `upper_bound`. `None` if the search was stopped.
fn locate(
    payments: &Payments<'_>,
    open: &[u32],
    upper_bound: i64,
    context: &Context,
) -> Option<(ListedBound<SharedLists>, Vec<u32>)> {
    let network = payments.network;
    let sites = network.site_arcs();
    let start: Vec<usize> = open.iter().map(|arc| sites.partition_point(|site| site < arc)).collect();
    let lists = SharedLists::new(payments, &sites, open, upper_bound, context)?;
    let mut location = ListedBound::new(lists, network.max_sites, &start, &context.watch);
    location.refine(context.tuning.refinements[0], &context.watch);
    let mut favoured: Vec<u32> = location.sites().map(|site| sites[site]).collect();
    favoured.sort_unstable();
    Some((location, favoured))
}

/// The location problem's bound, without and with that of the interconnection.
#[cfg(test)]
pub(super) fn both_bounds(network: &FlowNetwork, known: &super::heuristic::Solution, context: &Context) -> [i64; 2] {
    let mut payments = Payments::new(network, known.cost);
    share_the_rest(&mut payments, known.cost, context);
    let Some((location, _)) = locate(&payments, &known.sites(network), known.cost, context) else { return [0; 2] };
    let trunks = trunks::bound(&payments, &location, known, context);
    [0, trunks].map(|more| whole_bound(network, i128::from(location.bound) + more, payments.shift))
}
