//! A bound on the interconnection's own cost, which adds to that of the location problem.
//!
//! Each group of demands is served from a site that is as cheap as its multipliers allow, or pays for going farther. So
//! the interconnection must come near every group, and an ascent finds what that costs at least.

use rayon::prelude::*;

use super::lists::SharedLists;
use super::payments::Payments;
use super::sweep::GROUP;
use crate::design::plain::bound::Dual;
use crate::design::plain::context::Context;
use crate::design::plain::heuristic::Solution;
use crate::design::plain::network::{Arc, FlowNetwork, Terminal};
use crate::design::plain::tuning::Tuning;
use crate::locate::listed::ListedBound;

/// In the unit of the `payments`. `best` is some design.
pub(super) fn bound(
    payments: &Payments<'_>,
    ListedBound { lists, multipliers, .. }: &ListedBound<SharedLists>,
    best: &Solution,
    context: &Context,
) -> i128 {
    let (Payments { network, is_upper, shift, .. }, tuning) = (payments, &context.tuning);
    let is_trunk = |arc: &&Arc| is_upper[arc.head as usize];
    let spent: i64 = best.arcs.iter().map(|&arc| network.arc(arc)).filter(is_trunk).map(|arc| arc.fixed).sum();
    // No unit of demand is to pay more than this for it.
    let demand = network.terminals.iter().map(|it| i128::from(it.demand)).sum::<i128>().max(1);
    let most =
        ((i128::from(spent) << shift) * i128::from(tuning.dearest_trunk_share) / demand).min(payments.most.into());

    let (first, sites) = (network.node_count() as u32, network.site_arcs());
    let groups = network.terminals.par_chunks(GROUP).zip(multipliers.par_chunks(GROUP)).enumerate();
    let group = |(at, (terminals, multipliers)): (usize, (&[Terminal], &[i64]))| {
        let (node, (demand, ways)) = (first + at as u32, lists.excesses(at, terminals, multipliers, most as i64));
        let arc = |tail, excess: i64| {
            let fixed = ((i128::from(excess) * i128::from(demand)) >> shift).min(best.cost.into()) as i64;
            Arc { fixed, ..Arc::free(tail, node) }
        };
        let from_sites = ways.into_iter().map(|(site, excess)| arc(network.arc(sites[site as usize]).tail, excess));
        (Terminal { node, demand }, from_sites.chain([arc(network.root, most as i64)]).collect())
    };
    let (terminals, last_arcs): (Vec<_>, Vec<Vec<_>>) = groups.map(group).unzip();
    let arcs = network.arcs.iter().filter(is_trunk).copied().chain(last_arcs.into_iter().flatten()).collect();
    let mut trunks = FlowNetwork::new(network.node_count() + terminals.len(), network.root, arcs);
    trunks.terminals = terminals;
    let mut dual = Dual::new(&trunks, best.cost, 0.0);
    // No group gains anything until its region has passed all its cheap sites.
    let sparing_none = Tuning { crowded_region: usize::MAX, ..tuning.clone() };
    let patient = Context { watch: context.watch.knowing(None), tuning: sparing_none, ..*context };
    dual.ascend(tuning.max_potentials / trunks.terminals.len().max(1), tuning.last_ascent_slowness, &patient);
    (dual.value().max(0) << shift) >> dual.shift
}
