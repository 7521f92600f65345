//! The linear relaxation: set up from an estimate, improved by first-order steps, and read back as an estimate.

use rayon::prelude::*;

use super::district::{District, Link, Tie};
use super::iterate::Iterate;
use super::lanes::{LANES, Lanes};
use super::regions::{BLOCKS_PER_TASK, OUTSIDE, Regions};
use super::ties::Rows;
use super::{Commodity, Estimate, MultiplierStep};
use crate::design::plain::context::Context;
use crate::design::plain::network::{Arc, FlowNetwork, Terminal};
use crate::design::shared::NONE;

/// More would trade more flows between them than further threads could repay.
const MAX_DISTRICTS: usize = 16;
/// As a part of the longest step that is safe.
const MAX_MULTIPLIER_STEP: f32 = 0.9;

pub(in crate::design::plain) struct Relaxation<'a> {
    network: &'a FlowNetwork,
    context: &'a Context,
    regions: Regions,
    iterate: Iterate,
    /// The scale of the flows' steps, and the inverse of that of the potentials' steps.
    primal_step: f64,
    /// How far the latest run moved the multiplier.
    drift: f32,
}

impl<'a> Relaxation<'a> {
    /// Goes on from `estimate` for so many steps, or until the search is stopped. Also returns how many it took.
    pub fn round(network: &'a FlowNetwork, estimate: Estimate, steps: usize, context: &'a Context) -> (Self, u64) {
        let mut relaxation = Self::new(network, &estimate, context);
        drop(estimate);
        // The first run sets the lengths of the second's steps.
        let taken = (0..2).map(|_| relaxation.run(steps / 2) as u64).sum();
        (relaxation, taken)
    }

    /// Starts from `estimate`.
    fn new(network: &'a FlowNetwork, estimate: &Estimate, context: &'a Context) -> Self {
        let (regions, blocks) =
            Regions::new(network, estimate, &feeders(network, estimate), context.tuning.max_entries);
        let demands = |block: &[Terminal]| Lanes::map(|lane| block.get(lane).map_or(0.0, |it| it.demand as f32));
        let least_multiplier_step = (context.tuning.multiplier_slots / blocks.len() as f32).min(MAX_MULTIPLIER_STEP);
        let iterate = Iterate {
            districts: districts(network, &regions, &blocks, estimate, context),
            potentials: vec![Lanes::default(); blocks.len()],
            blocks,
            demands: network.terminals.chunks(LANES).map(demands).collect(),
            multiplier: estimate.multiplier as f32,
            multiplier_step: estimate.multiplier_step.length.max(least_multiplier_step),
            max_sites: network.max_sites as f32,
            rows: None,
        };
        let (primal_step, drift) = (estimate.primal_step, estimate.multiplier_step.drift);
        let mut relaxation = Self { network, context, regions, iterate, primal_step, drift };
        relaxation.load(estimate);
        relaxation
    }

    /// A measure of the work of one step.
    pub fn size(&self) -> usize {
        self.iterate.districts.iter().map(|district| district.tails.len()).sum()
    }

    fn load(&mut self, estimate: &Estimate) {
        let (network, Iterate { districts, potentials, rows, .. }) = (self.network, &mut self.iterate);
        let mut links = vec![(0, 0); network.arcs.len()];
        for (number, district) in (0_u32..).zip(&*districts) {
            (0_u32..).zip(&district.links).for_each(|(index, link)| links[link.arc as usize] = (number, index));
        }
        *rows = network.side_rules.as_ref().map(|rules| Rows::new(rules, &estimate.row_multipliers, &links, districts));
        let mut slots = vec![OUTSIDE; network.node_count()];
        for (block, region) in self.regions.nodes.iter().enumerate() {
            region.iter().for_each(|&(node, slot)| slots[node as usize] = slot);
            let members = estimate.commodities.iter().zip(&network.terminals).skip(block * LANES).take(LANES);
            for (lane, (commodity, terminal)) in members.enumerate() {
                let sink = slots[terminal.node as usize];
                let home = districts.partition_point(|district| district.slots.end <= sink as usize);
                districts[home].sinks.push((sink, lane));
                for &(node, value) in &commodity.potentials {
                    potentials[slots[node as usize] as usize].0[lane] = value;
                }
                for &(arc, share) in &commodity.flows {
                    let (slot, (number, index)) = (slots[network.arc(arc).head as usize], links[arc as usize]);
                    if slot != OUTSIDE {
                        let district = &mut districts[number as usize];
                        let link = &district.links[index as usize];
                        if let Some(first) = link.first_flow {
                            district.flows[(first + (slot - link.first_slot)) as usize].0[lane] = share;
                        }
                    }
                }
            }
            region.iter().for_each(|&(node, _)| slots[node as usize] = OUTSIDE);
        }
        potentials[OUTSIDE as usize] = Lanes::default();
    }

    /// Takes `steps` steps, then rescales them so that flows and potentials have equally far to go.
    /// Returns how many were taken, which is fewer if the search is stopped.
    fn run(&mut self, steps: usize) -> usize {
        let was_idle = self.iterate.districts.iter().all(|district| district.flows.is_empty());
        let multiplier = self.iterate.multiplier;
        let taken = self.iterate.run(steps, self.context);
        self.adapt_multiplier_step(self.iterate.multiplier - multiplier);
        let [flows, potentials] = self.sum_over_districts(|district| self.movement(district)).map(f64::sqrt);
        if flows > 0.0 && potentials > 0.0 && !was_idle {
            let factor = (self.context.tuning.balance * flows / potentials).clamp(0.1, 10.0).sqrt();
            self.primal_step *= factor;
            for district in &mut self.iterate.districts {
                district.links.iter_mut().for_each(|link| link.step *= factor as f32);
                district.potential_steps.iter_mut().for_each(|step| *step /= factor as f32);
                district.ties.iter_mut().for_each(|tie| tie.toll *= factor as f32);
            }
            self.iterate.rows.iter_mut().flat_map(|rows| &mut rows.steps).for_each(|step| *step /= factor as f32);
        }
        taken
    }

    /// A multiplier that keeps drifting one way takes longer steps, and one that turns takes shorter ones.
    fn adapt_multiplier_step(&mut self, drift: f32) {
        let (step, growth) = (&mut self.iterate.multiplier_step, self.context.tuning.multiplier_growth);
        let agreement = drift * std::mem::replace(&mut self.drift, drift);
        if agreement != 0.0 {
            *step = if agreement > 0.0 { *step * growth } else { *step / growth }.min(MAX_MULTIPLIER_STEP);
        }
    }

    fn sum_over_districts<const N: usize>(&self, each: impl Fn(&District) -> [f64; N] + Send + Sync) -> [f64; N] {
        let parts: Vec<_> = self.iterate.districts.par_iter().map(each).collect();
        std::array::from_fn(|index| parts.iter().map(|part| part[index]).sum())
    }

    /// The squares of how far the last run moved the flows and the potentials, each in the norm of its steps.
    fn movement(&self, district: &District) -> [f64; 2] {
        let square = |(now, first): (&Lanes, &Lanes)| {
            let change = Lanes::map(|lane| now.0[lane] - first.0[lane]);
            f64::from(Lanes::map(|lane| change.0[lane] * change.0[lane]).total())
        };
        let link_movement = |link: &Link| {
            let flows = district.flows[link.flows()].iter().zip(&district.first_flows[link.flows()]);
            flows.map(square).sum::<f64>() / f64::from(link.step)
        };
        let slots = self.iterate.potentials[district.slots.clone()].iter().zip(&district.first_potentials);
        let slots = slots.zip(&district.potential_steps).filter(|(_, step)| **step > 0.0);
        let flows = district.links.iter().map(link_movement);
        [flows.sum(), slots.map(|(pair, &step)| square(pair) / f64::from(step)).sum()]
    }

    /// A guess at the relaxation's optimum: the Lagrangean, whose error is of second order.
    pub fn value(&self) -> f64 {
        let Iterate { potentials, blocks, demands, multiplier, max_sites, .. } = &self.iterate;
        let [paid] = self.sum_over_districts(|district| {
            let link_value = |link: &Link| {
                let entries =
                    district.flows[link.flows()].iter().zip(link.heads()).zip(&district.tails[link.entries()]);
                let carried = entries.map(|((flow, head), &tail)| {
                    let rise = |lane: usize| potentials[head].0[lane] - potentials[tail as usize].0[lane];
                    let detour = |lane: usize| demands[blocks[head] as usize].0[lane] * link.variable;
                    f64::from(Lanes::map(|lane| flow.0[lane] * (detour(lane) - rise(lane))).total())
                });
                carried.sum::<f64>() + f64::from(link.price(*multiplier) * link.level)
            };
            // Load beyond a capacity is paid for by its toll.
            let overflow = |(link, tie): (&Link, &Tie)| {
                let entries = district.flows[link.flows()].iter().zip(&blocks[link.heads()]).filter(|_| tie.toll > 0.0);
                let loads = entries
                    .map(|(flow, &block)| Lanes::map(|lane| flow.0[lane] * demands[block as usize].0[lane]).total());
                f64::from(tie.toll / link.step * (loads.sum::<f32>() - tie.capacity * link.level))
            };
            let tolls: f64 =
                district.links.iter().zip(&district.ties).filter(|(link, _)| link.active).map(overflow).sum();
            let sinks = district.sinks.iter().map(|&(slot, lane)| f64::from(potentials[slot as usize].0[lane]));
            [tolls + sinks.sum::<f64>() + district.links.iter().filter(|link| link.active).map(link_value).sum::<f64>()]
        });
        let rows = self.iterate.rows.as_ref().map_or(0.0, |rows| rows.value(&self.iterate.districts));
        self.network.offset as f64 + paid + rows - f64::from(multiplier * max_sites)
    }

    pub fn into_estimate(self) -> Estimate {
        let Self { network, context, regions, iterate, primal_step, drift } = self;
        let mut commodities = vec![Commodity::default(); network.terminals.len()];
        let least_flow = context.tuning.least_flow;
        let mut built = vec![0.0; network.arcs.len()];
        for district in iterate.districts {
            for link in district.links.iter().filter(|link| link.level > least_flow && link.level.is_finite()) {
                built[link.arc as usize] = link.level;
                for (flow, &block) in district.flows[link.flows()].iter().zip(&iterate.blocks[link.heads()]) {
                    let members = commodities[block as usize * LANES..].iter_mut();
                    let shares = members.zip(flow.0).filter(|&(_, share)| share > least_flow);
                    shares.for_each(|(commodity, share)| commodity.flows.push((link.arc, share)));
                }
            }
        }
        let blocks = commodities.par_chunks_mut(LANES).zip(regions.nodes).with_min_len(BLOCKS_PER_TASK);
        blocks.for_each(|(members, region)| {
            for (node, slot) in region {
                let values = members.iter_mut().zip(iterate.potentials[slot as usize].0);
                let positive = values.filter(|&(_, value)| value > 0.0 && value.is_finite());
                positive.for_each(|(commodity, value)| commodity.potentials.push((node, value)));
            }
        });
        let multiplier_step = MultiplierStep { length: iterate.multiplier_step, drift };
        let (multiplier, row_multipliers) = (iterate.multiplier.into(), iterate.rows.unwrap_or_default().multipliers);
        Estimate { commodities, built, multiplier, multiplier_step, primal_step, row_multipliers }
    }
}

fn districts(
    network: &FlowNetwork,
    regions: &Regions,
    blocks: &[u32],
    estimate: &Estimate,
    context: &Context,
) -> Vec<District> {
    let heads = |arc: &Arc| regions.slots(arc.head..arc.head + 1);
    let (demand, limits_sites) = (network.mean_demand(), network.limits_sites());
    let size = |arc: &Arc| demand * arc.variable as f64 + estimate.lagrangean_cost(arc);
    let seen = network.arcs.iter().filter(|arc| !heads(arc).is_empty());
    let (count, sum) = seen.fold((1.0, 1.0), |(count, sum), arc| (count + 1.0, sum + size(arc)));
    // Dear arcs see large differences of potential, so they take short steps.
    let step = |arc: &Arc| (estimate.primal_step / (size(arc) / (sum / count) + 0.1).sqrt()) as f32;

    let borders = regions.borders(network, context.tuning.entries_per_district, MAX_DISTRICTS);
    let district = |range: &[u32]| {
        let nodes = range[0]..range[1];
        let mut district = District::new(regions.slots(nodes.clone()));
        let arcs = nodes.clone().flat_map(|node| network.entering(node));
        // A row may want an arc built that no block sees.
        for (index, arc) in arcs.filter(|(_, arc)| network.side_rules.is_some() || !heads(arc).is_empty()) {
            let home = || (borders.partition_point(|&border| border <= arc.tail) - 1) as u8;
            let level = estimate.built[index as usize];
            district.links.push(Link {
                arc: index,
                first_entry: district.tails.len() as u32,
                first_slot: heads(arc).start as u32,
                blocks: heads(arc).len() as u32,
                first_flow: None,
                from_abroad: (!nodes.contains(&arc.tail)).then(home),
                limited: arc.site && limits_sites,
                active: false,
                step: step(arc),
                fixed: arc.fixed as f32,
                variable: arc.variable as f32,
                level,
                opening: 0.0,
            });
            district.tails.extend(regions.tails(blocks, arc.tail, arc.head));
            if let Some(rules) = &network.side_rules {
                let found = rules.capacities.binary_search_by_key(&index, |capacity| capacity.arc);
                let [capacity, overflow] =
                    found.map_or([0; 2], |at| [rules.capacities[at].load, rules.capacities[at].overflow]);
                district.ties.push(Tie { capacity: capacity as f32, overflow: overflow as f32, ..Tie::default() });
                district
                    .masks
                    .extend(blocks[heads(arc)].iter().map(|&block| rules.barriers.mask(block as usize, index)));
            }
            if level > 0.0 {
                district.admit(district.links.len() - 1);
            }
        }
        district
    };
    let mut districts: Vec<District> = borders.par_windows(2).map(district).collect();
    set_potential_steps(&mut districts, blocks.len());
    districts
}

/// The diagonal steps of Pock and Chambolle (2011).
fn set_potential_steps(districts: &mut [District], slot_count: usize) {
    let mut sums = vec![0.0; slot_count];
    for district in &*districts {
        for link in &district.links {
            for (head, &tail) in link.heads().zip(&district.tails[link.entries()]) {
                sums[head] += link.step;
                sums[tail as usize] += link.step;
            }
        }
    }
    for district in districts {
        let sums = sums[district.slots.clone()].iter();
        district.potential_steps = sums.map(|&sum| if sum > 0.0 { 0.5 / sum } else { 0.0 }).collect();
    }
}

/// For each node, the arc by which a demand would best come from the root, given what is built.
fn feeders(network: &FlowNetwork, estimate: &Estimate) -> Vec<u32> {
    let demand = network.mean_demand() as i64;
    let paths = network.paths_from_root(|index, arc| {
        arc.variable.saturating_mul(demand).saturating_add(estimate.unbuilt_cost(index, arc))
    });
    let mut feeders = vec![NONE; network.node_count()];
    paths.touched().iter().for_each(|&node| feeders[node as usize] = paths.via(node));
    feeders
}
