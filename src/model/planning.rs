//! The rules of a design that can be built: sizes, capacities, reach and shared trenches.
//!
//! They are kept in the user's units, since a limit may have more decimals than what it limits.

use super::{Catalogue, Cost, Decimal, Demand, Design, Length, Node, Problem, Rule, Size, Tree};
use crate::{Error, Result};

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

    /// The sizes of one unit, with that of the general capacity.
    fn unit_sizes(&self) -> Vec<Size> {
        let free = self.parameters.capacity.map(|capacity| Size::new(capacity, 0.into()));
        self.sizes.iter().copied().chain(free).filter(|_| self.parameters.max_concentrators > 0).collect()
    }

    /// The cheapest set of units for each load, if a site may hold several.
    pub(crate) fn unit_catalogue(&self) -> Result<Catalogue> {
        if !self.has(Rule::Units) {
            return Ok(Catalogue::default());
        }
        let places = [self.scale.demand, self.scale.cost];
        Catalogue::new(&self.unit_sizes(), self.parameters.units, places, self.total_demand()?)
    }

    /// The sizes that are ever the cheapest for a load, from the smallest up. Several units count as one larger size.
    pub(crate) fn ladder(&self) -> Vec<Rung> {
        let (scale, sets) = (self.scale, self.unit_catalogue().unwrap_or_default());
        let sizes = match sets.steps() {
            [] => self.unit_sizes(),
            steps => steps
                .iter()
                .map(|it| Size::new(scale.show_demand(it.capacity), scale.show_cost(Cost(it.price))))
                .collect(),
        };
        let rung = |size: Size| Rung {
            size,
            capacity: Demand(size.capacity.floor(self.scale.demand)),
            cost: Cost(size.cost.floor(self.scale.cost)),
        };
        let mut rungs: Vec<Rung> = sizes.into_iter().map(rung).collect();
        rungs.sort_by_key(|rung| (rung.cost, std::cmp::Reverse(rung.capacity)));
        let mut largest = None;
        rungs.retain(|rung| largest < Some(rung.capacity) && largest.replace(rung.capacity) != Some(rung.capacity));
        rungs
    }

    /// For each local tree of a checked design: its concentrator's size, if there are sizes, and its cost with the site's.
    pub(crate) fn concentrators(&self, design: &Design) -> Vec<(Option<Size>, Cost)> {
        let ladder = self.ladder();
        let sized = |tree: &Tree| {
            let rung = ladder.iter().find(|rung| rung.capacity >= tree.load);
            let size_cost = rung.filter(|_| !self.is_built(tree.root)).map_or(0, |rung| rung.cost.0);
            let cost = self.site_cost(tree.root).0.saturating_add(size_cost);
            (rung.map(|rung| rung.size), Cost(cost))
        };
        design.local.iter().map(sized).collect()
    }

    /// Whether a concentrator at `node` pays for no size.
    pub(crate) fn is_built(&self, node: Node) -> bool {
        self.sites.get(&node).is_some_and(|site| site.is_built)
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

    /// What sets an arc apart from those that run parallel to it. They are numbered from 1 in this order.
    pub(crate) fn parallel_key(&self, arc: usize) -> (Length, Length, i64, usize) {
        (self.arcs[arc].length, self.arcs[arc].paid_length, self.trench_price(arc), arc)
    }
}
