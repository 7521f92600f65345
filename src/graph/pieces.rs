//! Which nodes are joined to which.

use super::Streets;
use crate::Result;
use crate::model::{Node, Problem};

/// The nodes that `start` reaches, in breadth-first order. They are marked in `seen`, and marked ones are not entered.
fn spread(streets: &Streets<'_>, start: Node, seen: &mut [bool]) -> Vec<Node> {
    let mut is_new = |node: &Node| !std::mem::replace(&mut seen[node.index()], true);
    let mut order: Vec<Node> = Some(start).into_iter().filter(&mut is_new).collect();
    let mut next = 0;
    while let Some(&node) = order.get(next) {
        order.extend(streets.around(node).map(|(far, _)| far).filter(&mut is_new));
        next += 1;
    }
    order
}

/// The pieces that hold a centre, each breadth first from its first one.
pub(crate) fn pieces_of_centres(problem: &Problem, streets: &Streets<'_>) -> Vec<Vec<Node>> {
    let mut seen = vec![false; streets.node_count()];
    problem.centres().map(|centre| spread(streets, centre, &mut seen)).filter(|piece| !piece.is_empty()).collect()
}

/// For each node, whether any of `starts` reaches it.
pub(crate) fn reached_from(streets: &Streets<'_>, starts: impl IntoIterator<Item = Node>) -> Vec<bool> {
    let mut reached = vec![false; streets.node_count()];
    starts.into_iter().for_each(|start| drop(spread(streets, start, &mut reached)));
    reached
}

/// The connected pieces, each breadth first from its lowest node. The largest comes first, and of equals the lowest.
pub(crate) fn pieces(streets: &Streets<'_>) -> Vec<Vec<Node>> {
    let mut seen = vec![false; streets.node_count()];
    let from_each = (0..streets.node_count()).map(|start| spread(streets, Node::from_index(start), &mut seen));
    let mut pieces: Vec<Vec<Node>> = from_each.filter(|piece| !piece.is_empty()).collect();
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

/// For each node of a valid problem, whether a centre reaches it. An error if the problem has no design.
pub(crate) fn feasible_nodes(problem: &Problem, streets: &Streets<'_>) -> Result<Vec<bool>> {
    let (pieces, mut reached) = (pieces_of_centres(problem, streets), vec![false; streets.node_count()]);
    pieces.iter().flatten().for_each(|node| reached[node.index()] = true);
    problem.admit(&reached).and(problem.admit_pieces(&pieces)).map(|()| reached)
}
