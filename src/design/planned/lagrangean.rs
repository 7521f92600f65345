//! The Lagrangean relaxation of a small town: a path for each customer, and a knapsack for each site.
//!
//! Each customer's path may use any *resource*, such as an arc of one site's tree, at a price. Each resource is built if
//! the prices that all customers offer for it cover its cost. Any prices that are not negative give a bound. They are
//! whole numbers, in a fraction of the unit of cost. `docs/model.md` has the formulas.

use super::town::{INTERCONNECT, LOCAL, Site, Town};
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
}

/// A customer, or with no demand the need to join a required site.
#[derive(Clone, Copy)]
pub(super) struct Commodity {
    pub node: u32,
    pub demand: i64,
}

/// An arc is twice an edge, plus 1 if it runs backwards. The resources are the interconnection's arcs, the arcs of a
/// tree that spans the trenches, the trenches, room at each site, and then the arcs of each site's tree.
pub(super) struct Model<'a> {
    pub town: &'a Town<'a>,
    pub commodities: Vec<Commodity>,
    pub sites: Vec<(u32, Site)>,
    /// By site and node.
    pub distances: Vec<Vec<i64>>,
    /// A unit of cost is 2 to this power.
    pub shift: u32,
    pub has_trenches: bool,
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
        };
        let size =
            (model.resource_count() + model.sites.len() * town.node_count()).checked_mul(model.commodities.len())?;
        (size <= most_prices && model.commodities.len() < 1 << 12).then_some(())?;
        model.distances = model.sites.iter().map(|&(node, _)| town.distances([node])).collect();
        Some(model)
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
        self.room(self.sites.len()) + site * self.arc_count() + arc
    }

    pub fn resource_count(&self) -> usize {
        self.local(self.sites.len(), 0)
    }

    /// What a resource costs at most, in units of cost; 0 for room at a site.
    pub fn cost_of(&self, resource: usize) -> i64 {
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
        Fixings {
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
