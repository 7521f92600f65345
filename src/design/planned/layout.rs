//! A design as sets of edges, which is how the parts of the search hand one to each other.

use rustc_hash::FxHashMap;

use super::town::Town;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::model::{Demand, Design, Level, Link, Node, Problem, Tree};

#[derive(Clone, Debug, Default)]
pub(super) struct Area {
    pub site: u32,
    pub edges: Vec<u32>,
    pub customers: Vec<u32>,
}

/// Its edges may repeat, or close cycles. [`TreeFinder`] makes trees of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub interconnect: Vec<u32>,
    pub areas: Vec<Area>,
}

/// Finds the tree of shortest paths within a set of edges. It has no edge that the set lacks and no longer path, so it
/// costs no more, and keeps any allowance that the set could.
pub(super) struct TreeFinder<'a> {
    town: &'a Town<'a>,
    search: Dijkstra,
    is_in: Vec<bool>,
}

impl<'a> TreeFinder<'a> {
    pub fn new(town: &'a Town<'a>) -> Self {
        Self { town, search: Dijkstra::new(town.node_count()), is_in: vec![false; town.edges.len()] }
    }

    /// The nodes that the edges join to `root`, the nearest first, each with the edge into it.
    pub fn tree(&mut self, root: u32, edges: &[u32]) -> Vec<(u32, u32)> {
        edges.iter().for_each(|&edge| self.is_in[edge as usize] = true);
        self.search.clear();
        self.search.offer(root, 0, NONE);
        let order = self.town.nearest_first(&mut self.search, |edge, _| self.is_in[edge as usize]).collect();
        edges.iter().for_each(|&edge| self.is_in[edge as usize] = false);
        order
    }

    /// The part of that tree that leads to `stops`, each of which comes with its load.
    fn carrying(&mut self, root: u32, edges: &[u32], stops: impl Iterator<Item = (u32, i64)>) -> Tree {
        let (town, mut flows) = (self.town, stops.collect::<FxHashMap<u32, i64>>());
        let (node, mut links) = (|index: u32| Node::from_index(index as usize), Vec::new());
        for (to, edge) in self.tree(root, edges).into_iter().skip(1).rev() {
            let (Some(&flow), from) = (flows.get(&to), town.across(edge, to)) else { continue };
            *flows.entry(from).or_default() += flow;
            let key = |edge: u32| town.problem.parallel_key(edge as usize);
            let parallels = || town.around(to).filter(|way| way.0 == from).map(|way| way.1);
            let parallel =
                parallels().nth(1).map(|_| parallels().filter(|&other| key(other) <= key(edge)).count() as u32);
            links.push(Link { parallel, ..Link::new(node(from), node(to), Demand(flow)) });
        }
        links.reverse();
        Tree::new(node(root), Demand(flows.get(&root).copied().unwrap_or(0)), links)
    }
}

impl Layout {
    /// That of a valid design for `problem`, which has the town's arcs.
    pub fn of(design: &Design, problem: &Problem) -> Option<Self> {
        let (links, index) = (design.priced_links(problem).ok()?, |node: Node| node.index() as u32);
        let mut areas: Vec<Area> =
            design.local.iter().map(|tree| Area { site: index(tree.root), ..Area::default() }).collect();
        let (places, mut interconnect) =
            (design.local.iter().map(|tree| tree.root).zip(0..).collect::<FxHashMap<Node, usize>>(), Vec::new());
        for priced in &links {
            if priced.level == Level::Local { &mut areas[places[&priced.root]].edges } else { &mut interconnect }
                .push(priced.arc as u32);
        }
        for service in design.services(problem, &links).ok()? {
            areas[places[&service.concentrator]].customers.push(index(service.node));
        }
        Some(Self { interconnect, areas })
    }

    pub fn design(&self, town: &Town<'_>) -> Design {
        let mut finder = TreeFinder::new(town);
        let mut tree = |area: &Area| {
            finder.carrying(
                area.site,
                &area.edges,
                area.customers.iter().map(|&node| (node, town.demands[node as usize])),
            )
        };
        let mut local: Vec<Tree> = self.areas.iter().map(&mut tree).collect();
        local.sort_by_key(|tree| tree.root);
        let loads = local.iter().map(|tree| (tree.root.index() as u32, tree.load.0));
        Design::new(finder.carrying(town.centre, &self.interconnect, loads), local)
    }
}
