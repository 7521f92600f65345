//! Good trees, with no proof.

use super::graph::{Graph, Link, Tree};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;
use crate::support::sets::Sets;

/// Grows a tree from `root` by the shortest path to the nearest terminal, by `length`. The graph must be connected.
pub(super) fn grow(graph: &Graph, root: u32, watch: &Watch, length: impl Fn(&Link) -> i64) -> Tree {
    let (mut frontier, mut inside) = (Dijkstra::new(graph.node_count()), vec![false; graph.node_count()]);
    let (mut missing, mut steps, mut is_hurried) = (graph.terminal_count() - 1, 0_u32, false);
    frontier.offer(root, 0, NONE);
    inside[root as usize] = true;
    while let Some((node, distance)) = frontier.settle().filter(|_| missing > 0) {
        steps = steps.wrapping_add(1);
        is_hurried |= steps % 4096 == 0 && watch.expired();
        if graph.is_terminal(node) && !inside[node as usize] {
            let mut at = node;
            while !std::mem::replace(&mut inside[at as usize], true) {
                missing -= usize::from(graph.is_terminal(at));
                let arc = frontier.via(at);
                if !is_hurried {
                    frontier.offer(at, 0, arc);
                }
                at = graph.tail(arc);
            }
        }
        if frontier.label(node) == distance {
            graph.links(node).iter().for_each(|link| frontier.offer(link.to, distance + length(link), link.arc));
        }
    }
    span(graph, &inside)
}

/// The cheapest tree on some nodes, which must be connected, less the branches without a terminal.
pub(super) fn span(graph: &Graph, inside: &[bool]) -> Tree {
    let mut edges = Vec::new();
    for node in graph.nodes().filter(|&node| inside[node as usize]) {
        let links = graph.links(node).iter().filter(|link| link.to > node && inside[link.to as usize]);
        edges.extend(links.map(|link| (link.cost, link.edge())));
    }
    edges.sort_unstable();
    let mut sets = Sets::new(graph.node_count());
    // Each node's degree, and the exclusive or of its edges, which at a leaf is its edge.
    let mut stars = vec![(0, 0); graph.node_count()];
    edges.retain(|&(_, edge)| {
        let ends = graph.edge(edge).ends;
        let joins = sets.join(ends[0], ends[1]);
        for end in ends.into_iter().filter(|_| joins) {
            stars[end as usize] = (stars[end as usize].0 + 1, stars[end as usize].1 ^ edge);
        }
        joins
    });
    for mut node in graph.nodes() {
        while let (false, (1, edge)) = (graph.is_terminal(node), stars[node as usize]) {
            let [a, b] = graph.edge(edge).ends;
            stars[node as usize].0 = 0;
            node ^= a ^ b;
            stars[node as usize] = (stars[node as usize].0 - 1, stars[node as usize].1 ^ edge);
        }
    }
    edges.retain(|&(_, edge)| graph.edge(edge).ends.iter().all(|&end| stars[end as usize].0 > 0));
    Tree { cost: edges.iter().map(|edge| edge.0).sum(), edges: edges.into_iter().map(|edge| edge.1).collect() }
}

/// A real tree at its real cost, from an unfolded one. That may have cycles, pass through a discounted leaf, or come
/// with free edges that it never reaches.
pub(super) fn tidy(graph: &Graph, unfolded: &Tree) -> Tree {
    let mut inside = vec![false; graph.node_count()];
    for root in graph.terminals().take(1) {
        orient(graph, unfolded, root).1.into_iter().for_each(|node| inside[node as usize] = true);
    }
    span(graph, &inside)
}

/// For each node, whether one of `edges` ends there.
pub(super) fn ends(graph: &Graph, edges: &[u32]) -> Vec<bool> {
    let mut inside = vec![false; graph.node_count()];
    edges.iter().flat_map(|&edge| graph.edge(edge).ends).for_each(|end| inside[end as usize] = true);
    inside
}

/// Each node's parent when `tree` leads away from `root`, or `NONE`; and its nodes, each after its parent.
pub(super) fn orient(graph: &Graph, tree: &Tree, root: u32) -> (Vec<u32>, Vec<u32>) {
    let (mut parents, mut unused) = (vec![NONE; graph.node_count()], vec![false; graph.edge_numbers()]);
    tree.edges.iter().for_each(|&edge| unused[edge as usize] = true);
    let (mut pending, mut order) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        order.push(node);
        for link in graph.links(node).iter().filter(|link| std::mem::take(&mut unused[link.edge() as usize])) {
            parents[link.to as usize] = node;
            pending.push(link.to);
        }
    }
    (parents, order)
}
