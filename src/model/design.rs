//! A two-level design.

use serde::{Deserialize, Serialize};

use super::{Demand, Level, Node, Problem};

/// A street in use, directed away from its tree's root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The end nearer to the root.
    pub from: Node,
    /// The far end.
    pub to: Node,
    /// The demand served through it.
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
#[non_exhaustive]
pub struct Design {
    /// From the centre to the concentrators; only a root where NMED is 0.
    pub interconnect: Tree,
    /// One tree for each concentrator; one tree from the centre where NMED is 0.
    pub local: Vec<Tree>,
}

impl Design {
    /// A design from its trees.
    pub fn new(interconnect: Tree, local: Vec<Tree>) -> Self {
        Self { interconnect, local }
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
        std::iter::once((Level::Interconnect, &self.interconnect))
            .chain(self.local.iter().map(|tree| (Level::Local, tree)))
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
