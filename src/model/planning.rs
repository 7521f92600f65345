//! The rules of a design that can be built: sizes, capacities, reach and shared trenches.
//!
//! They are kept in the user's units, since a limit may have more decimals than what it limits.

use super::{Cost, Decimal, Demand, Design, Length, Node, Problem, Tree};
use crate::{Error, Result};

/// A size of concentrator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The most demand that it serves.
    pub capacity: Decimal,
    /// What it costs on top of its site.
    pub cost: Decimal,
}

impl Size {
    /// A size that serves up to `capacity`, for `cost`.
    pub fn new(capacity: Decimal, cost: Decimal) -> Self {
        Self { capacity, cost }
    }
}

/// `Q:COST`, as the flag takes it.
impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.capacity, self.cost)
    }
}

impl std::str::FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let amount = |part: &str| Decimal::parse_amount(part.trim()).ok();
        let size = text.split_once(':').and_then(|(capacity, cost)| Some(Self::new(amount(capacity)?, amount(cost)?)));
        size.ok_or_else(|| {
            Error::invalid(
                "size",
                format!("{} is not CAPACITY:COST, such as 48:2000", crate::support::wording::quoted(text)),
            )
        })
    }
}

/// A size with its capacity and its cost in a problem's whole units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    pub(crate) size: Size,
    pub(crate) capacity: Demand,
    pub(crate) cost: Cost,
}

impl Problem {
    /// The sizes that a concentrator may have, beside that of [`Parameters::capacity`](super::Parameters::capacity).
    pub fn sizes(&self) -> &[Size] {
        &self.sizes
    }

    /// Replaces the sizes, making the cost scale finer if their decimals need it.
    pub fn set_sizes(&mut self, sizes: &[Size]) -> Result<()> {
        if let Some(size) = sizes.iter().find(|size| size.capacity.is_negative() || size.cost.is_negative()) {
            return Err(Error::invalid("size", format!("{size} is negative")));
        }
        self.set_finer(&Default::default(), sizes.iter().map(|size| size.cost.places()).max().unwrap_or(0))?;
        self.sizes = sizes.to_vec();
        Ok(())
    }

    /// Gives arcs their own trench prices: one entry for each, or none at all. `None` keeps the general price.
    pub fn set_trench_prices(&mut self, prices: Vec<Option<Decimal>>) -> Result<()> {
        let places = prices.iter().flatten().map(|price| price.places() + self.scale.length).max();
        self.set_finer(&Default::default(), places.unwrap_or(0))?;
        self.trench_prices = if places.is_some() { prices } else { Vec::new() };
        Ok(())
    }

    /// An arc's own trench price, if it has one.
    pub fn own_trench_price(&self, arc: usize) -> Option<Decimal> {
        self.trench_prices.get(arc).copied().flatten()
    }

    /// The price of a unit of trench along an arc, with the places of a fixed price. It saturates.
    pub(crate) fn trench_price(&self, arc: usize) -> i64 {
        self.own_trench_price(arc).map_or(self.parameters.trench_price, |price| price.floor(self.scale.fixed_price()))
    }

    /// The sizes that are ever the cheapest for a load, from the smallest up.
    pub(crate) fn ladder(&self) -> Vec<Rung> {
        let free = self.parameters.capacity.map(|capacity| Size::new(capacity, 0.into()));
        let rung = |size: Size| Rung {
            size,
            capacity: Demand(size.capacity.floor(self.scale.demand)),
            cost: Cost(size.cost.floor(self.scale.cost)),
        };
        let mut rungs: Vec<Rung> = self
            .sizes
            .iter()
            .copied()
            .chain(free)
            .filter(|_| self.parameters.max_concentrators > 0)
            .map(rung)
            .collect();
        rungs.sort_by_key(|rung| (rung.cost, std::cmp::Reverse(rung.capacity)));
        let mut largest = None;
        rungs.retain(|rung| largest < Some(rung.capacity) && largest.replace(rung.capacity) != Some(rung.capacity));
        rungs
    }

    /// The size of a checked tree's concentrator, if there are sizes, and its cost with that of the site.
    pub(crate) fn concentrator(&self, tree: &Tree) -> (Option<Size>, Cost) {
        let rung = self.ladder().into_iter().find(|rung| rung.capacity >= tree.load);
        (
            rung.map(|rung| rung.size),
            Cost(self.site_cost(tree.root).0.saturating_add(rung.map_or(0, |rung| rung.cost.0))),
        )
    }

    /// For each local tree of a checked design: its concentrator's size, if there are sizes, and its cost with the site's.
    pub(crate) fn concentrators(&self, design: &Design) -> Vec<(Option<Size>, Cost)> {
        let ladder = self.ladder();
        let sized = |tree: &Tree| {
            let rung = ladder.iter().find(|rung| rung.capacity >= tree.load);
            let cost = self.site_cost(tree.root).0.saturating_add(rung.map_or(0, |rung| rung.cost.0));
            (rung.map(|rung| rung.size), Cost(cost))
        };
        design.local.iter().map(sized).collect()
    }

    /// The most that a concentrator at `node` may serve, by its site alone.
    pub(crate) fn site_capacity(&self, node: Node) -> Option<Demand> {
        let own = self.sites.get(&node)?.capacity.filter(|_| self.parameters.max_concentrators > 0);
        own.map(|capacity| Demand(capacity.floor(self.scale.demand)))
    }

    /// The longest that a path along a local tree may be, with its drop.
    pub(crate) fn reach(&self) -> Option<Length> {
        self.parameters.reach.map(|reach| Length(reach.floor(self.scale.length)))
    }

    pub(super) fn validate_planning(&self) -> Result<()> {
        if !self.trench_prices.is_empty() && self.trench_prices.len() != self.arcs.len() {
            return Err(Error::invalid(
                "trench prices",
                format!("{} entries for {} arcs", self.trench_prices.len(), self.arcs.len()),
            ));
        }
        let limits = self.sites.values().filter_map(|site| site.capacity);
        let costs = self.sizes.iter().map(|size| (size.cost, self.scale.cost));
        let mut prices =
            costs.chain(self.trench_prices.iter().flatten().map(|&price| (price, self.scale.fixed_price())));
        if limits.chain(self.trench_prices.iter().flatten().copied()).any(Decimal::is_negative) {
            return Err(Error::invalid("a site's capacity or a street's trench price", "it is negative"));
        }
        if prices.any(|(price, places)| price.units(places).is_none()) {
            Err(Error::Overflow("the price of a size or a trench"))
        } else {
            Ok(())
        }
    }

    /// What sets an arc apart from those that run parallel to it. They are numbered from 1 in this order.
    pub(crate) fn parallel_key(&self, arc: usize) -> (Length, Length, i64, usize) {
        (self.arcs[arc].length, self.arcs[arc].paid_length, self.trench_price(arc), arc)
    }
}
