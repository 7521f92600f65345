//! From a problem to one directed network, and from a tree in it back to a design.

use rustc_hash::FxHashSet;

use super::heuristic::Tree;
use super::network::{COST_LIMIT, FlowNetwork};
use super::outline::Outline;
use super::skeleton::Skeleton;
use crate::Result;
use crate::design::shared::stranded;
use crate::graph::{Streets, UNREACHED, feasible_nodes};
use crate::model::{self, Demand, Design, Level, Link, Node, Problem, SiteRule};

pub(super) struct Layers<'a> {
    pub problem: &'a Problem,
    pub skeleton: Skeleton,
    pub outline: Outline,
    /// The road behind each arc of the network; `NONE` for any other arc.
    pub roads: Vec<u32>,
    /// The customers that no centre reaches.
    stranded: Vec<Node>,
}

impl<'a> Layers<'a> {
    /// The network's arcs are their own origins.
    pub fn new(problem: &'a Problem) -> Result<(Self, FlowNetwork)> {
        let streets = Streets::of(problem);
        let reachable = feasible_nodes(problem, &streets)?;
        let (stranded, lost_revenue) = stranded(problem, &reachable);
        let skeleton = Skeleton::new(problem, &streets, reachable);
        let outline = Outline::new(problem, &skeleton, lost_revenue);
        let (network, roads) = outline.network();
        Ok((Self { problem, skeleton, outline, roads, stranded }, network))
    }

    fn street_node(&self, copy: u32) -> Node {
        self.skeleton.nodes[(copy / self.outline.stride()) as usize]
    }

    /// A tree that follows a design where it can, and takes the shortest paths elsewhere. The design need not be valid.
    pub fn imitate<'n>(&self, network: &'n FlowNetwork, design: &Design) -> Option<Tree<'n>> {
        let links = design.trees().flat_map(|(level, tree)| tree.links.iter().map(move |it| (level, it.from, it.to)));
        let (links, left_out): (FxHashSet<_>, FxHashSet<_>) = (links.collect(), design.left_out.iter().collect());
        let mut sites = design.local.iter().map(|tree| tree.root).collect::<Vec<_>>();
        sites.retain(|&site| self.problem.site_rule(site) == SiteRule::Optional);
        let sites: FxHashSet<Node> = sites.into_iter().take(network.max_sites).collect();
        let paths =
            network.paths_from_root(|index, arc| match self.skeleton.roads.get(self.roads[index as usize] as usize) {
                Some(road) => {
                    let is_local = arc.head % self.outline.stride() + 1 == self.outline.levels;
                    let level = if is_local { Level::Local } else { Level::Interconnect };
                    let path = self.skeleton.walk(road, self.street_node(arc.tail));
                    let is_followed = path.windows(2).all(|step| links.contains(&(level, step[0], step[1])));
                    if is_followed { 0 } else { arc.fixed.saturating_add(arc.variable).saturating_add(1) }
                }
                None if arc.site && !sites.contains(&self.street_node(arc.head)) => UNREACHED,
                None if arc.waiver && !left_out.contains(&self.street_node(arc.head)) => COST_LIMIT,
                None => 0,
            });
        Tree::along(network, &paths)
    }

    /// The design that a tree of the network stands for.
    pub fn design(&self, network: &FlowNetwork, tree: &Tree<'_>) -> Design {
        let (problem, from_root) = (self.problem, || tree.children(network.root).map(|(_, arc)| arc));
        let waived = || from_root().filter(|arc| arc.waiver);
        let left_out = waived().map(|arc| self.street_node(arc.head)).chain(self.stranded.iter().copied()).collect();
        let tops: Vec<u32> = match self.outline.has_own_root {
            true => from_root().filter(|arc| !arc.waiver).map(|arc| arc.head).collect(),
            false => vec![network.root],
        };
        let mut concentrators = Vec::new();
        let mut upper: Vec<_> = tops.iter().map(|&top| self.sub_network(tree, top, &mut concentrators)).collect();
        if self.outline.levels == 1 {
            if !self.outline.has_own_root {
                // The root's flow has that of the waivers, and lacks a demand there that is no terminal.
                let centre = problem.parameters.centre;
                let own = if problem.revenue(centre).is_none() { problem.demands[centre.index()].0 } else { 0 };
                upper[0].load.0 += own - waived().map(|arc| tree.flow(arc.head)).sum::<i64>();
            }
            return Design::fed(problem, Vec::new(), upper, left_out);
        }
        let mut local: Vec<_> = concentrators.iter().map(|&top| self.sub_network(tree, top, &mut Vec::new())).collect();
        local.extend(self.problem.required_sites().map(|node| model::Tree::new(node, Demand(0), Vec::new())));
        // A required site that serves something is there twice, and the stable sort puts its real tree first.
        local.sort_by_key(|tree| tree.root);
        local.dedup_by_key(|tree| tree.root);
        Design::fed(problem, upper, local, left_out)
    }

    /// The part of `tree` below `top` on one level. The heads of the site arcs that leave it go to `concentrators`.
    fn sub_network(&self, tree: &Tree<'_>, top: u32, concentrators: &mut Vec<u32>) -> model::Tree {
        let mut links = Vec::new();
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            for (index, arc) in tree.children(node) {
                let Some(road) = self.skeleton.roads.get(self.roads[index as usize] as usize) else {
                    concentrators.extend((arc.head % self.outline.stride() < self.outline.levels).then_some(arc.head));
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
