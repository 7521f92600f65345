//! Connected facility location: no fixed cost on the local level, and no variable cost on the interconnection.
//!
//! A design is then a set of sites, a Steiner tree for them, and shortest paths. Where few sites open and the network
//! is as dense as a matrix, `locate`'s bound is far cheaper than the general one, and nearly as good.

mod interconnection;

use self::interconnection::Interconnection;
use super::context::Context;
use super::heuristic::{Tree, shortest_path_tree};
use super::incumbent::Found;
use super::layers::Layers;
use super::network::FlowNetwork;
use super::outline::{Outline, Site};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, Streets, UNREACHED};
use crate::locate::connected::{ConnectedProblem, ConnectedSearch, Connection};
use crate::model::{Arc, Cost, Length, Node, flags};

/// A road of the interconnection costs one part in 2^this more, so that none is free. A tree has too few roads for that
/// to add up.
const TIE_BITS: u32 = 14;
/// Leaves room for those bits, and for `locate`'s fractions.
const MAX_TOTAL: i64 = 1 << 46;

/// The best design and a bound, as far as the search came. `None` if the problem is not for it.
pub(super) fn solve(layers: &Layers<'_>, network: &FlowNetwork, context: &Context) -> Option<Found> {
    let (outline, tuning) = (&layers.outline, &context.tuning);
    let with_site = |wanted: fn(Site) -> bool| -> Vec<u32> {
        (0..).zip(&outline.places).filter(|(_, place)| wanted(place.site)).map(|(index, _)| index).collect()
    };
    let is_a_bid = outline.has_own_root || network.has_waivers;
    if is_a_bid
        || outline.local.fixed != 0
        || outline.interconnect.variable != 0
        || outline.places.len() >> TIE_BITS > 0
    {
        return None;
    }
    let (sites, required) = (with_site(|it| matches!(it, Site::Optional(_))), with_site(|it| it == Site::Required));
    let pairs = sites.len() * network.terminals.len();
    if pairs == 0 || pairs > network.arcs.len().saturating_mul(tuning.pairs_per_arc).min(tuning.max_pairs) {
        return None;
    }
    let ceiling = shortest_path_tree(network)?.solution()?.cost - outline.offset + 1;
    let problem = location(outline, &sites, &required, ceiling, context)?;
    let (roads, origins) = interconnection_roads(outline)?;
    let streets = Streets::new(outline.places.len(), &roads);
    let centre = Interconnection::new(&streets, outline.places.len(), &sites, tuning.max_joined_sites);
    let empty = required.iter().filter(|&&place| place != 0).try_fold(centre, |tree, &place| tree.through(place))?;

    let mut search = ConnectedSearch::new(&problem, empty, &context.watch)?;
    let is_suited = search.best.cost() as f64 <= tuning.max_interconnection_share * search.cost as f64;
    while is_suited && search.cost < ceiling && !context.expired() && search.advance().is_some() {
        let [cost, bound] = [search.cost, search.bound()].map(|it| Cost(it + outline.offset));
        context.watch.report(cost, bound);
        if context.watch.close_enough(cost, bound) {
            break;
        }
    }

    let dug: Vec<usize> = search.best.roads().into_iter().map(|road| origins[road as usize]).collect();
    let is_dug = flags(outline.roads.len(), &dug);
    let is_open = |head: u32| search.best.sites().iter().any(|&site| outline.local_copy(sites[site]) == head);
    let length = |index: u32, head: u32, variable| match layers.roads[index as usize] {
        road if road != NONE && head.is_multiple_of(2) && !is_dug[road as usize] => UNREACHED,
        _ => variable,
    };
    let tree = Tree::through(network, |_, arc| is_open(arc.head), |index, arc| length(index, arc.head, arc.variable));
    let best = tree?.solution()?;
    Some(Found::new(best, search.bound() + outline.offset, search.effort))
}

/// No cost passes `ceiling`, which is more than some design costs.
fn location(
    outline: &Outline,
    sites: &[u32],
    required: &[u32],
    ceiling: i64,
    context: &Context,
) -> Option<ConnectedProblem> {
    if ceiling.checked_mul(2 * outline.places.len() as i64)? >= MAX_TOTAL {
        return None;
    }
    let streets = Streets::new(outline.places.len(), &outline.roads);
    let (mut frontier, mut clients) = (Dijkstra::new(outline.places.len()), Vec::new());
    for (client, place) in (0..).zip(&outline.places).filter(|(_, place)| place.demand > 0) {
        if context.expired() {
            return None;
        }
        frontier.clear();
        frontier.offer(client, 0, NONE);
        while let Some((near, distance)) = frontier.settle() {
            for (far, road) in streets.around(Node::from_index(near as usize)) {
                frontier.offer(far.index() as u32, distance.saturating_add(road.length.0), NONE);
            }
        }
        let rate = outline.local.variable.saturating_mul(place.demand);
        let cost = |&site: &u32| frontier.label(site).saturating_mul(rate).min(ceiling);
        clients.push((sites.iter().map(cost).collect(), required.iter().map(cost).fold(ceiling, i64::min)));
    }
    let site_cost = |&site: &u32| match outline.places[site as usize].site {
        Site::Optional(cost) => cost.min(ceiling),
        _ => ceiling,
    };
    let site_costs = sites.iter().map(site_cost).collect();
    Some(ConnectedProblem { site_costs, max_open: outline.max_sites.min(sites.len()), clients })
}

/// The roads that the interconnection may use, with their costs as lengths, and their positions in the outline.
fn interconnection_roads(outline: &Outline) -> Option<(Vec<Arc>, Vec<usize>)> {
    let cost = |road: &Arc| outline.interconnect.fixed.saturating_mul(road.unpaid_length().0);
    if outline.roads.iter().map(cost).fold(0, i64::saturating_add) >= MAX_TOTAL {
        return None;
    }
    let priced = |road: &Arc| Arc::new(road.from, road.to, Length((cost(road) << TIE_BITS) + 1));
    let roads: Vec<Arc> = outline.roads.iter().map(priced).collect();
    let from_centre = Interconnection::new(&Streets::new(outline.places.len(), &roads), outline.places.len(), &[], 0)
        .costs_with_each();
    let is_useful = |road: &Arc| road.length.0 <= from_centre[road.from.index()] + from_centre[road.to.index()];
    Some(roads.iter().zip(0..).filter(|(road, _)| is_useful(road)).map(|(road, origin)| (*road, origin)).unzip())
}
