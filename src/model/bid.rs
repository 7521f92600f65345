//! The terms of a bid: several centres, customers that may be left out, and cables that come in sizes.
//!
//! Like the planning rules, they are kept in the user's units.

use std::collections::BTreeMap;

use super::catalogue::Catalogue;
use super::{Bid, Cost, Decimal, Demand, Level, Node, Problem, Size};
use crate::{Error, Result};

/// All revenues and drops together stay below this, which leaves the searches room to add costs to them.
const MOST_REVENUE: i128 = 1 << 60;

impl Problem {
    /// CENT, and then any other nodes from which concentrators may be fed.
    pub fn centres(&self) -> impl Iterator<Item = Node> + Clone {
        let first = self.parameters.centre;
        std::iter::once(first).chain(self.bid.more_centres.iter().copied().filter(move |&node| node != first))
    }

    /// Replaces the centres. The first becomes CENT, and an empty list keeps CENT alone.
    pub fn set_centres(&mut self, centres: &[Node]) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut distinct = centres.iter().copied().filter(|&node| seen.insert(node));
        self.parameters.centre = distinct.next().unwrap_or(self.parameters.centre);
        self.bid.more_centres = distinct.collect();
    }

    /// Replaces what each of these nodes costs if it is a centre and feeds anything. Any other centre is free.
    pub fn set_centre_costs(&mut self, costs: BTreeMap<Node, Decimal>) -> Result<()> {
        self.make_room_for("centre cost", costs.values(), 0)?;
        self.bid.centre_costs = costs;
        Ok(())
    }

    /// What a centre costs if it feeds anything.
    pub fn centre_cost(&self, node: Node) -> Cost {
        Cost(self.bid.centre_costs.get(&node).map_or(0, |cost| cost.floor(self.scale.cost)))
    }

    /// Replaces what the customers at these nodes bring in all, in place of
    /// [`Parameters::revenue`](super::Parameters::revenue). They may then be left out.
    pub fn set_revenues(&mut self, revenues: BTreeMap<Node, Decimal>) -> Result<()> {
        self.make_room_for("revenue", revenues.values(), 0)?;
        self.bid.revenues = revenues;
        Ok(())
    }

    /// What is lost by leaving out the customer at `node`; `None` if there is none, or if it must be served.
    pub fn revenue(&self, node: Node) -> Option<Cost> {
        let (demand, scale) = (self.demands.get(node.index()).filter(|demand| demand.0 > 0)?, self.scale);
        let of_demand = |each: Decimal| each.floor(scale.cost.saturating_sub(scale.demand)).saturating_mul(demand.0);
        let own = self.bid.revenues.get(&node).map(|revenue| revenue.floor(scale.cost));
        own.or(self.parameters.revenue.map(of_demand)).or(self.parameters.cover.map(|_| 0)).map(Cost)
    }

    /// The cables that one level may lay: what each holds, and its price for a unit of length.
    pub fn cables(&self, level: Level) -> &[Size] {
        match level {
            Level::Local => &self.bid.local_cables,
            Level::Interconnect => &self.bid.interconnect_cables,
        }
    }

    /// Replaces one level's cables, making the cost scale finer if their prices need it.
    pub fn set_cables(&mut self, level: Level, cables: &[Size]) -> Result<()> {
        if let Some(cable) = cables.iter().find(|cable| !cable.capacity.exceeds(0.into())) {
            return Err(Error::invalid("cable", format!("{cable} holds nothing")));
        }
        self.make_room_for("cable", cables.iter().map(|cable| &cable.cost), self.scale.length)?;
        *match level {
            Level::Local => &mut self.bid.local_cables,
            Level::Interconnect => &mut self.bid.interconnect_cables,
        } = cables.to_vec();
        Ok(())
    }

    /// Gives costs the places of these amounts of money, and `more_places`.
    fn make_room_for<'a>(
        &mut self,
        name: &str,
        amounts: impl Iterator<Item = &'a Decimal> + Clone,
        more_places: u32,
    ) -> Result<()> {
        if let Some(amount) = amounts.clone().find(|amount| amount.is_negative()) {
            return Err(Error::invalid(name, format!("{amount} is negative")));
        }
        self.set_finer(&Default::default(), amounts.map(|amount| amount.places() + more_places).max().unwrap_or(0))
    }

    pub(crate) fn is_centre(&self, node: Node) -> bool {
        self.centres().any(|centre| centre == node)
    }

    /// The customers that must be served.
    pub(crate) fn required_customers(&self) -> impl Iterator<Item = Node> {
        self.demanding_nodes().filter(|&node| self.revenue(node).is_none())
    }

    /// The others, each with its revenue.
    pub(crate) fn optional_customers(&self) -> impl Iterator<Item = (Node, Cost)> {
        self.demanding_nodes().filter_map(|node| Some((node, self.revenue(node)?)))
    }

    /// The least demand that the cover lets a design serve.
    pub(crate) fn least_served(&self) -> Result<Demand> {
        let Some(share) = self.parameters.cover else { return Ok(Demand(0)) };
        let (parts, whole) = (share.floor(share.places()) as u128, 10_u128.pow(share.places()));
        Ok(Demand((self.total_demand()?.0 as u128 * parts).div_ceil(whole) as i64))
    }

    /// The most that a design may invest.
    pub(crate) fn budget(&self) -> Option<Cost> {
        self.parameters.budget.map(|budget| Cost(budget.floor(self.scale.cost)))
    }

    /// What a concentrator's load becomes on the interconnection.
    pub(crate) fn splitter(&self) -> Option<Splitter> {
        let ratio = self.parameters.split.filter(|_| self.parameters.max_concentrators > 0)?;
        let fibre = Decimal::from(1).floor(self.scale.demand);
        Some(Splitter { load: fibre.saturating_mul(ratio.into()), fibre })
    }

    /// No link of a design carries more.
    pub(crate) fn most_flow(&self, level: Level) -> Result<Demand> {
        let total = self.total_demand()?;
        let Some(splitter) = self.splitter().filter(|_| level == Level::Interconnect) else { return Ok(total) };
        let concentrators = self.parameters.max_concentrators.min(self.demanding_nodes().count()) as i64;
        let fibres = (total.0 / splitter.load).checked_add(concentrators);
        fibres.and_then(|fibres| fibres.checked_mul(splitter.fibre)).map(Demand).ok_or(Error::Overflow("a flow"))
    }

    /// The cheapest set of one level's cables for each flow.
    pub(crate) fn catalogue(&self, level: Level) -> Result<Catalogue> {
        match self.cables(level) {
            [] => Ok(Catalogue::default()),
            cables => {
                Catalogue::new(cables, None, [self.scale.demand, self.scale.fixed_price()], self.most_flow(level)?)
            }
        }
    }

    pub(super) fn validate_bid(&self) -> Result<()> {
        let Bid { more_centres, centre_costs, revenues, local_cables, interconnect_cables } = &self.bid;
        let (scale, count) = (self.scale, self.node_count());
        let mut nodes = more_centres.iter().chain(centre_costs.keys()).chain(revenues.keys());
        if let Some(node) = nodes.find(|node| node.index() >= count) {
            return Err(Error::invalid("a centre or a revenue", format!("node {node} is not in 1..{count}")));
        }
        let sums = centre_costs.values().chain(revenues.values()).map(|&amount| (amount, scale.cost));
        let prices = local_cables.iter().chain(interconnect_cables).map(|cable| (cable.cost, scale.fixed_price()));
        let each = self.parameters.revenue.map(|revenue| (revenue, scale.cost - scale.demand));
        if sums.chain(prices).chain(each).any(|(amount, places)| amount.units(places).is_none()) {
            return Err(Error::Overflow("a revenue, or the price of a centre or a cable"));
        }
        let at_stake = |(node, revenue): (Node, Cost)| i128::from(revenue.0) + i128::from(self.drop_cost_of(node).0);
        let centres = self.centres().map(|node| i128::from(self.centre_cost(node).0));
        if self.optional_customers().map(at_stake).chain(centres).sum::<i128>() >= MOST_REVENUE {
            return Err(Error::Overflow("the sum of the revenues and the centres' costs"));
        }
        self.catalogue(Level::Local).and(self.catalogue(Level::Interconnect)).and(self.unit_catalogue()).map(drop)
    }
}

/// So much load on the local level needs one fibre of the interconnection. Both are in whole units of demand.
#[derive(Clone, Copy)]
pub(crate) struct Splitter {
    pub(crate) load: i64,
    pub(crate) fibre: i64,
}

impl Splitter {
    /// The flow that feeds a concentrator with this load.
    #[inline]
    pub(crate) fn uplink(self, load: i64) -> i64 {
        (load as u64).div_ceil(self.load as u64) as i64 * self.fibre
    }
}
