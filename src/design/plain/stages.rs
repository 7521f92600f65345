//! The whole search: a first design, and then ever tighter folds of the network, or the network itself.

use std::collections::VecDeque;

use super::context::Context;
use super::fold::{Allowance, Fold};
use super::heuristic::{Improver, Solution, Tree, paths_through, shortest_path_tree};
use super::incumbent::{Found, Incumbent};
use super::layers::Layers;
use super::network::FlowNetwork;
use super::search::search;
use super::{acyclic, coarse, connected};
use crate::design::shared::NONE;
use crate::limits::Effort;

/// `None` if every tree's cost is out of range.
pub(super) fn solve(
    layers: &Layers<'_>,
    network: &FlowNetwork,
    start: Option<Solution>,
    context: &Context,
) -> Option<Found> {
    let mut known = acyclic::solve(layers, network, context).or_else(|| connected::solve(layers, network, context));
    if known.as_mut().is_some_and(|found| found.is_enough(context)) {
        return known;
    }
    let (best, penalty) = first_design(layers, network, context)?;
    let best = start.filter(|start| start.cost <= best.cost).unwrap_or(best);
    let mut found = match known {
        Some(found) if found.best.cost <= best.cost => found,
        Some(found) => Found::new(best, found.bound, found.effort),
        None => Found::new(best, network.offset, Effort::default()),
    };
    if context.expired() {
        return Some(found);
    }
    Incumbent::new(network, &mut found, context).beside(|| (), Improver::descend_everywhere);
    if network.terminals.len() >= context.tuning.least_terminals_to_fold {
        search_folds(layers, network, penalty, &mut found, context);
    }
    if !found.is_enough(context) {
        let mut ordered = network.clone();
        order_terminals(&mut ordered, &found.best.tree(network), |node| node);
        search(&mut Incumbent::new(&ordered, &mut found, context), penalty, context);
    }
    Some(found)
}

/// A rough design, and the penalty that kept its sites within the limit.
pub(super) fn first_design(layers: &Layers<'_>, network: &FlowNetwork, context: &Context) -> Option<(Solution, i64)> {
    let from_afar = || {
        let (sites, penalty) = coarse::sites(layers, context)?;
        Some((paths_through(network, &sites, context)?.solution()?, penalty))
    };
    if let Some(found) = from_afar() {
        return Some(found);
    }
    let (plain, (draft, penalty)) = rayon::join(|| shortest_path_tree(network), || Improver::draft(network, context));
    let plain = plain?;
    let draft = if penalty.is_some() { draft.tree } else { draft.tree.graft(&draft.focus, &plain) };
    let best = [draft, plain].iter().filter_map(Tree::solution).min_by_key(|solution| solution.cost)?;
    Some((best, penalty.unwrap_or(0)))
}

/// Goes on while folding removes a fifth of the terminals.
fn search_folds(layers: &Layers<'_>, real: &FlowNetwork, penalty: i64, found: &mut Found, context: &Context) {
    let mut allowance = first_allowance(layers, &found.best.tree(real), penalty, context);
    let max_terminals = real.terminals.len() - real.terminals.len() / 5;
    while !found.is_enough(context) {
        let Some((fold, mut folded)) = Fold::new(layers, real, &allowance, max_terminals) else { return };
        let best = found.best.tree(real);
        order_terminals(&mut folded, &best, |node| fold.real_node(node));
        let Some(start) = fold.imitate(&folded, &best).and_then(|tree| tree.solution()) else { return };
        let mut incumbent = Incumbent::folded(&folded, start, (&fold, real), found, context);
        search(&mut incumbent, penalty - allowance.surcharge, context);

        let underpriced = fold.unfold(real, &incumbent.best.arcs);
        if underpriced.sites() < real.max_sites || allowance.max_discount == 0 {
            allowance.surcharge /= 4;
        }
        if allowance.max_discount == 0 && allowance.surcharge == 0 {
            return;
        }
        allowance.max_discount /= 2;
        allowance.exempt_around(&layers.outline, underpriced.site_heads(), context.tuning.exempt_places);
    }
}

fn first_allowance(layers: &Layers<'_>, best: &Tree<'_>, penalty: i64, context: &Context) -> Allowance {
    let (tuning, sites) = (&context.tuning, best.sites().max(1) as f64);
    let penalty = if best.sites() < best.network.max_sites { 0.0 } else { penalty as f64 };
    let [surcharge, discount, small_flow] = [
        tuning.surcharge_share * penalty,
        tuning.fold_loss * best.cost() as f64 / sites,
        tuning.small_flow_share * best.flow(best.network.root) as f64 / sites,
    ];
    Allowance::new(&layers.outline, surcharge as i64, discount as i64, small_flow as i64)
}

/// Terminals that are neighbours in a good tree see much the same part of the network.
fn order_terminals(network: &mut FlowNetwork, best: &Tree<'_>, real_node: impl Fn(u32) -> u32) {
    let (real, mut order) = (best.network, best.preorder());
    let mut ranks = vec![NONE; real.node_count()];
    order.retain(|&node| real.waiver(node).is_none_or(|(waiver, _)| !best.has_arc(waiver)));
    (0_u32..).zip(&order).for_each(|(rank, &node)| ranks[node as usize] = rank);
    // A customer that is left out goes beside the nearest node of the tree.
    let mut pending = VecDeque::from(if real.has_waivers { order } else { Vec::new() });
    while let Some(node) = pending.pop_front() {
        for (_, arc) in real.leaving(node).filter(|(_, arc)| !arc.waiver) {
            if ranks[arc.head as usize] == NONE {
                ranks[arc.head as usize] = ranks[node as usize];
                pending.push_back(arc.head);
            }
        }
    }
    network.terminals.sort_by_key(|terminal| ranks[real_node(terminal.node) as usize]);
}
