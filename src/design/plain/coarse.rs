//! Where to put a large network's concentrators, found on a much smaller copy of it.
//!
//! Local search moves a concentrator a few streets at a time. On the copy, a street spans a whole neighbourhood.

use super::context::Context;
use super::distant;
use super::heuristic::Improver;
use super::layers::Layers;
use super::skeleton::Skeleton;
use crate::graph::Dijkstra;
use crate::graph::Streets;
use crate::model::{Arc, Demand, Length, Node, Problem, SiteRule};

/// The local copies of good sites, if the network is large and they are few, and the penalty that goes with them.
pub(super) fn sites(
    Layers { problem, skeleton, outline, .. }: &Layers<'_>,
    context: &Context,
) -> Option<(Vec<u32>, i64)> {
    let (mut sites, penalty) = solve_a_copy(problem, skeleton, context)?;
    sites.sort_unstable();
    let copies = (1..)
        .step_by(outline.stride() as usize)
        .zip(&skeleton.nodes)
        .filter(|(_, node)| sites.binary_search(node).is_ok());
    Some((copies.map(|(copy, _)| copy).collect(), penalty))
}

/// The concentrators of a good design for the copy, and the penalty that kept them within the limit.
fn solve_a_copy(problem: &Problem, skeleton: &Skeleton, context: &Context) -> Option<(Vec<Node>, i64)> {
    let tuning = &context.tuning;
    if skeleton.nodes.len() < tuning.least_nodes_to_coarsen
        || problem.parameters.max_concentrators == 0
        || context.expired()
    {
        return None;
    }
    let wanted = problem.parameters.max_concentrators.saturating_mul(tuning.cells_per_allowed_site);
    let cells = wanted.clamp(*tuning.cells.start(), *tuning.cells.end());
    let seeds = seeds(problem, skeleton, cells.min(skeleton.nodes.len() / tuning.least_nodes_per_cell));
    let copy = contract(problem, skeleton, &seeds);
    let (layers, network) = Layers::new(&copy).ok()?;
    let (mut improver, penalty) = Improver::draft(&network, context);
    let penalty = penalty?;
    improver.descend_everywhere();
    if improver.tree.sites() > seeds.len() / tuning.least_cells_per_site {
        return None;
    }
    if improver.tree.sites() <= skeleton.nodes.len() / tuning.wide_area {
        let work = tuning.work_per_cell * seeds.len().min(*tuning.cells.start()) as u64;
        let start = improver.tree.clone();
        let relocate = || {
            let mut relocated = distant::relocate(&start, context)?;
            relocated.ruin_and_recreate(work / 4);
            Some(relocated)
        };
        let ((), relocated) = rayon::join(|| improver.ruin_and_recreate(work), relocate);
        improver = relocated.filter(|it| it.tree.cost() < improver.tree.cost()).unwrap_or(improver);
    }
    let sites = layers.design(&network, &improver.tree).concentrators(&copy);
    Some((sites.into_iter().map(|site| seeds[site.index()]).collect(), penalty))
}

/// The nodes that stand for the rest: CENT first, the other centres, the required sites, and about `count` demands and sites.
fn seeds(problem: &Problem, skeleton: &Skeleton, count: usize) -> Vec<Node> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut sample = |wanted: &dyn Fn(Node) -> bool| {
        let mut nodes: Vec<Node> = skeleton.nodes.iter().copied().filter(|&node| wanted(node)).collect();
        let total = nodes.len() as u32;
        nodes.retain(|_| (random.u32(..total) as usize) < count / 2);
        nodes
    };
    let mut seeds = sample(&|node| problem.demands[node.index()].0 > 0);
    seeds.extend(sample(&|node| problem.site_rule(node) == SiteRule::Optional));
    seeds.extend(problem.required_sites().chain(problem.centres()));
    seeds.sort_unstable_by_key(|&node| (node != problem.parameters.centre, node));
    seeds.dedup();
    seeds
}

/// Merges each node into its nearest seed, and joins the seeds of neighbouring cells. Ducts are left out, and
/// every customer is served.
fn contract(problem: &Problem, skeleton: &Skeleton, seeds: &[Node]) -> Problem {
    let roads: Vec<Arc> = skeleton.roads.iter().map(|road| road.span).collect();
    let streets = Streets::new(problem.node_count(), &roads);
    let mut cells = Dijkstra::new(problem.node_count());
    (0..).zip(seeds).for_each(|(cell, seed)| cells.offer(seed.index() as u32, 0, cell));
    let mut demands = vec![Demand(0); seeds.len()];
    while let Some((node, distance)) = cells.settle() {
        let cell = cells.via(node);
        demands[cell as usize].0 += problem.demands[node as usize].0;
        for (far, road) in streets.around(Node::from_index(node as usize)) {
            cells.offer(far.index() as u32, distance.saturating_add(road.length.0), cell);
        }
    }
    let across = |road: &Arc| {
        let [a, b] = [road.from, road.to].map(|end| end.index() as u32);
        let [from, to] = [a, b].map(|end| Node::from_index(cells.via(end) as usize));
        let length = road.length.0.saturating_add(cells.label(a)).saturating_add(cells.label(b));
        Arc::new(from.min(to), from.max(to), Length(length))
    };
    let mut arcs: Vec<Arc> = roads.iter().map(across).filter(|arc| arc.from != arc.to).collect();
    arcs.sort_unstable_by_key(|arc| (arc.from, arc.to, arc.length));
    arcs.dedup_by_key(|arc| (arc.from, arc.to));

    let mut copy = Problem::new(problem.parameters, demands, arcs);
    let cell = |centre: Node| seeds.iter().position(|&seed| seed == centre).map(Node::from_index);
    copy.set_centres(&problem.centres().filter_map(cell).collect::<Vec<_>>());
    let cost = |centre: Node| Some((cell(centre)?, problem.centre_cost(centre).0.into()));
    (copy.bid.centre_costs, copy.parameters.revenue) = (problem.centres().filter_map(cost).collect(), None);
    let special =
        seeds.iter().enumerate().filter_map(|(cell, seed)| Some((Node::from_index(cell), *problem.sites.get(seed)?)));
    copy.sites = special.collect();
    copy
}
