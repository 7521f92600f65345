//! ALRNET, *algoritmo aproximar rede original*: from a tree on the complete graph back to the streets (section 2.3).

use rustc_hash::FxHashMap;

use super::levels::by_level;
use super::soundness;
use super::stopwatch::timed;
use crate::graph::{Adjacency, ShortestPaths, Streets};
use crate::model::{Demand, DenseGraph, Design, FlowSolution, Link, Node, StreetSolution, Tree};
use crate::{Error, Result};

/// From PRGRAPH and one sub-network of PRSFCFL to its tree in PRSOLUT.
///
/// ```
/// use opnet::rdwr::Document;
/// use opnet::thesis::alrnet::alrnet;
///
/// let read = |path: &str| Document::read(path.as_ref(), None, &Default::default());
/// let graph = read("golden/table-4.9/test-2/PRGRAPH")?.into_graph()?;
/// let approximation = &read("golden/table-4.9/test-2/PRSFCFL")?.into_flow_solutions()?[0];
/// // Links that were apart on the complete graph now share streets.
/// assert!(alrnet(&graph, approximation)?.cost < approximation.cost);
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn alrnet(graph: &DenseGraph, approximation: &FlowSolution) -> Result<StreetSolution> {
    let mut problem = soundness::problem_of(graph)?;
    soundness::flow_solution(approximation)?;
    soundness::among_nodes(approximation, problem.node_count())?;
    let (tree, seconds) = timed(|| lay(approximation, &Adjacency::new(&Streets::of(&problem))))?;
    // A design of this tree alone, at its own prices.
    problem.parameters.interconnect = approximation.tariff;
    let laid = Design::new(tree, Vec::new()).street_solutions(&problem)?.pop().unwrap_or_default();
    Ok(StreetSolution { net: approximation.net, seconds, ..laid })
}

/// Lays the sub-network's nodes on the streets, level by level.
pub(super) fn lay(approximation: &FlowSolution, adjacency: &Adjacency) -> Result<Tree> {
    let mut search = ShortestPaths::new(adjacency);
    let mut growing = GrowingTree::new(approximation.root);
    for (node, parent) in by_level(approximation)? {
        if !growing.contains(node) {
            let path = path_to_nearest(&mut search, node, &growing.ranks_towards_root(parent))?;
            growing.graft(&path.ok_or_else(|| no_path(approximation, node, parent))?);
        }
    }
    growing.carrying(approximation)
}

fn no_path(approximation: &FlowSolution, node: Node, parent: Node) -> Error {
    Error::invalid(format!("NET {}", approximation.net), format!("no street leads from node {node} to node {parent}"))
}

/// The shortest path from `source` to the nearest of `targets` (tie: lowest rank).
fn path_to_nearest(
    search: &mut ShortestPaths,
    source: Node,
    targets: &FxHashMap<Node, usize>,
) -> Result<Option<Vec<Node>>> {
    search.start([source]);
    let mut best = None;
    while let Some((node, distance)) = search.settle()? {
        if best.is_some_and(|(nearest, _, _)| distance > nearest) {
            break;
        }
        if let Some(&rank) = targets.get(&node) {
            best = Some(best.unwrap_or((distance, rank, node)).min((distance, rank, node)));
        }
    }
    Ok(best.map(|(_, _, target)| {
        let back = std::iter::successors(Some(target), |&node| (node != source).then(|| search.predecessor(node)));
        let mut path: Vec<Node> = back.collect();
        path.reverse();
        path
    }))
}

/// The street tree so far. Every link comes after the one that feeds it.
struct GrowingTree {
    root: Node,
    links: Vec<Link>,
    /// The link that ends at each node but the root.
    feeding: FxHashMap<Node, usize>,
}

impl GrowingTree {
    fn new(root: Node) -> Self {
        Self { root, links: Vec::new(), feeding: FxHashMap::default() }
    }

    fn contains(&self, node: Node) -> bool {
        node == self.root || self.feeding.contains_key(&node)
    }

    /// The nodes from `start` to the root, each with its place on that path.
    fn ranks_towards_root(&self, start: Node) -> FxHashMap<Node, usize> {
        let up = |node: &Node| self.feeding.get(node).map(|&link| self.links[link].from);
        std::iter::successors(Some(start), up).zip(0..).collect()
    }

    /// Adds a path as far as its first node that is already on the tree.
    fn graft(&mut self, path: &[Node]) {
        let new_nodes = path.iter().take_while(|&&node| !self.contains(node)).count();
        for pair in path[..=new_nodes].windows(2).rev() {
            self.feeding.insert(pair[0], self.links.len());
            self.links.push(Link::new(pair[1], pair[0], Demand(0)));
        }
    }

    /// The finished tree, with the flows of the sub-network's demands.
    fn carrying(mut self, approximation: &FlowSolution) -> Result<Tree> {
        let demands = approximation.demands.iter().copied();
        let load = Demand::checked_sum(demands.clone()).ok_or(Error::Overflow("the total demand"))?;
        for (node, demand) in approximation.nodes.iter().zip(demands) {
            if let Some(&link) = self.feeding.get(node) {
                self.links[link].flow.0 += demand.0;
            }
        }
        for index in (0..self.links.len()).rev() {
            let Link { from, flow, .. } = self.links[index];
            if let Some(&feeder) = self.feeding.get(&from) {
                self.links[feeder].flow.0 += flow.0;
            }
        }
        Ok(Tree::new(self.root, load, self.links))
    }
}
