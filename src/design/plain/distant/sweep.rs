//! The costs of a group of neighbouring demands at the sites around them, found side by side.
//!
//! One search orders the nodes around the group. Passes in that order then lower all the demands' labels at once, until
//! none changes. Every cost is rounded down.

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};

use super::level::{LocalLevel, Source};
use super::payments::Payments;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

pub(super) const GROUP: usize = 16;
/// No label is higher, so that three can be added.
pub(super) const FAR: i32 = 1 << 29;
/// How often each node may be visited, on average, before the passes stop going back.
const PATIENCE: usize = 20;
/// A float is multiplied by this, so that its product with another is rounded down.
const SHAVE: f32 = 1.0 - 4.0 * f32::EPSILON;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Labels(pub [i32; GROUP]);

impl Labels {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> i32x16<S> {
        i32x16::load_array_ref(simd, &self.0)
    }
}

/// The labels at the far end of a step.
#[inline(always)]
fn across<S: Simd>(simd: S, labels: i32x16<S>, weights: f32x16<S>, variable: i64, toll: &Labels) -> i32x16<S> {
    (labels + i32x16::truncate_from((weights * variable as f32).min(FAR as f32)) + toll.load(simd)).min(FAR)
}

/// What a group's demands cost at each site, for as far as that is less than their ceilings.
pub(super) struct Group {
    /// The nearest first.
    pub sites: Vec<u32>,
    /// In multiples of `steps`, by site and then by demand.
    pub costs: Vec<[u16; GROUP]>,
    pub steps: [i32; GROUP],
    /// The least that any other way costs.
    pub ceilings: [i32; GROUP],
}

/// What all groups share.
pub(super) struct Sweeps<'a> {
    pub payments: &'a Payments<'a>,
    pub level: LocalLevel,
    /// By commodity: how far its search should go, in the variable cost of a unit of flow.
    pub radii: Vec<i64>,
    /// A label's unit is 2 to this power of the payments' units.
    pub coarsening: u32,
    pub most_nodes: usize,
}

/// The room for one group's search.
pub(super) struct Sweeper {
    search: Dijkstra,
    region: Vec<u32>,
    /// By local node: its place in the region, or `NONE`.
    places: Vec<u32>,
    /// By step: its place in `tolls`. The first of those is nothing.
    paid: Vec<u32>,
    tolls: Vec<Labels>,
    /// By place.
    labels: Vec<Labels>,
    is_changed: Vec<bool>,
}

impl Sweeper {
    pub fn new(level: &LocalLevel) -> Self {
        let (search, places) = (Dijkstra::new(level.node_count()), vec![NONE; level.node_count()]);
        let (region, tolls, labels, is_changed) = Default::default();
        Self { search, region, places, paid: vec![0; level.steps.len()], tolls, labels, is_changed }
    }

    /// That of the commodities from `first` on.
    pub fn group(&mut self, sweeps: &Sweeps<'_>, first: usize) -> Group {
        let (Sweeps { payments, level, coarsening, .. }, network) = (sweeps, sweeps.payments.network);
        let members = || (first..network.terminals.len().min(first + GROUP)).map(|it| (it, network.terminals[it]));
        let members = || members().filter(|(_, terminal)| level.nodes[terminal.node as usize] != NONE);
        // A waiver has only one commodity, which pays all of it.
        let waiver =
            |node| network.waiver(node).map(|(index, arc)| (index, arc.fixed.saturating_mul(1 << payments.shift)));
        let paid = |commodity: usize, node| payments.lists[commodity].iter().copied().chain(waiver(node));

        self.search.clear();
        for (commodity, terminal) in members() {
            let worth = network.waiver(terminal.node).map_or(UNREACHED, |(_, arc)| arc.fixed / terminal.demand.max(1));
            self.search.offer(level.nodes[terminal.node as usize], -sweeps.radii[commodity].min(worth), NONE);
        }
        self.find_region(sweeps, members().map(|(_, terminal)| level.nodes[terminal.node as usize]));

        let mut weights = [0.0; GROUP];
        self.labels.clear();
        self.labels.resize(self.region.len(), Labels([FAR; GROUP]));
        self.tolls.clear();
        self.tolls.push(Labels::default());
        for (commodity, terminal) in members() {
            let lane = commodity - first;
            weights[lane] = terminal.demand as f32 * libm::exp2f(payments.shift as f32 - *coarsening as f32) * SHAVE;
            self.labels[self.places[level.nodes[terminal.node as usize] as usize] as usize].0[lane] = 0;
            for (arc, payment) in paid(commodity, terminal.node) {
                let place = &mut self.paid[level.positions[arc as usize] as usize];
                if *place == 0 {
                    *place = self.tolls.len() as u32;
                    self.tolls.push(Labels::default());
                }
                let toll = &mut self.tolls[*place as usize].0[lane];
                *toll = (i64::from(*toll) + (payment >> coarsening).min(FAR.into())).min(FAR.into()) as i32;
            }
        }
        let mut group = dispatch!(Level::new(), simd => self.lower_labels(simd, level, weights));
        (0..GROUP).filter(|lane| members().all(|it| it.0 != first + lane)).for_each(|lane| group.ceilings[lane] = 0);

        let arcs = members().flat_map(|(commodity, terminal)| paid(commodity, terminal.node));
        arcs.for_each(|(arc, _)| self.paid[level.positions[arc as usize] as usize] = 0);
        self.region.drain(..).for_each(|node| self.places[node as usize] = NONE);
        group
    }

    /// Goes on from the labels that the search has, as far as 0. The region has the `starts` in any case.
    fn find_region(&mut self, Sweeps { level, most_nodes, .. }: &Sweeps<'_>, starts: impl Iterator<Item = u32>) {
        let Self { search, region, places, .. } = self;
        let nearest = std::iter::from_fn(|| {
            let (node, label) = search.settle()?;
            for (_, step) in level.entering(node) {
                if let (Source::Street(tail), label @ ..=0) = (step.source, label.saturating_add(step.variable)) {
                    search.offer(tail, label, NONE);
                }
            }
            Some(node)
        });
        for node in nearest.take(*most_nodes).chain(starts) {
            if places[node as usize] == NONE {
                places[node as usize] = region.len() as u32;
                region.push(node);
            }
        }
    }

    #[inline(always)]
    fn lower_labels<S: Simd>(&mut self, simd: S, level: &LocalLevel, weights: [f32; GROUP]) -> Group {
        let Self { region, places, paid, tolls, labels, is_changed, .. } = self;
        let (weights, far) = (f32x16::load_array(simd, weights), i32x16::splat(simd, FAR));
        let toll = |position: u32| &tolls[paid[position as usize] as usize];
        is_changed.clear();
        is_changed.resize(region.len(), true);
        // Going back at once keeps a change near the group from crossing the whole region twice, but it could go on
        // for very long. So in the end each pass is finished first.
        let (mut ceilings, mut next, mut skipped, mut patience) = (far, 0, usize::MAX, PATIENCE * region.len());
        loop {
            let Some(place) = is_changed[next..].iter().position(|&it| it).map(|ahead| next + ahead) else {
                if skipped == usize::MAX {
                    break;
                }
                next = std::mem::replace(&mut skipped, usize::MAX);
                continue;
            };
            (is_changed[place], next, patience) = (false, place + 1, patience.saturating_sub(1));
            let label = labels[place].load(simd);
            for (position, step) in level.entering(region[place]) {
                let tail = match step.source {
                    Source::Street(tail) => places[tail as usize] as usize,
                    Source::Site(_) => continue,
                    Source::Root => usize::MAX,
                };
                let onward = across(simd, label, weights, step.variable, toll(position));
                match labels.get_mut(tail) {
                    None => ceilings = ceilings.min(onward),
                    Some(known) if onward.simd_lt(known.load(simd)).any_true() => {
                        (known.0, is_changed[tail]) = (onward.min(known.load(simd)).to_array(), true);
                        let resumed = if patience > 0 { &mut next } else { &mut skipped };
                        *resumed = tail.min(*resumed);
                    }
                    Some(_) => {}
                }
            }
        }

        let shifts = ceilings.to_array().map(|ceiling| (ceiling >> 16).checked_ilog2().map_or(0, |bits| bits + 1));
        let (mut sites, mut costs) = (Vec::with_capacity(region.len()), Vec::with_capacity(region.len()));
        for (&node, label) in region.iter().zip(&*labels) {
            for (position, step) in level.entering(node) {
                let Source::Site(site) = step.source else { continue };
                let cost = across(simd, label.load(simd), weights, step.variable, toll(position));
                if cost.simd_lt(ceilings).any_true() {
                    let cost = cost.min(ceilings).to_array();
                    sites.push(site);
                    costs.push(std::array::from_fn(|lane| (cost[lane] >> shifts[lane]) as u16));
                }
            }
        }
        costs.shrink_to_fit();
        let ceilings = std::array::from_fn(|lane| ceilings.to_array()[lane] >> shifts[lane] << shifts[lane]);
        Group { sites, costs, steps: shifts.map(|shift| 1 << shift), ceilings }
    }
}
