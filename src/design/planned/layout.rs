//! A design as sets of edges, which is how the parts of the search hand one to each other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::town::Town;
use crate::check::check;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::model::{Demand, Design, Level, Link, Node, Problem, Tree};

#[derive(Clone, Debug, Default)]
pub(super) struct Area {
    pub site: u32,
    pub edges: Vec<u32>,
    pub customers: Vec<u32>,
}

impl Area {
    /// With the paths that a `search` from the site has found to its customers.
    pub fn along(town: &Town<'_>, search: &Dijkstra, site: u32, customers: Vec<u32>) -> Self {
        let (mut joined, mut edges) = (FxHashSet::from_iter([site]), Vec::new());
        for mut node in customers.iter().copied() {
            while joined.insert(node) {
                edges.push(search.via(node));
                node = town.across(search.via(node), node);
            }
        }
        Self { site, edges, customers }
    }
}

/// Its edges may repeat, or close cycles. [`TreeFinder`] makes trees of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub interconnect: Vec<u32>,
    pub areas: Vec<Area>,
    /// Customers that are not to be served. Any other that no area has is still to be placed.
    pub left_out: Vec<u32>,
}

/// Finds the tree of shortest paths within a set of edges. It has no edge that the set lacks and no longer path, so it
/// costs no more, and keeps any allowance that the set could. Only the cables' sizes may come to cost more.
pub(super) struct TreeFinder<'a> {
    town: &'a Town<'a>,
    search: Dijkstra,
    /// The given edges at each node, as lists through `ways`, so that a tree never looks at the other edges of a hub.
    first_ways: Vec<u32>,
    /// Each is an edge, and the next way from the same node.
    ways: Vec<(u32, u32)>,
}

impl<'a> TreeFinder<'a> {
    pub fn new(town: &'a Town<'a>) -> Self {
        Self {
            town,
            search: Dijkstra::new(town.node_count()),
            first_ways: vec![NONE; town.node_count()],
            ways: Vec::new(),
        }
    }

    /// The nodes that the edges join to `root`, the nearest first, each with the edge into it.
    pub fn tree(&mut self, root: u32, edges: &[u32]) -> Vec<(u32, u32)> {
        let Self { town, search, first_ways, ways } = self;
        // An entrance leads one way only.
        let tails = |edge: u32| town.edges[edge as usize].ends.into_iter().take(1 + usize::from(town.is_street(edge)));
        for (edge, tail) in edges.iter().flat_map(|&edge| tails(edge).map(move |tail| (edge, tail))) {
            ways.push((edge, std::mem::replace(&mut first_ways[tail as usize], ways.len() as u32)));
        }
        search.clear();
        search.offer(root, 0, NONE);
        let mut order = Vec::new();
        while let Some((node, distance)) = search.settle() {
            order.push((node, search.via(node)));
            let way = |at: u32| ways.get(at as usize);
            for &(edge, _) in std::iter::successors(way(first_ways[node as usize]), |&&(_, next)| way(next)) {
                search.offer(town.across(edge, node), distance + town.edges[edge as usize].length, edge);
            }
        }
        ways.drain(..).flat_map(|(edge, _)| tails(edge)).for_each(|tail| first_ways[tail as usize] = NONE);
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
            let is_hub = town.is_street(edge) && town.degree(to) > town.degree(from);
            let [near, far] = if is_hub { [from, to] } else { [to, from] };
            let parallels = || town.around(near).filter(|way| way.0 == far).map(|way| way.1);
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
    pub fn of(design: &Design, problem: &Problem, town: &Town<'_>) -> Option<Self> {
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
        interconnect.extend(design.centres(problem).into_iter().filter_map(|centre| town.entrance(index(centre))));
        Some(Self { interconnect, areas, left_out: design.left_out.iter().copied().map(index).collect() })
    }

    /// As much as the town has of any design. Unless that is valid, a customer goes to the first tree that reaches it.
    pub fn like(design: &Design, town: &Town<'_>) -> Self {
        let (problem, index) = (town.problem, |node: Node| node.index() as u32);
        let is_valid = check(problem, design).is_ok_and(|verdict| verdict.is_valid());
        if let Some(layout) = is_valid.then(|| Self::of(design, problem, town)).flatten() {
            return layout;
        }
        let is_known = |node: &Node| node.index() < problem.node_count();
        let edges = |tree: &Tree| -> Vec<u32> {
            let links = tree.links.iter().filter(|link| is_known(&link.from));
            let ways = links.flat_map(|link| town.around(index(link.from)).filter(|way| way.0 == index(link.to)));
            ways.map(|way| way.1).collect()
        };
        let left_out = design.left_out.iter().filter(|node| is_known(node) && town.waiver(index(**node)).is_some());
        let (left_out, mut roots): (Vec<u32>, _) = (left_out.copied().map(index).collect(), FxHashSet::default());
        let mut unplaced: FxHashSet<u32> = town.customers.iter().copied().collect();
        left_out.iter().for_each(|node| _ = unplaced.remove(node));
        let area = |tree: &Tree| {
            let nodes = [tree.root].into_iter().chain(tree.links.iter().map(|link| link.to)).map(index);
            Area {
                site: index(tree.root),
                edges: edges(tree),
                customers: nodes.filter(|it| unplaced.remove(it)).collect(),
            }
        };
        let areas =
            design.local.iter().filter(|tree| is_known(&tree.root) && roots.insert(tree.root)).map(area).collect();
        let entrances = problem.centres().filter_map(|centre| town.entrance(index(centre)));
        Self { interconnect: design.upper_trees().flat_map(edges).chain(entrances).collect(), areas, left_out }
    }

    /// Those of the interconnection first.
    pub fn edges(&self) -> impl Iterator<Item = u32> {
        self.interconnect.iter().chain(self.areas.iter().flat_map(|area| &area.edges)).copied()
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
        let loads = local.iter().map(|tree| (tree.root.index() as u32, town.uplink(tree.load.0)));
        let upper = match town.problem.parameters.max_concentrators {
            0 => Vec::new(),
            _ => by_centre(town, finder.carrying(town.root, &self.interconnect, loads)),
        };
        let left_out = self.left_out.iter().map(|&node| Node::from_index(node as usize));
        Design::fed(town.problem, upper, local, left_out.chain(town.stranded.iter().copied()).collect())
    }
}

/// The centres' trees in an interconnection whose links each come after the one above.
fn by_centre(town: &Town<'_>, whole: Tree) -> Vec<Tree> {
    if whole.root.index() < town.problem.node_count() {
        return vec![whole];
    }
    let (mut trees, mut owners) = (Vec::new(), FxHashMap::default());
    for link in whole.links {
        let owner = owners.get(&link.from).copied().unwrap_or(trees.len());
        owners.insert(link.to, owner);
        match trees.get_mut(owner) {
            Some(Tree { links, .. }) => links.push(link),
            None => trees.push(Tree::new(link.to, link.flow, Vec::new())),
        }
    }
    trees
}
