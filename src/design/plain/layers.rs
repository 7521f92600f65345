//! From a problem to one directed network, and from a tree in it back to a design.

use super::heuristic::Tree;
use super::network::FlowNetwork;
use super::outline::Outline;
use super::skeleton::Skeleton;
use crate::Result;
use crate::graph::{Streets, feasible_nodes};
use crate::model::{self, Demand, Design, Link, Node, Problem};

pub(super) struct Layers<'a> {
    pub problem: &'a Problem,
    pub skeleton: Skeleton,
    pub outline: Outline,
    /// The road behind each arc of the network; `NONE` for a site arc.
    pub roads: Vec<u32>,
}

impl<'a> Layers<'a> {
    /// The network's arcs are their own origins.
    pub fn new(problem: &'a Problem) -> Result<(Self, FlowNetwork)> {
        let streets = Streets::of(problem);
        let reachable = feasible_nodes(problem, &streets)?;
        let skeleton = Skeleton::new(problem, &streets, reachable);
        let outline = Outline::new(problem, &skeleton);
        let (network, roads) = outline.network();
        Ok((Self { problem, skeleton, outline, roads }, network))
    }

    fn street_node(&self, copy: u32) -> Node {
        self.skeleton.nodes[(copy / self.outline.levels) as usize]
    }

    /// The design that a tree of the network stands for.
    pub fn design(&self, network: &FlowNetwork, tree: &Tree<'_>) -> Design {
        let centre = self.problem.parameters.centre;
        let mut concentrators = Vec::new();
        let mut first = self.sub_network(tree, network.root, &mut concentrators);
        if self.outline.levels == 1 {
            first.load.0 += self.problem.demands[centre.index()].0;
            return Design::new(model::Tree::new(centre, first.load, Vec::new()), vec![first]);
        }
        let mut local: Vec<_> = concentrators.iter().map(|&top| self.sub_network(tree, top, &mut Vec::new())).collect();
        local.extend(self.problem.required_sites().map(|node| model::Tree::new(node, Demand(0), Vec::new())));
        // A required site that serves something is there twice, and the stable sort puts its real tree first.
        local.sort_by_key(|tree| tree.root);
        local.dedup_by_key(|tree| tree.root);
        Design::new(first, local)
    }

    /// The part of `tree` below `top` on one level. The heads of the site arcs that leave it go to `concentrators`.
    fn sub_network(&self, tree: &Tree<'_>, top: u32, concentrators: &mut Vec<u32>) -> model::Tree {
        let mut links = Vec::new();
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            for (index, arc) in tree.children(node) {
                let Some(road) = self.skeleton.roads.get(self.roads[index as usize] as usize) else {
                    concentrators.push(arc.head);
                    continue;
                };
                let (path, flow) = (self.skeleton.walk(road, self.street_node(node)), Demand(tree.flow(arc.head)));
                links.extend(path.windows(2).map(|pair| Link::new(pair[0], pair[1], flow)));
                pending.push(arc.head);
            }
        }
        model::Tree::new(self.street_node(top), Demand(tree.flow(top)), links)
    }
}
