//! A street network with its demands and prices.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Backdrop, Cost, Decimal, Demand, Geometry, Length, Node, Point, Scale, Size};
use crate::{Error, Result};

/// The most nodes that a problem may have.
pub const MAX_NODES: usize = 10_000_000;
/// The most arcs that a problem may have.
pub const MAX_ARCS: usize = 50_000_000;

/// The two levels of the hierarchy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// From the centre to the concentrators.
    Interconnect,
    /// From a concentrator to its demands.
    Local,
}

/// One level's prices: an arc costs length × (fixed + variable × flow).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Tariff {
    /// The cost of a unit of length.
    pub fixed: i64,
    /// The cost of a unit of flow over a unit of length.
    pub variable: i64,
}

impl Tariff {
    /// The cost of carrying `flow` over `arc`, or `None` if it overflows.
    pub fn cost(self, arc: &Arc, flow: Demand) -> Option<Cost> {
        let fixed = self.fixed.checked_mul(arc.unpaid_length().0)?;
        self.variable.checked_mul(arc.length.0)?.checked_mul(flow.0)?.checked_add(fixed).map(Cost)
    }
}

/// The first statement of a PROBLEM file, NNOS aside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Parameters {
    /// NMED: the most concentrators allowed. 0 asks for one local tree from the centre.
    pub max_concentrators: usize,
    /// CENT: the central node, or the first of [several](Problem::centres).
    pub centre: Node,
    /// LOCFIX and LOCVAR.
    pub local: Tariff,
    /// INTFIX and INTVAR.
    pub interconnect: Tariff,
    /// CSTINS: the cost of a concentrator at a site with no cost of its own.
    pub site_cost: Cost,
    /// The cost of a unit of drop length, with the places of a fixed price.
    pub drop_price: i64,
    /// The cost of a unit of length without duct, likewise. A street pays it once, however many trees use it.
    pub trench_price: i64,
    /// The longest that a path along a local tree may be with its drop, in the user's units.
    pub reach: Option<Decimal>,
    /// The capacity of a size that costs nothing, in the user's units.
    pub capacity: Option<Decimal>,
    /// What a unit of demand brings, in the user's units. A customer with a revenue may be left out.
    pub revenue: Option<Decimal>,
    /// The most that may be invested, in the user's units.
    pub budget: Option<Decimal>,
    /// The least share of the demand that is served, from 0 to 1. Any customer may then be left out.
    pub cover: Option<Decimal>,
    /// A concentrator puts its load over this, rounded up, on the interconnection.
    pub split: Option<u32>,
    /// How many sizes a site may hold together.
    pub units: Option<u32>,
}

impl Parameters {
    /// The prices of one level.
    pub fn tariff(&self, level: Level) -> Tariff {
        match level {
            Level::Local => self.local,
            Level::Interconnect => self.interconnect,
        }
    }
}

/// An undirected street.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Arc {
    /// One end.
    pub from: Node,
    /// The other end.
    pub to: Node,
    /// Its length, which may be zero.
    pub length: Length,
    /// How much of that length has an existing duct, and so pays no fixed cost on either level.
    pub paid_length: Length,
}

impl Arc {
    /// A street with no existing duct.
    pub fn new(from: Node, to: Node, length: Length) -> Self {
        Self { from, to, length, paid_length: Length(0) }
    }

    /// The straight street between two of `points`, its length rounded half up.
    pub(crate) fn straight(points: &[Point], from: usize, to: usize) -> Self {
        let length = Length(points[from].distance(points[to]).round() as i64);
        Self::new(Node::from_index(from), Node::from_index(to), length)
    }

    pub(crate) fn unpaid_length(&self) -> Length {
        Length(self.length.0.saturating_sub(self.paid_length.0))
    }
}

/// Whether a node may hold a concentrator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum SiteRule {
    /// The solver decides.
    #[default]
    Optional,
    /// It is in every design, is joined to the centre, counts towards NMED and pays its site cost.
    Required,
    /// It is in no design.
    Forbidden,
}

/// What sets one concentrator site apart from the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Site {
    /// Its own cost, in place of CSTINS.
    pub cost: Option<Cost>,
    /// Whether it may or must be used.
    pub rule: SiteRule,
    /// The most demand that a concentrator here may serve, in the user's units.
    pub capacity: Option<Decimal>,
    /// Whether its concentrator stands already, so that the size costs nothing.
    pub is_built: bool,
}

/// The terms of a bid that are no parameters.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Bid {
    /// Beside CENT.
    pub(crate) more_centres: Vec<Node>,
    pub(crate) centre_costs: BTreeMap<Node, Decimal>,
    pub(crate) revenues: BTreeMap<Node, Decimal>,
    pub(crate) local_cables: Vec<Size>,
    pub(crate) interconnect_cables: Vec<Size>,
}

/// A two-level network design problem.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Problem {
    /// The centre, the prices and the limit on concentrators.
    pub parameters: Parameters,
    /// Each node's demand. Its length is the number of nodes.
    pub demands: Vec<Demand>,
    /// The streets. Loops and parallel arcs are allowed.
    pub arcs: Vec<Arc>,
    /// The sites that have their own cost or rule.
    pub sites: BTreeMap<Node, Site>,
    /// Each node's name; empty if nodes go by number.
    pub names: Vec<String>,
    /// Where the nodes are.
    pub geometry: Geometry,
    /// How the whole numbers here map to the user's decimals.
    pub scale: Scale,
    /// The length of the drop from each node to its customer; empty if there is none. A drop is part of no tree.
    pub drops: Vec<Length>,
    pub(crate) sizes: Vec<Size>,
    /// One for each arc, or none at all.
    pub(crate) trench_prices: Vec<Option<Decimal>>,
    pub(crate) bid: Bid,
    pub(crate) backdrop: Backdrop,
}

impl Problem {
    /// A problem with numbered nodes, whole units and no special sites.
    pub fn new(parameters: Parameters, demands: Vec<Demand>, arcs: Vec<Arc>) -> Self {
        Self { parameters, demands, arcs, ..Self::default() }
    }

    /// The same problem with every node at its place in a plane.
    pub(crate) fn at_points(self, points: Vec<Point>) -> Self {
        Self { geometry: Geometry { points: points.into_iter().map(Some).collect(), geographic: false }, ..self }
    }

    /// NNOS.
    pub fn node_count(&self) -> usize {
        self.demands.len()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.node_count()).map(Node::from_index)
    }

    /// A node's name, or its number if nodes have no names.
    pub fn label(&self, node: Node) -> Cow<'_, str> {
        self.names.get(node.index()).map_or_else(|| node.to_string().into(), |name| name.into())
    }

    /// The node that [`Problem::label`] calls `label`.
    pub fn find(&self, label: &str) -> Option<Node> {
        if self.names.is_empty() {
            Node::from_number(label.parse().ok()?).filter(|node| node.index() < self.node_count())
        } else {
            self.names.iter().position(|name| name == label).map(Node::from_index)
        }
    }

    /// The cost of a concentrator at `node`.
    pub fn site_cost(&self, node: Node) -> Cost {
        self.sites.get(&node).and_then(|site| site.cost).unwrap_or(self.parameters.site_cost)
    }

    /// Whether `node` may or must hold a concentrator.
    pub fn site_rule(&self, node: Node) -> SiteRule {
        self.sites.get(&node).map_or(SiteRule::Optional, |site| site.rule)
    }

    pub(crate) fn required_sites(&self) -> impl Iterator<Item = Node> {
        self.sites.iter().filter(|(_, site)| site.rule == SiteRule::Required).map(|(&node, _)| node)
    }

    /// The customers.
    pub(crate) fn demanding_nodes(&self) -> impl Iterator<Item = Node> {
        self.nodes().filter(|node| self.demands[node.index()].0 > 0)
    }

    /// Whether any node has demand. Without it there is nothing to design, which is usually a misread input.
    pub fn has_demand(&self) -> bool {
        self.demanding_nodes().next().is_some()
    }

    pub(crate) fn total_demand(&self) -> Result<Demand> {
        Demand::checked_sum(self.demands.iter().copied()).ok_or(Error::Overflow("the total demand"))
    }

    pub(crate) fn drop(&self, node: Node) -> Length {
        self.drops.get(node.index()).copied().unwrap_or_default()
    }

    /// It saturates.
    pub(crate) fn drop_cost_of(&self, node: Node) -> Cost {
        Cost(self.drop(node).0.saturating_mul(self.parameters.drop_price))
    }

    pub(crate) fn drop_length(&self, customers: impl Iterator<Item = Node>) -> Result<Length> {
        Length::checked_sum(customers.map(|node| self.drop(node))).ok_or(Error::Overflow("the drops' length"))
    }

    pub(crate) fn drop_cost(&self, customers: impl Iterator<Item = Node>) -> Result<Cost> {
        if self.parameters.drop_price == 0 {
            return Ok(Cost(0));
        }
        let cost = self.drop_length(customers)?.0.checked_mul(self.parameters.drop_price);
        cost.map(Cost).ok_or(Error::Overflow("the drops' cost"))
    }

    /// What every design pays for the drops: those of the customers that must be served.
    pub(crate) fn certain_drop_cost(&self) -> Result<Cost> {
        self.drop_cost(self.required_customers())
    }

    /// Refuses counts past [`MAX_NODES`] and [`MAX_ARCS`]. Readers call it before they allocate.
    pub(crate) fn admit_size(nodes: u64, arcs: u64) -> Result<()> {
        let reason = "a network is held in memory";
        Error::unless_within("nodes", nodes, MAX_NODES as u64, reason)?;
        Error::unless_within("arcs", arcs, MAX_ARCS as u64, reason)
    }
}
