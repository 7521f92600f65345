//! What the stages of the 1991 method hand to each other (thesis section 3.2). Each `seconds` is TIME.

use super::{Arc, Cost, Demand, Design, Length, Matrix, Node, Parameters, Problem, Tariff, Tree};
use crate::{Error, Result};

/// The most nodes that the 1991 method takes: its matrices and files grow with the square of that number.
pub const MAX_DENSE_NODES: usize = 10_000;

/// Refuses a network that is too large for matrices.
pub(crate) fn admit_dense_size(nodes: usize) -> Result<()> {
    let reason =
        "the 1991 method's matrices and files grow with the square of that number; `opnet design` has no such limit";
    Error::unless_within("nodes", nodes as u64, MAX_DENSE_NODES as u64, reason)
}

/// PRGRAPH (the arcs' lengths) or PRGRPHC (the shortest distances).
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DenseGraph {
    /// The problem's parameters.
    pub parameters: Parameters,
    /// DEMI.
    pub demands: Vec<Demand>,
    /// DIJ, with [`Length::NO_ARC`] where there is no arc or no path.
    pub lengths: Matrix<Length>,
    /// CPU time.
    pub seconds: f64,
}

impl DenseGraph {
    /// The problem that PRGRAPH stands for, in whole units.
    pub(crate) fn problem(&self) -> Problem {
        let mut arcs = Vec::new();
        for (from, row) in self.lengths.rows().enumerate() {
            let onward = row.iter().enumerate().skip(from + 1).filter(|(_, length)| **length != Length::NO_ARC);
            arcs.extend(onward.map(|(to, &length)| Arc::new(Node::from_index(from), Node::from_index(to), length)));
        }
        Problem::new(self.parameters, self.demands.clone(), arcs)
    }
}

/// PRFCPME: the fixed-charge p-median problem.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LocationProblem {
    /// NMED.
    pub max_medians: usize,
    /// CSTLOC, with [`Cost::NO_ARC`] for a site that cannot be used.
    pub site_costs: Vec<Cost>,
    /// CSTLIG: a row for each client and a column for each site, with [`Cost::NO_ARC`] where no path exists.
    pub link_costs: Matrix<Cost>,
    /// CPU time.
    pub seconds: f64,
}

/// PRSFCPM: the chosen medians.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LocationSolution {
    /// LSUP: the cost of these medians.
    pub upper_bound: Cost,
    /// LINF.
    pub lower_bound: Cost,
    /// NITER: the subgradient iterations made.
    pub iterations: usize,
    /// MEDIAN.
    pub medians: Vec<Node>,
    /// DAD: each node's median.
    pub served_by: Vec<Node>,
    /// CPU time.
    pub seconds: f64,
}

/// One sub-network of PRFCFLW: a fixed-charge flow problem on a complete graph.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FlowProblem {
    /// NET: 1, 2, … for the local networks, 0 for the interconnection.
    pub net: usize,
    /// RAIZ.
    pub root: Node,
    /// FIX and VAR.
    pub tariff: Tariff,
    /// NODIND: the root, then the other nodes.
    pub nodes: Vec<Node>,
    /// DEMI, in the order of `nodes`.
    pub demands: Vec<Demand>,
    /// DIJ, in the order of `nodes`.
    pub lengths: Matrix<Length>,
    /// CPU time.
    pub seconds: f64,
}

/// One sub-network of PRSFCFL: a tree on the complete graph.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FlowSolution {
    /// NET.
    pub net: usize,
    /// RAIZ.
    pub root: Node,
    /// FIX and VAR.
    pub tariff: Tariff,
    /// LSUP: the tree's cost.
    pub cost: Cost,
    /// NODIND.
    pub nodes: Vec<Node>,
    /// DEMI, in the order of `nodes`.
    pub demands: Vec<Demand>,
    /// PREDNO, in the order of `nodes`. The root is its own predecessor.
    pub predecessors: Vec<Node>,
    /// CPU time.
    pub seconds: f64,
}

/// One sub-network of PRSOLUT: a tree on the streets.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StreetSolution {
    /// NET.
    pub net: usize,
    /// RAIZ.
    pub root: Node,
    /// LSUP: the tree's cost.
    pub cost: Cost,
    /// PRDRES: an entry for every node of the network, `None` outside the tree. The root is its own predecessor.
    pub predecessors: Vec<Option<Node>>,
    /// CPU time.
    pub seconds: f64,
}

impl Design {
    /// The design for a valid problem as PRSOLUT: NET 1, 2, … and then NET 0, each with an entry for every node.
    pub(crate) fn street_solutions(&self, problem: &Problem) -> Result<Vec<StreetSolution>> {
        let net = |(net, ((_, tree), cost)): (usize, ((_, &Tree), Cost))| {
            let mut predecessors = vec![None; problem.node_count()];
            predecessors[tree.root.index()] = Some(tree.root);
            tree.links.iter().for_each(|link| predecessors[link.to.index()] = Some(link.from));
            StreetSolution { net, root: tree.root, cost, predecessors, seconds: 0.0 }
        };
        let mut nets: Vec<_> = self.trees().zip(self.tree_costs(problem)?).enumerate().map(net).collect();
        nets.rotate_left(1);
        Ok(nets)
    }
}
