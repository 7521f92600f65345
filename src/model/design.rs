//! A two-level design.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Demand, Level, Node, Problem};

/// A street in use, directed away from its tree's root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Link {
    /// The end nearer to the root.
    pub from: Node,
    /// The far end.
    pub to: Node,
    /// The demand served through it. Under a split, the interconnection carries what the concentrators put on it.
    pub flow: Demand,
    /// Which of several arcs between its ends it takes, counted from 1 by length, then duct, then trench price. `None`
    /// is the one whose cable costs least for the flow.
    pub parallel: Option<u32>,
}

impl Link {
    /// A link that carries `flow`.
    pub fn new(from: Node, to: Node, flow: Demand) -> Self {
        Self { from, to, flow, parallel: None }
    }
}

/// One sub-network.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tree {
    /// The centre or a concentrator.
    pub root: Node,
    /// All the demand that the tree serves, any at its root included.
    pub load: Demand,
    /// Its links; none if it is only a root.
    pub links: Vec<Link>,
}

impl Tree {
    /// A tree that serves `load` from `root`.
    pub fn new(root: Node, load: Demand, links: Vec<Link>) -> Self {
        Self { root, load, links }
    }
}

/// An interconnection tree and the local trees that it feeds. Trees may share streets; each pays in full.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Design {
    /// From CENT to the concentrators; only a root where NMED is 0.
    pub interconnect: Tree,
    /// The same from each other centre that has links. A concentrator at a centre that no link enters is fed there.
    pub more_interconnect: Vec<Tree>,
    /// One tree for each concentrator; where NMED is 0, one from each centre in use.
    pub local: Vec<Tree>,
    /// The customers that are not served.
    pub left_out: Vec<Node>,
}

impl Design {
    /// A design from its trees.
    pub fn new(interconnect: Tree, local: Vec<Tree>) -> Self {
        Self { interconnect, local, ..Self::default() }
    }

    /// A design from the trees of any centres, whose loads are worked out.
    pub(crate) fn fed(problem: &Problem, mut upper: Vec<Tree>, local: Vec<Tree>, mut left_out: Vec<Node>) -> Self {
        let first = problem.parameters.centre;
        upper.retain(|tree| !tree.links.is_empty());
        upper.sort_by_key(|tree| tree.root);
        left_out.sort_unstable();
        let own = upper.iter().position(|tree| tree.root == first).map(|at| upper.remove(at));
        let interconnect = own.unwrap_or(Tree { root: first, ..Tree::default() });
        let mut design = Self { interconnect, more_interconnect: upper, local, left_out };
        let mut loads = FxHashMap::<Node, i64>::default();
        for (tree, centre) in design.local.iter().zip(design.feeders()) {
            let load = loads.entry(centre).or_default();
            *load = load.saturating_add(tree.load.0);
        }
        for tree in [&mut design.interconnect].into_iter().chain(&mut design.more_interconnect) {
            tree.load = Demand(loads.get(&tree.root).copied().unwrap_or(0));
        }
        design
    }

    /// The centre behind each local tree of a valid design.
    pub(crate) fn feeders(&self) -> Vec<Node> {
        let entered = self.upper_trees().flat_map(|tree| tree.links.iter().map(|link| (link.to, tree.root)));
        let entered: FxHashMap<Node, Node> = entered.collect();
        self.local.iter().map(|tree| entered.get(&tree.root).copied().unwrap_or(tree.root)).collect()
    }

    /// The centres that feed anything, in the problem's order.
    pub fn centres(&self, problem: &Problem) -> Vec<Node> {
        let has_two_levels = problem.parameters.max_concentrators > 0;
        let fed = self.local.iter().zip(self.feeders());
        let fed = fed.filter(|(tree, _)| has_two_levels || tree.load.0 > 0 || !tree.links.is_empty());
        let linked = self.upper_trees().filter(|tree| !tree.links.is_empty()).map(|tree| tree.root);
        let in_use: FxHashSet<Node> = fed.map(|(_, centre)| centre).chain(linked).collect();
        problem.centres().filter(|centre| in_use.contains(centre)).collect()
    }

    /// The customers that are not left out.
    pub(crate) fn served<'a>(&self, problem: &'a Problem) -> impl Iterator<Item = Node> + use<'a> {
        let left_out: FxHashSet<Node> = self.left_out.iter().copied().collect();
        problem.demanding_nodes().filter(move |node| !left_out.contains(node))
    }

    pub(crate) fn upper_trees(&self) -> impl Iterator<Item = &Tree> {
        std::iter::once(&self.interconnect).chain(&self.more_interconnect)
    }

    /// The nodes that hold a concentrator: the local trees' roots, or none where NMED is 0.
    pub fn concentrators(&self, problem: &Problem) -> Vec<Node> {
        match problem.parameters.max_concentrators {
            0 => Vec::new(),
            _ => self.local.iter().map(|tree| tree.root).collect(),
        }
    }

    /// Every tree with its level, the interconnection first.
    pub fn trees(&self) -> impl Iterator<Item = (Level, &Tree)> {
        let upper = self.upper_trees().map(|tree| (Level::Interconnect, tree));
        upper.chain(self.local.iter().map(|tree| (Level::Local, tree)))
    }
}

/// What made a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Method {
    /// The 1991 method, [`run`](crate::run()).
    #[serde(rename = "run")]
    Thesis,
    /// The optimiser, [`design`](crate::design()).
    #[serde(rename = "design")]
    Exact,
}
