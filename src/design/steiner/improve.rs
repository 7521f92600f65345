//! The search for a better tree: several are grown along a bound's hints, and their union is solved.

use super::ascent::Dual;
use super::graph::{Graph, Link, Tree};
use super::heuristic;
use super::search::Search;
use super::tuning::{NOISY_TREES, UNION_WORK};

fn grow(graph: &Graph, root: u32, search: &mut Search<'_>, length: impl Fn(&Link) -> i64) -> Tree {
    let tree = heuristic::grow(graph, root, search.watch, length);
    search.count(graph, 60);
    search.offer(graph, &tree);
    tree
}

/// The favoured tree, mended where reductions have cut it.
pub(super) fn recall(graph: &mut Graph, search: &mut Search<'_>) -> Tree {
    let tree = grow(graph, 0, search, |link| if graph.edge(link.edge()).favoured { 0 } else { link.cost });
    graph.favour(&tree);
    tree
}

/// `length` prices an arc by one of the `duals`. No tree costs less than `bound`.
pub(super) fn along(
    graph: &mut Graph,
    duals: &[Dual],
    length: impl Fn(&Graph, &Dual, u32) -> i64,
    bound: i64,
    recombines: bool,
    search: &mut Search<'_>,
) {
    let is_done = |search: &Search<'_>| bound >= search.best.cost || search.must_stop();
    if is_done(search) {
        return;
    }
    let mut best = recall(graph, search);
    let mut union = best.edges.clone();
    for (trial, dual) in duals.iter().cycle().take(duals.len() + NOISY_TREES).enumerate() {
        if is_done(search) {
            return;
        }
        let most_noise = if trial < duals.len() { 0 } else { 7 };
        let noise: Vec<u8> = (0..graph.edge_numbers()).map(|_| search.random.u8(0..=most_noise)).collect();
        let tree = grow(graph, dual.root, search, |link| {
            let length = length(graph, dual, link.arc);
            length + length * i64::from(noise[link.edge() as usize]) / 8
        });
        union.extend(&tree.edges);
        best = std::cmp::min_by_key(best, tree, |tree| tree.cost);
    }
    graph.favour(&best);
    if recombines && !search.is_heuristic && !is_done(search) {
        let inside = heuristic::ends(graph, &union);
        let is_inside = |&edge: &u32| graph.edge(edge).ends.iter().all(|&end| inside[end as usize]);
        let union: Vec<u32> = graph.edges().filter(is_inside).collect();
        let (tree, _) = search.solve_part(graph, &union, UNION_WORK * graph.edge_count() as u64, true);
        let tree = heuristic::span(graph, &heuristic::ends(graph, &tree.edges));
        if tree.cost <= best.cost {
            search.offer(graph, &tree);
            graph.favour(&tree);
        }
    }
}
