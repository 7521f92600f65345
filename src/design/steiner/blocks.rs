//! The parts of a graph that meet only in single nodes. Each is a Steiner problem of its own.

use super::graph::Graph;
use super::reduce;
use super::search::Search;
use super::tuning::BLOCK_WORK;
use crate::design::shared::NONE;

/// Contracts a cheapest tree of each block that is solved. A hard one gets more work each time that it is met.
pub(super) fn solve_all_but_the_largest(graph: &mut Graph, search: &mut Search<'_>) {
    let work_per_edge = BLOCK_WORK + search.work / graph.edge_count() as u64;
    let (mut blocks, mut fixed) = (split(graph), Vec::new());
    blocks.sort_by_key(Vec::len);
    blocks.pop();
    for block in blocks {
        if search.must_stop() {
            break;
        }
        if let (tree, true) = search.solve_part(graph, &block, work_per_edge * block.len() as u64, search.is_heuristic)
        {
            block.iter().filter(|edge| tree.edges.binary_search(edge).is_err()).for_each(|&edge| graph.delete(edge));
            fixed.extend(tree.edges);
        }
    }
    reduce::contract(graph, &fixed);
}

/// The edges of each block that a tree needs. The others are deleted, and the nodes where blocks meet become terminals.
/// The graph must be compact.
fn split(graph: &mut Graph) -> Vec<Vec<u32>> {
    let count = graph.node_count();
    let (mut ranks, mut lowest, mut seen) = (vec![NONE; count], vec![0; count], 1);
    let mut leads_to_terminal: Vec<bool> = graph.nodes().map(|node| graph.is_terminal(node)).collect();
    let (mut edges, mut blocks, mut useless) = (Vec::new(), Vec::new(), Vec::new());
    // Each node of the path from the first terminal, with its next link and the count of edges before its own.
    let mut path = vec![(0, 0, 0)];
    ranks[0] = 0;
    while let Some((node, next, start)) = path.pop() {
        let (at, parent) = (node as usize, path.last().map_or(NONE, |step| step.0));
        if let Some(link) = graph.links(node).get(next) {
            path.push((node, next + 1, start));
            let to = link.to as usize;
            if ranks[to] == NONE {
                (ranks[to], lowest[to], seen) = (seen, seen, seen + 1);
                path.push((link.to, 0, edges.len()));
                edges.push(link.edge());
            } else if ranks[to] < ranks[at] && link.to != parent {
                lowest[at] = lowest[at].min(ranks[to]);
                edges.push(link.edge());
            }
        } else if parent != NONE {
            let above = parent as usize;
            lowest[above] = lowest[above].min(lowest[at]);
            leads_to_terminal[above] |= leads_to_terminal[at];
            if lowest[at] >= ranks[above] && leads_to_terminal[at] {
                graph.set_terminal(parent, true);
                blocks.push(edges.split_off(start));
            } else if lowest[at] >= ranks[above] {
                useless.extend(edges.drain(start..));
            }
        }
    }
    useless.into_iter().for_each(|edge| graph.delete(edge));
    blocks
}
