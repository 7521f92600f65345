//! A problem with capacities, a reach or trenches, as the search sees it; and the simple reasons why it may be impossible.

use crate::design::shared::NONE;
use crate::graph::{Dijkstra, Streets, UNREACHED, feasible_nodes};
use crate::model::{Demand, Length, Level, Node, Problem, SiteRule};
use crate::{Error, Result};

/// The indices of the two levels.
pub(super) const LOCAL: usize = 0;
pub(super) const INTERCONNECT: usize = 1;
/// Stands for no reach and no capacity, with room to add to it.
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
    /// How long the path to a customer may be.
    pub allowances: Vec<i64>,
    pub sites: Vec<Option<Site>>,
    pub from_centre: Vec<i64>,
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
            sizes,
            limit: parameters.max_concentrators.clamp(1, problem.node_count()),
            total_demand,
            dearest: 0,
        };
        town.dearest = town.admit_costs()?;
        town.from_centre = town.distances([town.centre]);
        town.admit_rules().map(|()| town)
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

    /// Each node's distance from the nearest of `sources`.
    pub fn distances(&self, sources: impl IntoIterator<Item = u32>) -> Vec<i64> {
        let mut search = Dijkstra::new(self.node_count());
        sources.into_iter().for_each(|source| search.offer(source, 0, NONE));
        while let Some((node, distance)) = search.settle() {
            self.around(node)
                .for_each(|(far, edge)| search.offer(far, distance + self.edges[edge as usize].length, edge));
        }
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

    fn admit_rules(&self) -> Result<()> {
        let (problem, scale) = (self.problem, self.problem.scale);
        let (label, amount) =
            (|node: u32| problem.label(Node::from_index(node as usize)), |units| scale.show_demand(Demand(units)));
        let mut capacities: Vec<(bool, i64)> =
            self.site_nodes().map(|(_, site)| (site.is_required, site.capacity)).collect();
        capacities.sort_unstable_by(|a, b| b.cmp(a));
        let largest = capacities.iter().map(|site| site.1).max().unwrap_or(0);
        let together = capacities.iter().take(self.limit).fold(0_i64, |sum, site| sum.saturating_add(site.1));
        let to_a_site = self.distances(self.site_nodes().map(|(node, _)| node));
        let cause = if let Some(&node) = self.customers.iter().find(|&&node| self.demands[node as usize] > largest) {
            format!(
                "node {} has a demand of {}, but the largest size or capacity is {}",
                label(node),
                amount(self.demands[node as usize]),
                amount(largest)
            )
        } else if together < self.total_demand {
            let count = crate::support::wording::counted(self.limit.min(capacities.len()), "concentrator");
            format!(
                "the demand is {}, but the capacity of {count}, as NMED and the sites allow, is {}",
                amount(self.total_demand),
                amount(together)
            )
        } else if let Some(&node) =
            self.customers.iter().find(|&&node| to_a_site[node as usize] > self.allowances[node as usize])
        {
            let whole =
                Length(to_a_site[node as usize].saturating_add(problem.drop(Node::from_index(node as usize)).0));
            let reach = problem.parameters.reach.unwrap_or_default();
            format!(
                "node {} is out of every site's reach: with any drop it is {} from the nearest, and the reach is {reach}",
                label(node),
                scale.show_length(whole)
            )
        } else if let apart = self.customers_apart()
            && apart > self.limit
        {
            format!(
                "{apart} customers are too far apart for any two to be within reach of one site, but NMED is {}",
                self.limit
            )
        } else {
            return Ok(());
        };
        Err(Error::Infeasible(cause))
    }

    /// A number of customers of which no two are within reach of one site, and so a least number of concentrators.
    pub fn customers_apart(&self) -> usize {
        if self.problem.reach().is_none() {
            return self.customers.len().min(1);
        }
        // Each node's distance from the nearest site that a chosen customer reaches.
        let (mut claimed, mut search, mut count) =
            (Dijkstra::new(self.node_count()), Dijkstra::new(self.node_count()), 0);
        let mut order = self.customers.clone();
        order.sort_by_key(|&node| std::cmp::Reverse(self.from_centre[node as usize]));
        let spread = |search: &mut Dijkstra, radius: i64| {
            while let Some((node, distance)) = search.settle() {
                let onward = self.around(node).map(|(far, edge)| (far, distance + self.edges[edge as usize].length));
                onward.filter(|way| way.1 <= radius).for_each(|(far, distance)| search.offer(far, distance, NONE));
            }
        };
        let longest = order.iter().map(|&node| self.allowances[node as usize]).max().unwrap_or(0);
        for node in order {
            if claimed.label(node) == UNREACHED || claimed.label(node) > self.allowances[node as usize] {
                count += 1;
                search.clear();
                search.offer(node, 0, NONE);
                spread(&mut search, self.allowances[node as usize]);
                search
                    .touched()
                    .iter()
                    .filter(|&&site| self.sites[site as usize].is_some())
                    .for_each(|&site| claimed.offer(site, 0, NONE));
                spread(&mut claimed, longest);
            }
        }
        count
    }
}
