//! Each node's few nearest terminals.

use super::graph::{FAR, Graph, Link};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;

#[derive(Clone, Copy)]
pub(super) struct Near {
    pub terminal: u32,
    pub distance: i64,
}

/// For each node, `N` distinct terminals by paths that pass no other, the nearest first. A terminal lists only itself,
/// and no path ends at `shunned`. A place is `NONE` at the distance `limit` if no terminal is nearer than that.
/// `length` prices the step from a link's far end to its near one. `None` if the search is stopped.
pub(super) fn terminals<const N: usize>(
    graph: &Graph,
    shunned: u32,
    limit: i64,
    watch: &Watch,
    length: impl Fn(&Link) -> i64,
) -> Option<Vec<[Near; N]>> {
    let mut nearest = vec![[Near { terminal: NONE, distance: limit.min(FAR) }; N]; graph.node_count()];
    let mut frontier = Dijkstra::new(graph.node_count());
    for terminal in graph.terminals().filter(|&terminal| terminal != shunned) {
        nearest[terminal as usize][0] = Near { terminal, distance: 0 };
    }
    for rank in 0..N {
        let spread = |frontier: &mut Dijkstra, nearest: &[[Near; N]], node: u32, near: Near| {
            for link in graph.links(node) {
                let distance = near.distance + length(link);
                let is_new = nearest[link.to as usize][..rank].iter().all(|it| it.terminal != near.terminal);
                if is_new && distance < limit && !graph.is_terminal(link.to) {
                    frontier.offer(link.to, distance, near.terminal);
                }
            }
        };
        for node in graph.nodes() {
            for &near in nearest[node as usize][..rank.max(1)].iter().filter(|it| it.terminal != NONE) {
                spread(&mut frontier, &nearest, node, near);
            }
        }
        while let Some((node, distance)) = frontier.settle() {
            if node % 4096 == 4095 && watch.expired() {
                return None;
            }
            let near = Near { terminal: frontier.via(node), distance };
            nearest[node as usize][rank] = near;
            spread(&mut frontier, &nearest, node, near);
        }
        frontier.clear();
    }
    Some(nearest)
}
