//! Streets with their prices, ready to be copied once for each level.
//!
//! A site arc leads from a place's interconnection copy to its local copy. With NMED 0 there is only the local copy.
//! Where customers may be left out, each place has a further copy, which is its customer's terminal.

use super::network::{Arc, FlowNetwork, Terminal};
use super::skeleton::Skeleton;
use crate::design::shared::Waiver;
use crate::model::{self, Node, Problem, Rule, SiteRule, Tariff};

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
    /// Its cost as a centre, if it is one.
    pub centre: Option<i64>,
}

pub(super) struct Outline {
    /// The first is CENT.
    pub places: Vec<Place>,
    /// Between places.
    pub roads: Vec<model::Arc>,
    /// Each road's fixed cost on the local level, forwards and backwards.
    pub local_fixed: Vec<[i64; 2]>,
    /// A second site arc at some places, which is cheaper than the first for a little flow.
    pub small_sites: Vec<(u32, Tariff)>,
    pub local: Tariff,
    pub interconnect: Tariff,
    /// The places whose customers may be left out, in order.
    pub waivers: Vec<(u32, Waiver)>,
    /// Whether the root is a node of its own, after all the copies, and not CENT's first copy.
    pub has_own_root: bool,
    /// How many levels each place has a copy on. The local one is the last.
    pub levels: u32,
    /// How many optional sites may open.
    pub max_sites: usize,
    /// What every design pays besides its arcs.
    pub offset: i64,
}

impl Outline {
    /// Places and roads are numbered as in the skeleton. Every design loses `lost_revenue`.
    pub fn new(problem: &Problem, skeleton: &Skeleton, lost_revenue: i64) -> Self {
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
            centre: None,
        };
        let mut places: Vec<Place> = skeleton.nodes.iter().map(place).collect();
        for centre in problem.centres() {
            places[numbers[centre.index()].index()].centre = Some(problem.centre_cost(centre).0);
        }
        let waiver = |(place, &node): (u32, &Node)| Some((place, Waiver::of(problem, node)?));
        let spans = || skeleton.roads.iter().map(|road| road.span);
        Self {
            places,
            waivers: (0..).zip(&skeleton.nodes).filter_map(waiver).collect(),
            has_own_root: problem.has(Rule::Centres),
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
            offset: problem
                .required_sites()
                .fold(lost_revenue, |sum, node| sum.saturating_add(problem.site_cost(node).0)),
        }
    }

    /// How many copies each place has.
    pub fn stride(&self) -> u32 {
        self.levels + u32::from(!self.waivers.is_empty())
    }

    pub fn local_copy(&self, place: u32) -> u32 {
        place * self.stride() + self.levels - 1
    }

    /// The network, whose arcs are their own origins, and the road behind each arc: `NONE` for any other arc.
    pub fn network(&self) -> (FlowNetwork, Vec<u32>) {
        let (stride, copies) = (self.stride(), self.places.len() as u32 * self.stride());
        let root = if self.has_own_root { copies } else { 0 };
        let mut arcs = Vec::with_capacity(2 * self.levels as usize * self.roads.len() + self.places.len());
        for ((origin, road), &local_fixed) in (0..).zip(&self.roads).zip(&self.local_fixed) {
            let interconnect_fixed = [self.interconnect.fixed.saturating_mul(road.unpaid_length().0); 2];
            let levels = [(interconnect_fixed, self.interconnect), (local_fixed, self.local)];
            for (copy, (fixed, tariff)) in (0..).zip(&levels[2 - self.levels as usize..]) {
                let variable = tariff.variable.saturating_mul(road.length.0);
                let [a, b] = [road.from, road.to].map(|end| end.index() as u32 * stride + copy);
                let ways = [(a, b, fixed[0]), (b, a, fixed[1])].into_iter().filter(|&(_, head, _)| head != root);
                arcs.extend(ways.map(|(tail, head, fixed)| Arc { fixed, variable, origin, ..Arc::free(tail, head) }));
            }
        }
        let (mut demands, mut required, mut waivers) = (Vec::new(), Vec::new(), self.waivers.iter().peekable());
        for (index, place) in (0..).zip(&self.places) {
            let (tail, head) = (index * stride, self.local_copy(index));
            match place.site {
                Site::Required => {
                    arcs.push(Arc::free(tail, head));
                    required.push(Terminal { node: tail, demand: 0 });
                }
                Site::Optional(fixed) => arcs.push(Arc { fixed, site: true, ..Arc::free(tail, head) }),
                Site::Forbidden => {}
            }
            arcs.extend(place.centre.filter(|_| self.has_own_root).map(|fixed| Arc { fixed, ..Arc::free(root, tail) }));
            let mut node = head;
            if let Some(&(_, Waiver { revenue, drop })) = waivers.next_if(|it| it.0 == index) {
                node += 1;
                arcs.push(Arc { fixed: drop, ..Arc::free(head, node) });
                arcs.push(Arc { fixed: revenue, waiver: true, ..Arc::free(root, node) });
            }
            demands.extend((place.demand > 0).then_some(Terminal { node, demand: place.demand }));
        }
        for &(place, Tariff { fixed, variable }) in &self.small_sites {
            arcs.push(Arc { fixed, variable, site: true, ..Arc::free(place * stride, self.local_copy(place)) });
        }

        let mut network = FlowNetwork::new(copies as usize + usize::from(self.has_own_root), root, arcs);
        network.terminals = demands.into_iter().chain(required).filter(|terminal| terminal.node != root).collect();
        (network.max_sites, network.offset) = (self.max_sites, self.offset);
        network.charge_shortest_paths();
        let roads =
            (0..).zip(&mut network.arcs).map(|(index, arc)| std::mem::replace(&mut arc.origin, index)).collect();
        (network, roads)
    }
}
