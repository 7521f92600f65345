//! Streets with their prices, ready to be copied once for each level.
//!
//! A site arc leads from a place's interconnection copy to its local copy. With NMED 0 there is only the local copy.

use super::network::{Arc, FlowNetwork, Terminal};
use super::skeleton::Skeleton;
use crate::design::shared::NONE;
use crate::model::{self, Node, Problem, SiteRule, Tariff};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    Forbidden,
    /// With its cost.
    Optional(i64),
    Required,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub demand: i64,
    pub site: Site,
}

pub(super) struct Outline {
    /// The first is the centre.
    pub places: Vec<Place>,
    /// Between places.
    pub roads: Vec<model::Arc>,
    /// Each road's fixed cost on the local level, forwards and backwards.
    pub local_fixed: Vec<[i64; 2]>,
    /// A second site arc at some places, which is cheaper than the first for a little flow.
    pub small_sites: Vec<(u32, Tariff)>,
    pub local: Tariff,
    pub interconnect: Tariff,
    /// How many copies each place has. The local one is the last.
    pub levels: u32,
    /// How many optional sites may open.
    pub max_sites: usize,
    /// What every design pays besides its arcs.
    pub offset: i64,
}

impl Outline {
    /// Places and roads are numbered as in the skeleton.
    pub fn new(problem: &Problem, skeleton: &Skeleton) -> Self {
        let parameters = &problem.parameters;
        let max_sites = parameters.max_concentrators - problem.required_sites().count();
        let mut numbers = vec![Node::default(); problem.node_count()];
        skeleton.nodes.iter().enumerate().for_each(|(place, node)| numbers[node.index()] = Node::from_index(place));
        let place = |&node: &Node| Place {
            demand: problem.demands[node.index()].0,
            site: match problem.site_rule(node) {
                SiteRule::Required => Site::Required,
                SiteRule::Optional if max_sites > 0 => Site::Optional(problem.site_cost(node).0),
                _ => Site::Forbidden,
            },
        };
        let spans = || skeleton.roads.iter().map(|road| road.span);
        Self {
            places: skeleton.nodes.iter().map(place).collect(),
            roads: spans()
                .map(|span| model::Arc { from: numbers[span.from.index()], to: numbers[span.to.index()], ..span })
                .collect(),
            local_fixed: spans()
                .map(|span| [parameters.local.fixed.saturating_mul(span.unpaid_length().0); 2])
                .collect(),
            small_sites: Vec::new(),
            local: parameters.local,
            interconnect: parameters.interconnect,
            levels: if parameters.max_concentrators == 0 { 1 } else { 2 },
            max_sites,
            offset: problem.required_sites().fold(0, |sum, node| sum.saturating_add(problem.site_cost(node).0)),
        }
    }

    pub fn local_copy(&self, place: u32) -> u32 {
        (place + 1) * self.levels - 1
    }

    /// The network, whose arcs are their own origins, and the road behind each arc: `NONE` for a site arc.
    pub fn network(&self) -> (FlowNetwork, Vec<u32>) {
        const ROOT: u32 = 0;
        let mut arcs = Vec::with_capacity(2 * self.levels as usize * self.roads.len() + self.places.len());
        for ((origin, road), &local_fixed) in (0..).zip(&self.roads).zip(&self.local_fixed) {
            let interconnect_fixed = [self.interconnect.fixed.saturating_mul(road.unpaid_length().0); 2];
            let levels = [(interconnect_fixed, self.interconnect), (local_fixed, self.local)];
            for (copy, (fixed, tariff)) in (0..).zip(&levels[2 - self.levels as usize..]) {
                let variable = tariff.variable.saturating_mul(road.length.0);
                let [a, b] = [road.from, road.to].map(|end| end.index() as u32 * self.levels + copy);
                let ways = [(a, b, fixed[0]), (b, a, fixed[1])].into_iter().filter(|&(_, head, _)| head != ROOT);
                arcs.extend(ways.map(|(tail, head, fixed)| Arc { tail, head, fixed, variable, origin, site: false }));
            }
        }
        let (mut demands, mut required) = (Vec::new(), Vec::new());
        for (index, place) in (0..).zip(&self.places) {
            let (tail, head) = (index * self.levels, self.local_copy(index));
            let free = Arc { tail, head, fixed: 0, variable: 0, origin: NONE, site: false };
            match place.site {
                Site::Required => {
                    arcs.push(free);
                    required.push(Terminal { node: tail, demand: 0 });
                }
                Site::Optional(fixed) => arcs.push(Arc { fixed, site: true, ..free }),
                Site::Forbidden => {}
            }
            demands.extend((place.demand > 0).then_some(Terminal { node: head, demand: place.demand }));
        }
        for &(place, Tariff { fixed, variable }) in &self.small_sites {
            let (tail, head) = (place * self.levels, self.local_copy(place));
            arcs.push(Arc { tail, head, fixed, variable, origin: NONE, site: true });
        }

        let mut network = FlowNetwork::new(self.places.len() * self.levels as usize, ROOT, arcs);
        network.terminals = demands.into_iter().chain(required).filter(|terminal| terminal.node != ROOT).collect();
        (network.max_sites, network.offset) = (self.max_sites, self.offset);
        network.charge_shortest_paths();
        let roads =
            (0..).zip(&mut network.arcs).map(|(index, arc)| std::mem::replace(&mut arc.origin, index)).collect();
        (network, roads)
    }
}
