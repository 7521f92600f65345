//! A set of links that has been proved to be a tree on real arcs.

use rustc_hash::FxHashMap;

use super::ArcIndex;
use crate::model::{Level, Node, Problem};

pub(super) struct Rooted {
    pub(super) level: Level,
    /// The root first, and every other node after its parent. A node's index here is its place.
    pub(super) nodes: Vec<Node>,
    /// The place of each node's parent; 0 for the root.
    pub(super) parents: Vec<usize>,
    /// For the nodes whose link names one of several parallel arcs, its number.
    pub(super) parallels: FxHashMap<Node, u32>,
}

impl Rooted {
    /// The tree with these links, or why they are not one.
    pub(super) fn new(
        arc_index: &ArcIndex,
        level: Level,
        root: Node,
        links: impl Iterator<Item = (Node, Node)>,
    ) -> Result<Self, Vec<String>> {
        let problem = arc_index.problem;
        let mut tree = Self { level, nodes: vec![root], parents: vec![0], parallels: FxHashMap::default() };
        let mut causes = Vec::new();
        if root.index() >= problem.node_count() {
            causes.push("its root is not a node of the network".to_owned());
        }
        let mut parent_of = FxHashMap::default();
        let mut links: Vec<(Node, Node)> = links.collect();
        for &(from, to) in &links {
            let link = || format!("link {}-{}", problem.label(from), problem.label(to));
            if arc_index.between(from, to).next().is_none() {
                causes.push(format!("{} is not an arc of the network", link()));
            } else if to == root {
                causes.push(format!("{} leads back to the root", link()));
            } else if parent_of.insert(to, from).is_some() {
                causes.push(format!("{} is a second link into node {}", link(), problem.label(to)));
            }
        }
        if causes.is_empty() {
            links.sort_unstable();
            tree.descend(&links);
            for node in &tree.nodes {
                parent_of.remove(node);
            }
            causes.extend(parent_of.keys().min().map(|&stray| {
                let others =
                    if parent_of.len() > 1 { format!(" and {} more", parent_of.len() - 1) } else { String::new() };
                format!("no path leads from the root to node {}{others}", problem.label(stray))
            }));
        }
        if causes.is_empty() {
            return Ok(tree);
        }
        Err(causes.into_iter().map(|cause| format!("{}: {cause}", tree.name(problem))).collect())
    }

    /// Adds all that the root reaches through `links`, which are sorted and enter no node twice.
    fn descend(&mut self, links: &[(Node, Node)]) {
        let mut place = 0;
        while let Some(&node) = self.nodes.get(place) {
            let start = links.partition_point(|link| link.0 < node);
            for &(_, child) in links[start..].iter().take_while(|link| link.0 == node) {
                self.nodes.push(child);
                self.parents.push(place);
            }
            place += 1;
        }
    }

    pub(super) fn root(&self) -> Node {
        self.nodes[0]
    }

    pub(super) fn parent_node(&self, place: usize) -> Node {
        self.nodes[self.parents[place]]
    }

    pub(super) fn name(&self, problem: &Problem) -> String {
        match self.level {
            Level::Interconnect => "the interconnection".to_owned(),
            Level::Local => format!("the local tree of node {}", problem.label(self.root())),
        }
    }

    /// What flows into each node and not on.
    pub(super) fn left_at_nodes(&self, flows: &[i128]) -> Vec<i128> {
        let mut left = flows.to_vec();
        (1..flows.len()).for_each(|place| left[self.parents[place]] -= flows[place]);
        left
    }

    /// The flow into each node when these amounts are left at them. The root's is the tree's load.
    pub(super) fn flows_for(&self, mut amounts: Vec<i128>) -> Vec<i128> {
        (1..amounts.len()).rev().for_each(|place| amounts[self.parents[place]] += amounts[place]);
        amounts
    }
}
