//! A problem with planning rules, as the search sees it.

use crate::design::shared::NONE;
use crate::graph::{Dijkstra, Streets, feasible_nodes};
use crate::model::{Level, Node, Problem, SiteRule};
use crate::{Error, Result};

/// The indices of the two levels.
pub(super) const LOCAL: usize = 0;
pub(super) const INTERCONNECT: usize = 1;
/// Stands for no limit on a length or a load, with room to add to it.
pub(super) const UNLIMITED: i64 = i64::MAX / 4;

/// An arc of the problem, under the same index.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub length: i64,
    pub trench: i64,
    /// The fixed cost of a cable, by level.
    pub fixed: [i64; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub cost: i64,
    pub capacity: i64,
    pub is_required: bool,
}

/// With NMED 0, the centre is the one site, and is free.
pub(super) struct Town<'a> {
    pub problem: &'a Problem,
    streets: Streets<'a>,
    pub edges: Vec<Edge>,
    /// The cost of a unit of flow over a unit of length, by level.
    pub variable: [i64; 2],
    pub centre: u32,
    pub customers: Vec<u32>,
    /// By node, as are the next three.
    pub demands: Vec<i64>,
    /// How long the path to a customer may be: the reach, less its drop.
    pub allowances: Vec<i64>,
    pub sites: Vec<Option<Site>>,
    pub from_centre: Vec<i64>,
    /// Whether the allowances are in force.
    pub limits_paths: bool,
    /// Capacities and costs, both rising; never empty.
    pub sizes: Vec<(i64, i64)>,
    pub limit: usize,
    pub total_demand: i64,
    /// No design that has nothing idle costs more, drops aside.
    pub dearest: i128,
}

impl<'a> Town<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (streets, parameters) = (Streets::of(problem), problem.parameters);
        let (reached, total_demand) = (feasible_nodes(problem, &streets)?, problem.total_demand()?.0);
        let tariffs = [Level::Local, Level::Interconnect].map(|level| parameters.tariff(level));
        let edge = |(index, arc): (usize, &crate::model::Arc)| {
            let priced = |price: i64| price.saturating_mul(arc.unpaid_length().0);
            let (ends, fixed) =
                ([arc.from, arc.to].map(|end| end.index() as u32), tariffs.map(|tariff| priced(tariff.fixed)));
            Edge { ends, length: arc.length.0, trench: priced(problem.trench_price(index)), fixed }
        };
        let mut sizes: Vec<_> =
            problem.ladder().iter().map(|rung| (rung.capacity.0.min(UNLIMITED), rung.cost.0)).collect();
        sizes.extend(sizes.is_empty().then_some((UNLIMITED, 0)));
        let largest = sizes[sizes.len() - 1].0;
        let site = |node: Node| match (parameters.max_concentrators, problem.site_rule(node)) {
            (0, _) => (node == parameters.centre).then_some(Site { cost: 0, capacity: largest, is_required: true }),
            (_, rule) => (rule != SiteRule::Forbidden && reached[node.index()]).then(|| Site {
                cost: problem.site_cost(node).0,
                capacity: problem.site_capacity(node).map_or(largest, |own| own.0.min(largest)),
                is_required: rule == SiteRule::Required,
            }),
        };
        let allowance =
            |node: Node| problem.reach().map_or(UNLIMITED, |reach| (reach.0 - problem.drop(node).0).min(UNLIMITED));
        let mut town = Self {
            problem,
            streets,
            edges: problem.arcs.iter().enumerate().map(edge).collect(),
            variable: tariffs.map(|tariff| tariff.variable),
            centre: parameters.centre.index() as u32,
            customers: problem.demanding_nodes().map(|node| node.index() as u32).collect(),
            demands: problem.demands.iter().map(|demand| demand.0).collect(),
            allowances: problem.nodes().map(allowance).collect(),
            sites: problem.nodes().map(site).collect(),
            from_centre: Vec::new(),
            limits_paths: problem.reach().is_some(),
            sizes,
            limit: parameters.max_concentrators.clamp(1, problem.node_count()),
            total_demand,
            dearest: 0,
        };
        town.dearest = town.admit_costs()?;
        town.from_centre = town.distances([town.centre]);
        Ok(town)
    }

    pub fn node_count(&self) -> usize {
        self.demands.len()
    }

    /// The far end of each edge at `node`, with the edge.
    #[inline]
    pub fn around(&self, node: u32) -> impl Iterator<Item = (u32, u32)> {
        self.streets.indexed(Node::from_index(node as usize)).iter().map(|&(far, edge)| (far.index() as u32, edge))
    }

    pub fn across(&self, edge: u32, node: u32) -> u32 {
        let [a, b] = self.edges[edge as usize].ends;
        a ^ b ^ node
    }

    /// The nodes that may hold a concentrator.
    pub fn site_nodes(&self) -> impl Iterator<Item = (u32, Site)> {
        (0..).zip(&self.sites).filter_map(|(node, site)| Some((node, (*site)?)))
    }

    /// The cost of the cheapest size that holds a load that some size does.
    pub fn size_cost(&self, load: i64) -> i64 {
        self.sizes.iter().find(|size| size.0 >= load).map_or(0, |size| size.1)
    }

    /// Carries a search by length on, and yields each node as it is settled, with the edge into it. It takes only the
    /// edges that `is_allowed`, given the edge and the distance at its far end.
    pub fn nearest_first(
        &self,
        search: &mut Dijkstra,
        is_allowed: impl Fn(u32, i64) -> bool,
    ) -> impl Iterator<Item = (u32, u32)> {
        std::iter::from_fn(move || {
            let (node, distance) = search.settle()?;
            for (far, edge) in self.around(node) {
                let farther = distance + self.edges[edge as usize].length;
                if is_allowed(edge, farther) {
                    search.offer(far, farther, edge);
                }
            }
            Some((node, search.via(node)))
        })
    }

    /// Each node's distance from the nearest of `sources`.
    pub fn distances(&self, sources: impl IntoIterator<Item = u32>) -> Vec<i64> {
        let mut search = Dijkstra::new(self.node_count());
        sources.into_iter().for_each(|source| search.offer(source, 0, NONE));
        self.nearest_first(&mut search, |_, _| true).for_each(drop);
        search.into_labels()
    }

    /// Refuses costs and lengths that sums of a few could not hold. Returns [`Town::dearest`].
    fn admit_costs(&self) -> Result<i128> {
        let total = |part: fn(&Edge) -> i64| self.edges.iter().map(|edge| i128::from(part(edge))).sum::<i128>();
        let (length, local) = (total(|edge| edge.length), total(|edge| edge.fixed[LOCAL]));
        let per_length = i128::from(self.total_demand).saturating_mul(self.variable.map(i128::from).iter().sum());
        let once = (total(|edge| edge.trench) + total(|edge| edge.fixed[INTERCONNECT]))
            .saturating_add(per_length.saturating_mul(length));
        let site = i128::from(self.site_nodes().map(|(_, site)| site.cost).max().unwrap_or(0))
            + i128::from(self.sizes[self.sizes.len() - 1].1);
        if [once.saturating_add(local + site), length, per_length, self.total_demand.into()]
            .iter()
            .any(|&size| size >= UNLIMITED.into())
        {
            return Err(Error::Overflow("the design's cost"));
        }
        let most_open = self.limit.min(self.customers.len() + self.problem.required_sites().count()).max(1);
        Ok(once + (local + site) * most_open as i128)
    }
}
