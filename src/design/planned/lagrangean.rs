//! The Lagrangean relaxation of a small town: a path for each customer, and a knapsack for each site.
//!
//! Each customer's path may use any *resource*, such as an arc of one site's tree, at a price. Each resource is built if
//! the prices that all customers offer for it cover its cost. Any prices that are not negative give a bound. They are
//! whole numbers, in a fraction of the unit of cost. `docs/model.md` has the formulas.

use super::town::{INTERCONNECT, LOCAL, Site, Town};
use super::tuning::MOST_CABLE_LOADS;
use crate::model::Rule;

/// More than any design costs, in the unit of the prices.
pub(super) const IMPOSSIBLE: i128 = 1 << 100;

/// What a subproblem says of a resource or a site.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixing {
    Free,
    In,
    Out,
}

/// What a subproblem has settled.
#[derive(Clone)]
pub(super) struct Fixings {
    pub resources: Vec<Fixing>,
    pub sites: Vec<Fixing>,
    /// Whether each commodity may go to each site.
    pub allowed: Vec<bool>,
    /// By commodity: `In` leaves it out, and `Out` serves it.
    pub waivers: Vec<Fixing>,
}

/// A customer, or with no demand the need to join a required site.
#[derive(Clone, Copy)]
pub(super) struct Commodity {
    pub node: u32,
    pub demand: i64,
}

/// An arc is twice an edge, plus 1 if it runs backwards. The resources are the interconnection's arcs, the arcs of a
/// tree that spans the trenches, the trenches, room at each site, room among those whom a cover lets go, and then the arcs of each site's tree.
pub(super) struct Model<'a> {
    pub town: &'a Town<'a>,
    pub commodities: Vec<Commodity>,
    pub sites: Vec<(u32, Site)>,
    /// By site and node.
    pub distances: Vec<Vec<i64>>,
    /// A unit of cost is 2 to this power.
    pub shift: u32,
    pub has_trenches: bool,
    /// By level: what a unit of length costs for each load, where that rises in steps, and otherwise nothing.
    pub steps: [Vec<i64>; 2],
    /// The unit of those loads.
    pub load_unit: i64,
}

impl<'a> Model<'a> {
    /// `None` if there would be more than `most_prices`, or if the costs leave no room for them.
    pub fn new(town: &'a Town<'a>, most_prices: usize) -> Option<Self> {
        let sites: Vec<_> = town.site_nodes().collect();
        let required =
            sites.iter().filter(|(_, site)| site.is_required).map(|&(node, _)| Commodity { node, demand: 0 });
        let customers = town.customers.iter().map(|&node| Commodity { node, demand: town.demands[node as usize] });
        let commodities: Vec<_> = customers.chain(required).collect();
        let shift = 48_u32.checked_sub(town.dearest.max(1).ilog2())?.min(20);
        let mut model = Self {
            town,
            commodities,
            sites,
            distances: Vec::new(),
            shift,
            has_trenches: town.problem.has(Rule::Trenches),
            steps: Default::default(),
            load_unit: town.total_demand / MOST_CABLE_LOADS + 1,
        };
        let size =
            (model.resource_count() + model.sites.len() * town.node_count()).checked_mul(model.commodities.len())?;
        (size <= most_prices && model.commodities.len() < 1 << 12).then_some(())?;
        model.distances = model.sites.iter().map(|&(node, _)| town.distances([node])).collect();
        model.steps = [LOCAL, INTERCONNECT].map(|level| model.steps_of(level));
        Some(model)
    }

    /// Loads are rounded down, and a splitter is taken to fill up across sites, which can only make them cheaper.
    fn steps_of(&self, level: usize) -> Vec<i64> {
        let town = self.town;
        let rate = if level == INTERCONNECT && town.splitter.is_some() { town.variable[level] } else { 0 };
        let may_be_idle = level == INTERCONNECT && self.commodities.len() > town.customers.len();
        let price = |units: i64| {
            let load = (units * self.load_unit).max((!may_be_idle).into());
            let flow = if level == LOCAL { load } else { town.uplink(load) };
            town.cable_price(level, flow) + rate * flow
        };
        (0..=town.total_demand / self.load_unit).filter(|_| rate > 0 || town.has_cables(level)).map(price).collect()
    }

    /// Whether the cost of some arcs depends on who shares them. Their prices then count even once they are built, and
    /// only a subproblem that settles every path is closed without a bound.
    pub fn has_steps(&self) -> bool {
        self.steps.iter().any(|steps| !steps.is_empty())
    }

    /// The level of a resource that is an arc of some tree, the arc, and the first resource of that tree.
    pub fn arc_of(&self, resource: usize) -> Option<(usize, usize, usize)> {
        match resource.checked_sub(self.local(0, 0)).map(|rest| rest % self.arc_count()) {
            Some(arc) => Some((LOCAL, arc, resource - arc)),
            None => (resource < self.arc_count()).then_some((INTERCONNECT, resource, 0)),
        }
    }

    #[inline]
    pub fn is_stepped(&self, resource: usize) -> bool {
        let is_on = |level: usize| !self.steps[level].is_empty();
        (is_on(INTERCONNECT) && resource < self.arc_count()) || (is_on(LOCAL) && resource >= self.local(0, 0))
    }

    /// Whether a resource has prices under this fixing.
    pub fn is_priced(&self, resource: usize, fixing: Fixing) -> bool {
        fixing == Fixing::Free || (fixing == Fixing::In && self.is_stepped(resource))
    }

    pub fn price_count(&self) -> usize {
        self.commodities.len() * self.resource_count()
    }

    pub fn arc_count(&self) -> usize {
        2 * self.town.edges.len()
    }

    pub fn spanning(&self, arc: usize) -> usize {
        self.arc_count() + arc
    }

    pub fn trench(&self, edge: usize) -> usize {
        2 * self.arc_count() + edge
    }

    pub fn room(&self, site: usize) -> usize {
        self.trench(self.town.edges.len()) + site
    }

    pub fn local(&self, site: usize, arc: usize) -> usize {
        self.room(self.sites.len()) + usize::from(self.town.least_served > 0) + site * self.arc_count() + arc
    }

    /// Room among the customers that are left out, if a cover limits them.
    pub fn spare(&self) -> Option<usize> {
        (self.town.least_served > 0).then(|| self.room(self.sites.len()))
    }

    pub fn resource_count(&self) -> usize {
        self.local(self.sites.len(), 0)
    }

    /// What a resource costs at most, in units of cost, with the least of any steps; 0 for room.
    pub fn cost_of(&self, resource: usize) -> i64 {
        let first_step = |(level, arc, _): (usize, usize, usize)| {
            let steps = &self.steps[level];
            steps.get(1).or(steps.first()).map_or(0, |step| step * self.town.edges[arc / 2].length)
        };
        self.fixed_cost_of(resource) + if self.has_steps() { self.arc_of(resource).map_or(0, first_step) } else { 0 }
    }

    fn fixed_cost_of(&self, resource: usize) -> i64 {
        let (edges, arcs) = (&self.town.edges, self.arc_count());
        match resource {
            _ if resource < arcs => edges[resource / 2].fixed[INTERCONNECT] + edges[resource / 2].trench,
            _ if resource < 2 * arcs => edges[(resource - arcs) / 2].trench,
            _ if resource < self.room(0) => edges[resource - 2 * arcs].trench,
            _ if resource < self.local(0, 0) => 0,
            _ => edges[(resource - self.local(0, 0)) % arcs / 2].fixed[LOCAL],
        }
    }

    /// The arc along `edge` that ends at `head`.
    pub fn arc_into(&self, edge: u32, head: u32) -> usize {
        2 * edge as usize + usize::from(self.town.edges[edge as usize].ends[0] == head)
    }

    pub fn root_fixings(&self) -> Fixings {
        let fits = |commodity: &Commodity, (at, &(node, site)): (usize, &(u32, Site))| match commodity.demand {
            0 => node == commodity.node,
            demand => {
                demand <= site.capacity
                    && self.distances[at][commodity.node as usize] <= self.town.allowances[commodity.node as usize]
            }
        };
        let waiver = |commodity: &Commodity| match self.town.waiver(commodity.node).filter(|_| commodity.demand > 0) {
            Some(_) => Fixing::Free,
            None => Fixing::Out,
        };
        Fixings {
            waivers: self.commodities.iter().map(waiver).collect(),
            resources: vec![Fixing::Free; self.resource_count()],
            sites: self
                .sites
                .iter()
                .map(|(_, site)| if site.is_required { Fixing::In } else { Fixing::Free })
                .collect(),
            allowed: self
                .commodities
                .iter()
                .flat_map(|commodity| self.sites.iter().enumerate().map(move |site| fits(commodity, site)))
                .collect(),
        }
    }
}
