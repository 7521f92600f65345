//! What every best tree must pay: the edges that it has, and the part of a terminal's edges that none of them avoids.

use super::distance::Distances;
use super::graph::{FAR, Graph};
use super::tuning::LEAF_BALL_SIZE;
use crate::design::shared::NONE;
use crate::limits::Watch;
use crate::support::sets::Sets;

/// The edges on a path between two terminals that is lighter than any other way across some cut.
pub(super) fn short_links(graph: &Graph, distances: &Distances) -> Vec<u32> {
    let weight = |edge: u32| distances.weights[edge as usize];
    let mut edges: Vec<(i64, u32)> = graph.edges().map(|edge| (weight(edge), edge)).collect();
    edges.sort_unstable();
    let (mut sets, mut spanning) = (Sets::new(graph.node_count()), vec![false; graph.edge_numbers()]);
    for &(_, edge) in &edges {
        let [a, b] = graph.edge(edge).ends;
        spanning[edge as usize] = sets.join(a, b);
    }
    // Each node's rank in a walk from the top of the spanning tree, its parent and the edge to that.
    let (mut above, mut order) = (vec![(0, NONE, NONE); graph.node_count()], vec![0]);
    for rank in 0..graph.node_count() {
        let Some(&node) = order.get(rank) else { break };
        for link in graph.links(node).iter().filter(|link| spanning[link.edge() as usize]) {
            if link.to != above[node as usize].1 {
                above[link.to as usize] = (order.len(), node, link.edge());
                order.push(link.to);
            }
        }
    }
    // The lightest other edge across the cut that each spanning edge makes.
    let (mut sets, mut rivals) = (Sets::new(graph.node_count()), vec![FAR; graph.node_count()]);
    for &(weight, edge) in edges.iter().filter(|(_, edge)| !spanning[*edge as usize]) {
        let [mut a, mut b] = graph.edge(edge).ends.map(|end| sets.find(end));
        while a != b {
            if above[a as usize].0 < above[b as usize].0 {
                (a, b) = (b, a);
            }
            rivals[a as usize] = weight;
            sets.join(a, above[a as usize].1);
            a = sets.find(a);
        }
    }
    let is_short = |node: u32| {
        let (_, parent, edge) = above[node as usize];
        let avoiding = |near: u32, far: u32| {
            let beyond = &distances.nearest[far as usize];
            distances.nearest[near as usize].iter().filter(move |it| {
                beyond.iter().all(|other| other.terminal != it.terminal || other.distance + weight(edge) != it.distance)
            })
        };
        let room = rivals[node as usize] - weight(edge);
        let fits = avoiding(node, parent)
            .any(|a| avoiding(parent, node).any(|b| a.terminal != b.terminal && a.distance + b.distance < room));
        fits.then_some(edge)
    };
    order.into_iter().skip(1).filter_map(is_short).collect()
}

/// A terminal with more edges is not tested.
const MOST_LINKS: usize = 10;

/// Makes the edges of each terminal that can only be a leaf as cheap as leaves it one. That brings it near its streets,
/// which strengthens every test that walks through terminals. Returns how many there were.
pub(super) fn discount_leaves(graph: &mut Graph, watch: &Watch) -> usize {
    let costs = (0..graph.edge_numbers() as u32).map(|edge| graph.edge(edge).cost).collect();
    let Some(mut distances) = Distances::new(graph, costs, LEAF_BALL_SIZE, watch) else { return 0 };
    let mut count = 0;
    for terminal in graph.nodes().take_while(|node| node % 256 != 0 || !watch.expired()) {
        let links = graph.links(terminal);
        if !graph.is_terminal(terminal) || !(2..=MOST_LINKS).contains(&links.len()) {
            continue;
        }
        let mut amount = links.iter().fold(FAR, |least, link| least.min(link.cost - 1));
        for (index, a) in links.iter().enumerate() {
            for b in &links[..index] {
                if amount > 0 {
                    amount = amount.min(a.cost.max(b.cost) - 1 - distances.between(graph, a.to, b.to));
                }
            }
        }
        if amount > 0 {
            graph.discount(terminal, amount);
            count += 1;
        }
    }
    count
}
