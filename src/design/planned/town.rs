//! A problem with planning rules, as the search sees it.

use crate::design::shared::{NONE, Waiver, stranded};
use crate::graph::{Dijkstra, Streets, feasible_nodes};
use crate::model::{Catalogue, Demand, Level, Node, Problem, Rule, SiteRule, Splitter};
use crate::{Error, Result};

/// The indices of the two levels.
pub(super) const LOCAL: usize = 0;
pub(super) const INTERCONNECT: usize = 1;
/// Stands for no limit on a length or a load, with room to add to it.
pub(super) const UNLIMITED: i64 = i64::MAX / 4;

/// An arc of the problem, under the same index. Any further edge is an *entrance*: it leads one way, from the root to a
/// centre, has no length, and has the centre's cost as that of its trench.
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
    /// Its size is free.
    pub is_built: bool,
}

/// With NMED 0 the centres are the sites, at their own costs, and the interconnection is free.
pub(super) struct Town<'a> {
    pub problem: &'a Problem,
    streets: Streets<'a>,
    pub edges: Vec<Edge>,
    /// The cost of a unit of flow over a unit of length, by level.
    pub variable: [i64; 2],
    /// That of the interconnection: CENT, or else a node after the problem's own that has an entrance to each centre.
    pub root: u32,
    /// Each one's centre and edge, by the centre.
    entrances: Vec<(Node, u32)>,
    /// Those that a centre reaches.
    pub customers: Vec<u32>,
    /// By node; empty if every customer must be served.
    waivers: Vec<Option<Waiver>>,
    /// The customers that no centre reaches.
    pub stranded: Vec<Node>,
    /// That of all customers, and that of those alone.
    pub revenue: i64,
    pub stranded_revenue: i64,
    /// The most that may be invested beside the drops that every design pays.
    pub budget: Option<i64>,
    pub least_served: i64,
    /// By level.
    cables: [Catalogue; 2],
    pub splitter: Option<Splitter>,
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
    /// No design that has nothing idle costs more, certain drops aside.
    pub dearest: i128,
}

impl<'a> Town<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (streets, parameters) = (Streets::of(problem), problem.parameters);
        let (reached, is_one_level) = (feasible_nodes(problem, &streets)?, parameters.max_concentrators == 0);
        let (has_own_root, has_waivers) = (problem.has(Rule::Centres), problem.has_optional_customers());
        let mut tariffs = [Level::Local, Level::Interconnect].map(|level| parameters.tariff(level));
        if is_one_level && has_own_root {
            tariffs[INTERCONNECT] = Default::default();
        }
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
            (0, _) => problem.is_centre(node).then(|| Site {
                cost: problem.centre_cost(node).0,
                capacity: largest,
                is_required: !has_own_root,
                is_built: false,
            }),
            (_, rule) => (rule != SiteRule::Forbidden && reached[node.index()]).then(|| Site {
                cost: problem.site_cost(node).0,
                capacity: problem.site_capacity(node).map_or(largest, |own| own.0.min(largest)),
                is_required: rule == SiteRule::Required,
                is_built: problem.is_built(node),
            }),
        };
        let allowance =
            |node: Node| problem.reach().map_or(UNLIMITED, |reach| (reach.0 - problem.drop(node).0).min(UNLIMITED));
        let customers: Vec<Node> = problem.demanding_nodes().filter(|node| reached[node.index()]).collect();
        let (stranded, stranded_revenue) = stranded(problem, &reached);
        let drops = problem.certain_drop_cost()?.0;
        let upper_cables = if is_one_level { Catalogue::default() } else { problem.catalogue(Level::Interconnect)? };
        let mut town = Self {
            problem,
            streets,
            edges: problem.arcs.iter().enumerate().map(edge).collect(),
            variable: tariffs.map(|tariff| tariff.variable),
            root: parameters.centre.index() as u32,
            entrances: Vec::new(),
            customers: customers.iter().map(|node| node.index() as u32).collect(),
            waivers: problem.nodes().filter(|_| has_waivers).map(|node| Waiver::of(problem, node)).collect(),
            stranded,
            revenue: problem.optional_customers().map(|(_, revenue)| revenue.0).sum(),
            stranded_revenue,
            budget: problem.budget().filter(|_| has_waivers).map(|budget| budget.0.min(UNLIMITED) - drops),
            least_served: problem.least_served()?.0,
            cables: [problem.catalogue(Level::Local)?, upper_cables],
            splitter: problem.splitter(),
            demands: problem.demands.iter().map(|demand| demand.0).collect(),
            allowances: problem.nodes().map(allowance).collect(),
            sites: problem.nodes().map(site).collect(),
            from_centre: Vec::new(),
            limits_paths: problem.reach().is_some(),
            sizes,
            limit: if is_one_level {
                problem.centres().count()
            } else {
                parameters.max_concentrators.min(problem.node_count())
            },
            total_demand: customers.iter().map(|node| problem.demands[node.index()].0).sum(),
            dearest: 0,
        };
        if has_own_root {
            town.add_root();
        }
        town.dearest = town.admit_costs()?;
        town.from_centre = town.distances([town.root]);
        Ok(town)
    }

    fn add_root(&mut self) {
        let problem = self.problem;
        self.root = problem.node_count() as u32;
        self.demands.push(0);
        self.allowances.push(UNLIMITED);
        self.sites.push(None);
        for centre in problem.centres() {
            let trench = if problem.parameters.max_concentrators == 0 { 0 } else { problem.centre_cost(centre).0 };
            self.entrances.push((centre, self.edges.len() as u32));
            self.edges.push(Edge { ends: [self.root, centre.index() as u32], length: 0, trench, fixed: [0; 2] });
        }
        self.entrances.sort_unstable();
    }

    /// The edge from the root to `node`, if that is a centre and the root is not.
    #[inline]
    pub fn entrance(&self, node: u32) -> Option<u32> {
        let found = self.entrances.binary_search_by_key(&node, |entrance| entrance.0.index() as u32);
        found.ok().map(|at| self.entrances[at].1)
    }

    /// Whether the problem requires a concentrator at `node`.
    pub fn is_required_site(&self, node: u32) -> bool {
        self.problem.site_rule(Node::from_index(node as usize)) == SiteRule::Required
    }

    pub fn has_waivers(&self) -> bool {
        !self.waivers.is_empty()
    }

    /// The terms of the customer at `node`, if it may be left out.
    #[inline]
    pub fn waiver(&self, node: u32) -> Option<Waiver> {
        self.waivers.get(node as usize).copied().flatten()
    }

    pub fn required_customers(&self) -> impl Iterator<Item = u32> {
        self.customers.iter().copied().filter(|&node| self.waiver(node).is_none())
    }

    /// The most demand that may be left out, beside that which no centre reaches; `None` if the cover allows any.
    pub fn spare_demand(&self) -> Option<i64> {
        (self.least_served > 0).then(|| self.total_demand - self.least_served)
    }

    #[inline]
    pub fn has_cables(&self, level: usize) -> bool {
        !self.cables[level].steps().is_empty()
    }

    pub fn has_any_cables(&self) -> bool {
        self.has_cables(LOCAL) || self.has_cables(INTERCONNECT)
    }

    pub fn cables(&self, level: usize) -> &Catalogue {
        &self.cables[level]
    }

    /// The price of a unit of length of the cables for a flow. One that no design has gets that of the largest.
    #[inline]
    pub fn cable_price(&self, level: usize, flow: i64) -> i64 {
        let cables = &self.cables[level];
        cables.price(Demand(flow)).or_else(|| Some(cables.steps().last()?.price)).unwrap_or(0)
    }

    /// What a concentrator with this load puts on the interconnection.
    #[inline]
    pub fn uplink(&self, load: i64) -> i64 {
        self.splitter.map_or(load, |splitter| splitter.uplink(load))
    }

    pub fn node_count(&self) -> usize {
        self.demands.len()
    }

    /// The far end of each edge that leaves `node`, with the edge.
    #[inline]
    pub fn around(&self, node: u32) -> impl Iterator<Item = (u32, u32)> {
        let is_street = (node as usize) < self.streets.node_count();
        let ways = if is_street { self.streets.indexed(Node::from_index(node as usize)) } else { &self.entrances };
        ways.iter().map(|&(far, edge)| (far.index() as u32, edge))
    }

    /// Whether an edge is not an entrance.
    pub fn is_street(&self, edge: u32) -> bool {
        (edge as usize) < self.problem.arcs.len()
    }

    #[inline]
    pub fn degree(&self, node: u32) -> usize {
        self.around(node).size_hint().0
    }

    pub fn across(&self, edge: u32, node: u32) -> u32 {
        let [a, b] = self.edges[edge as usize].ends;
        a ^ b ^ node
    }

    /// The nodes that may hold a concentrator.
    pub fn site_nodes(&self) -> impl Iterator<Item = (u32, Site)> {
        (0..).zip(&self.sites).filter_map(|(node, site)| Some((node, (*site)?)))
    }

    pub fn required_site_count(&self) -> usize {
        self.site_nodes().filter(|(_, site)| site.is_required).count()
    }

    /// The cost at a site of the cheapest size that holds a load that some size does.
    pub fn size_cost(&self, site: u32, load: i64) -> i64 {
        let size = self.sizes.get(self.sizes.partition_point(|size| size.0 < load));
        size.filter(|_| !self.sites[site as usize].is_some_and(|site| site.is_built)).map_or(0, |size| size.1)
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
        let (length, most_flow) = (total(|edge| edge.length), self.problem.most_flow(Level::Interconnect)?.0);
        let cables = |level| i128::from(self.cable_price(level, UNLIMITED)).saturating_mul(length.max(1));
        let local = total(|edge| edge.fixed[LOCAL]).saturating_add(cables(LOCAL)).min(UNLIMITED.into());
        let most_flow = i128::from(most_flow.max(self.total_demand));
        let per_length = most_flow.saturating_mul(self.variable.map(i128::from).iter().sum());
        let drops: i128 = self.waivers.iter().flatten().map(|waiver| i128::from(waiver.drop)).sum();
        let once =
            (total(|edge| edge.trench) + total(|edge| edge.fixed[INTERCONNECT]) + drops + i128::from(self.revenue))
                .saturating_add(cables(INTERCONNECT))
                .saturating_add(per_length.saturating_mul(length));
        let site = i128::from(self.site_nodes().map(|(_, site)| site.cost).max().unwrap_or(0))
            + i128::from(self.sizes[self.sizes.len() - 1].1);
        if [once.saturating_add(local + site), length, per_length, most_flow]
            .iter()
            .any(|&size| size >= UNLIMITED.into())
        {
            return Err(Error::Overflow("the design's cost"));
        }
        let most_open = self.limit.min(self.customers.len() + self.problem.required_sites().count()).max(1);
        Ok(once + (local + site) * most_open as i128)
    }
}
