//! The order in which a tree of PRSFCFL is walked.

use rustc_hash::FxHashMap;

use crate::model::{FlowSolution, Node};
use crate::{Error, Result};

/// Each node but the root with its parent, by level in the tree and then by number.
pub(super) fn by_level(approximation: &FlowSolution) -> Result<Vec<(Node, Node)>> {
    let mut children = FxHashMap::<Node, Vec<Node>>::default();
    for (&node, &parent) in approximation.nodes.iter().zip(&approximation.predecessors) {
        if node != approximation.root {
            children.entry(parent).or_default().push(node);
        }
    }
    let (mut ordered, mut level) = (Vec::new(), vec![approximation.root]);
    while !level.is_empty() {
        let start = ordered.len();
        for parent in level {
            ordered.extend(children.remove(&parent).into_iter().flatten().map(|node| (node, parent)));
        }
        ordered[start..].sort_unstable();
        level = ordered[start..].iter().map(|&(node, _)| node).collect();
    }
    match children.into_values().flatten().min() {
        Some(stray) => Err(Error::invalid(
            format!("NET {}, PREDNO", approximation.net),
            format!("the predecessors of node {stray} do not lead to RAIZ"),
        )),
        None => Ok(ordered),
    }
}
