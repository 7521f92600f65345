//! A town as one directed network with side rules, in which every design is a set of paths that costs no more.
//!
//! Each node has a copy on either level, and with trenches one in the tree that spans them. Local trees that run the
//! same way along a street share its arc.

use std::ops::Range;

use super::neighbours::{depth_first, in_groups};
use crate::design::plain::{Arc, Capacity, Constrained, FlowNetwork, Row, Terminal};
use crate::design::planned::plain_bound::{fewest, line_below_cables};
use crate::design::planned::town::{INTERCONNECT, LOCAL, Site, Town};
use crate::design::planned::tuning::MOST_RELAXED_SIZES;
use crate::design::shared::NONE;
use crate::limits::Watch;
use crate::model::{Rule, Tariff};

/// The third layer.
pub(super) const SPANNING: usize = 2;

/// What an arc stands for.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// On a layer, along an edge.
    Street(usize, u32),
    /// With the rank of its size.
    Site(usize),
    Waiver,
    Other,
}

pub(super) struct Layers<'a> {
    pub town: &'a Town<'a>,
    pub network: FlowNetwork,
    /// By the arcs' origins.
    roles: Vec<Role>,
    pub capacities: Vec<Capacity>,
    pub rows: Vec<Row>,
    /// The first commodities, each with its node and the local copy of that.
    pub customers: Vec<(u32, u32)>,
    /// For each node, the copies of it and of those beyond it.
    subtrees: Vec<Range<u32>>,
}

struct Builder<'a> {
    town: &'a Town<'a>,
    /// How many of the network's units of cost make one of the town's, and the most that it charges for anything.
    unit: i64,
    dearest: i64,
    layer_count: u32,
    /// By node: its rank in an order that keeps neighbours close, or `NONE` if no centre reaches it.
    ranks: Vec<u32>,
    node_count: u32,
    arcs: Vec<Arc>,
    roles: Vec<Role>,
    /// The arcs of these two are origins, until the network has sorted them.
    capacities: Vec<Capacity>,
    rows: Vec<Row>,
    offset: i64,
}

impl<'a> Layers<'a> {
    /// Costs are multiplied by `unit`, and none counts for more than `dearest`. `flows` are the usual ones on each level.
    /// `None` if time is up.
    pub fn new(town: &'a Town<'a>, [unit, dearest]: [i64; 2], flows: [f64; 2], watch: &Watch) -> Option<Self> {
        let (order, mut ranks) = (depth_first(town), vec![NONE; town.node_count()]);
        (0..).zip(&order).for_each(|(rank, &(node, _))| ranks[node as usize] = rank);
        let layer_count = 2 + u32::from(town.problem.has(Rule::Trenches));
        let (node_count, offset) = (order.len() as u32 * layer_count, town.stranded_revenue.min(dearest) * unit);
        let (arcs, roles, capacities, rows) = Default::default();
        let mut builder =
            Builder { town, unit, dearest, layer_count, ranks, node_count, arcs, roles, capacities, rows, offset };
        builder.add_streets(flows);
        town.site_nodes().for_each(|(node, site)| builder.add_site(node, site));
        builder.count_sites();
        let customers = in_groups(town, &order, watch)?;
        let (terminals, root) = (builder.add_terminals(&customers), builder.root());
        let customers = customers.into_iter().map(|node| (node, builder.copy(node, LOCAL))).collect();

        let Builder { node_count, arcs, roles, mut capacities, mut rows, offset, .. } = builder;
        let mut network = FlowNetwork::new(node_count as usize, root, arcs);
        let mut places = vec![0; network.arcs.len()];
        (0..).zip(&network.arcs).for_each(|(index, arc)| places[arc.origin as usize] = index);
        let in_rows = rows.iter_mut().flat_map(|row| row.counted.iter_mut().chain(&mut row.offsetting));
        in_rows.chain(capacities.iter_mut().map(|it| &mut it.arc)).for_each(|arc| *arc = places[*arc as usize]);
        capacities.sort_unstable_by_key(|capacity| capacity.arc);
        network.max_sites = town.limit - town.required_site_count();
        (network.terminals, network.offset) = (terminals, offset);
        network.charge_shortest_paths();
        let subtrees = (0..).zip(order).map(|(rank, (_, count))| rank * layer_count..(rank + count) * layer_count);
        Some(Self { town, network, roles, capacities, rows, customers, subtrees: subtrees.collect() })
    }

    pub fn role(&self, arc: u32) -> Role {
        self.roles[self.network.arc(arc).origin as usize]
    }

    pub fn subtrees(&self) -> impl Iterator<Item = Range<u32>> {
        self.subtrees.iter().cloned()
    }

    /// The arcs, and the cables that a trench among them would hold.
    pub fn with_dependants(&self, arcs: &[u32]) -> Vec<u32> {
        let Role::Street(SPANNING, trench) = self.role(arcs[0]) else { return arcs.to_vec() };
        let is_along = |&arc: &u32| matches!(self.role(arc), Role::Street(_, edge) if edge == trench);
        (0..self.network.arcs.len() as u32).filter(is_along).collect()
    }

    /// The edges that a relaxation builds, the most built first. The interconnection counts double.
    pub fn most_built(&self, relaxation: &Constrained) -> Vec<u32> {
        let mut shares = vec![0.0; self.town.edges.len()];
        for arc in 0..self.network.arcs.len() as u32 {
            if let Role::Street(layer, edge) = self.role(arc) {
                shares[edge as usize] += relaxation.built(arc) * if layer == LOCAL { 1.0 } else { 2.0 };
            }
        }
        let mut edges: Vec<u32> = (0..shares.len() as u32).filter(|&edge| shares[edge as usize] > 0.0).collect();
        edges.sort_by(|&a, &b| shares[b as usize].total_cmp(&shares[a as usize]));
        edges
    }
}

impl Builder<'_> {
    /// The root of the interconnection is that of the trenches too.
    fn copy(&self, node: u32, layer: usize) -> u32 {
        let layer = if node == self.town.root && layer == SPANNING { INTERCONNECT } else { layer };
        self.ranks[node as usize] * self.layer_count + layer as u32
    }

    fn root(&self) -> u32 {
        self.copy(self.town.root, INTERCONNECT)
    }

    fn has_trenches(&self) -> bool {
        self.layer_count as usize > SPANNING
    }

    fn fine(&self, cost: i64) -> i64 {
        cost.min(self.dearest) * self.unit
    }

    fn add(&mut self, arc: Arc, role: Role) -> u32 {
        let (origin, most) = (self.arcs.len() as u32, self.dearest * self.unit);
        self.arcs.push(Arc { origin, fixed: arc.fixed.min(most), variable: arc.variable.min(most), ..arc });
        self.roles.push(role);
        origin
    }

    fn limit(&mut self, arc: u32, load: i64, overflow: i64) {
        let capacity = Capacity { arc, load: load.max(1), overflow };
        self.capacities.extend((load < self.town.total_demand && overflow > 0).then_some(capacity));
    }

    fn add_streets(&mut self, flows: [f64; 2]) {
        let town = self.town;
        let largest = town.site_nodes().map(|(_, site)| site.capacity).max().unwrap_or(0).max(1);
        let tariffs = [LOCAL, INTERCONNECT].map(|level| {
            let Tariff { fixed, variable } = line_below_cables(town, level, flows[level], self.unit);
            let split = town.splitter.filter(|_| level == INTERCONNECT).map_or(1, |it| it.load / it.fibre);
            Tariff { fixed, variable: variable.saturating_add(self.fine(town.variable[level]) / split) }
        });
        for (index, edge) in (0..).zip(&town.edges) {
            let ([a, b], is_entrance) = (edge.ends, !town.is_street(index));
            if a == b || self.ranks[a as usize] == NONE {
                continue;
            }
            // Without trenches, only an entrance has one.
            let trench = self.fine(edge.trench);
            let own = if self.has_trenches() { [0, 0, trench] } else { [0, trench, 0] };
            let mut built = [[None; 3]; 2];
            for (way, [tail, head]) in [[a, b], [b, a]].into_iter().enumerate().take(2 - usize::from(is_entrance)) {
                for layer in usize::from(is_entrance)..self.layer_count as usize {
                    let arc = Arc::free(self.copy(tail, layer), self.copy(head, layer));
                    let along = |price: i64| price.saturating_mul(edge.length);
                    let (fixed, variable) = tariffs.get(layer).map_or((0, 0), |tariff| {
                        (along(tariff.fixed).saturating_add(self.fine(edge.fixed[layer])), along(tariff.variable))
                    });
                    let arc = Arc { fixed: fixed.saturating_add(own[layer]), variable, ..arc };
                    built[way][layer] = (arc.head != self.root()).then(|| self.add(arc, Role::Street(layer, index)));
                }
            }
            // A flow that no concentrator holds needs more than one tree's cable.
            for arc in built.iter().filter_map(|arcs| arcs[LOCAL]) {
                self.limit(arc, largest, self.arcs[arc as usize].fixed / largest);
            }
            for arcs in built.iter().filter(|_| trench > 0 && self.layer_count as usize > SPANNING) {
                let dug = built.iter().filter_map(|arcs| arcs[SPANNING]).collect();
                self.rows.extend(arcs[LOCAL].map(|arc| Row::needing(arc, dug)));
                self.rows.extend(arcs[INTERCONNECT].map(|arc| Row::needing(arc, Vec::from_iter(arcs[SPANNING]))));
            }
        }
    }

    /// An arc for each size. A required site has paid for its cheapest, and does not count towards the limit.
    fn add_site(&mut self, node: u32, site: Site) {
        let town = self.town;
        let most = site.capacity.min(town.total_demand);
        let useful = &town.sizes[..=town.sizes.partition_point(|size| size.0 < most)];
        let least = site.cost + town.size_cost(node, 0);
        let paid = if site.is_required { least } else { 0 };
        self.offset = self.offset.saturating_add(self.fine(paid));
        let mut arcs = Vec::new();
        // Several sizes count as one that is as large and as cheap as any of them.
        for sizes in useful.chunks(useful.len().div_ceil(if site.is_built { 1 } else { MOST_RELAXED_SIZES })) {
            let fixed = self.fine(site.cost + if site.is_built { 0 } else { sizes[0].1 } - paid);
            let arc = Arc::free(self.copy(node, INTERCONNECT), self.copy(node, LOCAL));
            let arc = self.add(Arc { fixed, site: !site.is_required, ..arc }, Role::Site(arcs.len()));
            let capacity = sizes[sizes.len() - 1].0.min(most);
            self.limit(arc, capacity, i64::MAX);
            arcs.push(arc);
        }
        if site.is_required && arcs.len() > 1 {
            self.rows.push(Row { counted: arcs, offsetting: Vec::new(), limit: 1 });
        }
    }

    /// The relaxation would open only as much of the last site as it needs.
    fn count_sites(&mut self) {
        let required = self.town.required_site_count();
        let least = if self.town.has_waivers() { 0 } else { fewest(self.town).saturating_sub(required) };
        if least > 1 {
            let offsetting = self.arcs.iter().filter(|arc| arc.site).map(|arc| arc.origin).collect();
            self.rows.push(Row { counted: Vec::new(), offsetting, limit: -(least as i64) });
        }
    }

    /// The customers come first, in their order. One that may be left out gets a node of its own on each layer.
    fn add_terminals(&mut self, customers: &[u32]) -> Vec<Terminal> {
        let (town, root) = (self.town, self.root());
        let (mut served, mut joined) = (Vec::new(), Vec::new());
        for &node in customers {
            let (mut local, mut spanning) = (self.copy(node, LOCAL), self.copy(node, SPANNING));
            if let Some(terms) = town.waiver(node) {
                let from = [local, spanning];
                [local, spanning] = [self.node_count, self.node_count + 1];
                self.node_count += 2;
                self.add(Arc { fixed: self.fine(terms.drop), ..Arc::free(from[0], local) }, Role::Other);
                let waiver = Arc { fixed: self.fine(terms.revenue), waiver: true, ..Arc::free(root, local) };
                let waiver = self.add(waiver, Role::Waiver);
                if self.has_trenches() {
                    self.add(Arc::free(from[1], spanning), Role::Other);
                    let undug = self.add(Arc { waiver: true, ..Arc::free(root, spanning) }, Role::Other);
                    self.rows.push(Row::needing(undug, vec![waiver]));
                }
            }
            served.push(Terminal { node: local, demand: town.demands[node as usize] });
            joined.extend(self.has_trenches().then_some(spanning));
        }
        for (node, _) in town.site_nodes().filter(|(_, site)| site.is_required) {
            joined.push(self.copy(node, INTERCONNECT));
            let is_joined = town.demands[node as usize] > 0 && town.waiver(node).is_none();
            joined.extend((self.has_trenches() && !is_joined).then(|| self.copy(node, SPANNING)));
        }
        served.extend(joined.into_iter().filter(|&node| node != root).map(|node| Terminal { node, demand: 0 }));
        served
    }
}
