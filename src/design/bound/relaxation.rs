//! The relaxation, solved by the primal-dual hybrid gradient method with reflected Halpern steps (Lu and Yang, 2024).
//!
//! An arc is built as far as its largest flow, so the fixed cost is a maximum norm, whose proximal step cuts all the
//! arc's flows at one level. Only flow conservation and the limit on sites need multipliers. Sums run in a fixed order
//! and use no fused operations, so every platform computes the same numbers.

use std::array::from_fn;

use super::layout::{LANES, Layout, OUTSIDE};
use super::{Commodity, Estimate};
use crate::anytime::Watch;
use crate::design::knob;
use crate::design::network::{NONE, Network};

type Real = f32;
type Lanes = [Real; LANES];
const ZERO: Lanes = [0.0; LANES];
/// Smaller flows are noise.
const LEAST_FLOW: Real = 1e-5;

/// An arc that some block sees.
struct Link {
    arc: u32,
    first_slot: u32,
    blocks: u32,
    site: bool,
    step: Real,
    fixed: Real,
    variable: Real,
    /// How far it is built.
    level: Real,
    /// For a site, the level as a variable of its own, and its anchor.
    opening: [Real; 2],
}

/// A value and where it stood at the start of the run.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Anchored {
    now: Lanes,
    anchor: Lanes,
}

pub(in crate::design) struct Relaxation<'a> {
    network: &'a Network,
    layout: Layout,
    links: Vec<Link>,
    demands: Vec<Lanes>,
    /// Each terminal's slot.
    sinks: Vec<u32>,
    flows: Vec<Anchored>,
    potentials: Vec<Lanes>,
    potential_anchors: Vec<Lanes>,
    potential_steps: Vec<Real>,
    /// What each slot lacks, during a step.
    shortfalls: Vec<Lanes>,
    toll: [Real; 2],
    toll_step: Real,
    trial: Vec<Lanes>,
}

/// How a step mixes the old point, the new one and the anchor.
#[derive(Clone, Copy)]
struct Blend {
    reflection: Real,
    anchor: Real,
}

impl Blend {
    #[inline(always)]
    fn mix(self, old: Real, new: Real, anchor: Real) -> Real {
        let reflected = new + self.reflection * (new - old);
        reflected + self.anchor * (anchor - reflected)
    }
}

#[inline(always)]
fn positive(value: Real) -> Real {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
fn total(lanes: Lanes) -> Real {
    let half: [Real; 4] = from_fn(|lane| lanes[lane] + lanes[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

impl<'a> Relaxation<'a> {
    /// Starts from `estimate`. `pace` trades the speed of the flows against that of the potentials.
    pub fn new(network: &'a Network, estimate: &Estimate, reach: usize, pace: f64) -> Self {
        let layout = Layout::new(network, estimate, &feeders(network, estimate), reach.saturating_mul(2));
        let demand = |block: &[crate::design::network::Terminal]| {
            from_fn(|lane| block.get(lane).map_or(0.0, |it| it.demand as Real))
        };
        let slots = layout.blocks.len();
        let mut relaxation = Self {
            network,
            links: links(network, &layout, estimate, pace),
            demands: network.terminals.chunks(LANES).map(demand).collect(),
            sinks: Vec::new(),
            flows: vec![Anchored { now: ZERO, anchor: ZERO }; layout.tails.len()],
            potentials: vec![ZERO; slots],
            potential_anchors: Vec::new(),
            potential_steps: Vec::new(),
            shortfalls: vec![ZERO; slots],
            toll: [estimate.toll as Real; 2],
            toll_step: 0.0,
            trial: vec![ZERO; layout.regions.len()],
            layout,
        };
        relaxation.load(estimate);
        relaxation.choose_dual_steps();
        relaxation
    }

    /// The work of one step.
    pub fn size(&self) -> usize {
        self.flows.len()
    }

    fn load(&mut self, estimate: &Estimate) {
        let network = self.network;
        let mut slots = vec![OUTSIDE; network.node_count()];
        for (block, region) in self.layout.regions.iter().enumerate() {
            region.iter().for_each(|&(node, slot)| slots[node as usize] = slot);
            let members = estimate.commodities.iter().zip(&network.terminals).skip(block * LANES).take(LANES);
            for (lane, (commodity, terminal)) in members.enumerate() {
                self.sinks.push(slots[terminal.node as usize]);
                for &(node, value) in &commodity.potentials {
                    self.potentials[slots[node as usize] as usize][lane] = value as Real;
                }
                for &(arc, share) in &commodity.flows {
                    let slot = slots[network.arc(arc).head as usize];
                    if slot != OUTSIDE {
                        self.flows[self.layout.entry(network, arc, slot)].now[lane] = share as Real;
                    }
                }
            }
            region.iter().for_each(|&(node, _)| slots[node as usize] = OUTSIDE);
        }
        self.potentials[OUTSIDE as usize] = ZERO;
    }

    /// The diagonal steps of Pock and Chambolle (2011).
    fn choose_dual_steps(&mut self) {
        let mut sums = vec![0.0; self.potentials.len()];
        for link in &self.links {
            for (head, &tail) in (link.first_slot..).zip(&self.layout.tails[self.layout.entries(link.arc)]) {
                sums[head as usize] += link.step;
                sums[tail as usize] += link.step;
            }
        }
        let factor = knob("SIG", 0.5) as Real;
        self.potential_steps = sums.into_iter().map(|sum| if sum > 0.0 { factor / sum } else { 0.0 }).collect();
        self.potential_steps[OUTSIDE as usize] = 0.0;
        if self.network.limits_sites() {
            let sites = || self.links.iter().filter(|link| link.site);
            // Sites that stay shut do not move, so a bound on the step that counts them all is far too shy.
            let moving = sites().filter(|link| link.level > 0.0).count() + 2 * self.network.max_sites;
            let largest = sites().map(|link| link.step).fold(0.0, Real::max);
            self.toll_step = if largest > 0.0 { knob("TOLL", 0.5) as Real / (largest * moving as Real) } else { 0.0 };
        } else {
            self.toll = [0.0; 2];
        }
    }

    /// Anchors at the present point and takes `steps` steps.
    pub fn run(&mut self, steps: usize, watch: &Watch) {
        self.flows.iter_mut().for_each(|flow| flow.anchor = flow.now);
        self.links.iter_mut().for_each(|link| link.opening = [link.level; 2]);
        self.potential_anchors.clone_from(&self.potentials);
        self.toll[1] = self.toll[0];
        let reflection = knob("REFL", 1.0) as Real;
        for step in (0..steps).take_while(|_| !watch.expired()) {
            self.step(Blend { reflection, anchor: 1.0 / (step + 2) as Real });
        }
        self.step(Blend { reflection: 0.0, anchor: 0.0 });
    }

    fn step(&mut self, blend: Blend) {
        let open_sites = self.move_flows(blend);
        let toll = positive(self.toll[0] + self.toll_step * (open_sites - self.network.max_sites as Real));
        self.toll[0] = blend.mix(self.toll[0], toll, self.toll[1]);
        for (commodity, &slot) in self.sinks.iter().enumerate() {
            self.shortfalls[slot as usize][commodity % LANES] += 1.0;
        }
        let slots = self.potentials.iter_mut().zip(&self.potential_anchors).zip(&mut self.shortfalls);
        for (((potential, anchor), shortfall), &step) in slots.zip(&self.potential_steps) {
            let (old, lack) = (*potential, std::mem::replace(shortfall, ZERO));
            *potential = from_fn(|lane| blend.mix(old[lane], positive(old[lane] + step * lack[lane]), anchor[lane]));
        }
    }

    /// The primal half of a step. Returns the extrapolated number of open sites.
    fn move_flows(&mut self, blend: Blend) -> Real {
        let (mut open_sites, mut first) = (0.0, 0);
        for link in &mut self.links {
            let (count, head) = (link.blocks as usize, link.first_slot as usize);
            let (flows, tails) = (&mut self.flows[first..][..count], &self.layout.tails[first..][..count]);
            let (heads, blocks) = (&self.potentials[head..][..count], &self.layout.blocks[head..][..count]);
            let trial = &mut self.trial[..count];
            first += count;

            let mut wanted = ZERO;
            for entry in 0..count {
                let (tail, demand) = (&self.potentials[tails[entry] as usize], &self.demands[blocks[entry] as usize]);
                let gain = |lane: usize| heads[entry][lane] - tail[lane] - demand[lane] * link.variable;
                trial[entry] = from_fn(|lane| positive(flows[entry].now[lane] + link.step * gain(lane)));
                wanted = from_fn(|lane| wanted[lane] + trial[entry][lane]);
            }

            if link.site && self.toll_step > 0.0 {
                let [old, anchor] = link.opening;
                let price = link.step * positive(link.fixed + self.toll[0]) - old;
                link.level = cut_level(trial, total(wanted), price, 1.0, link.level);
                link.opening[0] = blend.mix(old, link.level, anchor);
                open_sites += 2.0 * link.level - old;
            } else {
                link.level = cut_level(trial, total(wanted), link.step * link.fixed, 0.0, link.level);
            }

            for entry in 0..count {
                let Anchored { now: old, anchor } = flows[entry];
                let new: Lanes =
                    from_fn(|lane| if trial[entry][lane] < link.level { trial[entry][lane] } else { link.level });
                flows[entry].now = from_fn(|lane| blend.mix(old[lane], new[lane], anchor[lane]));
                let ahead: Lanes = from_fn(|lane| new[lane] + (new[lane] - old[lane]));
                let at_head = &mut self.shortfalls[head + entry];
                *at_head = from_fn(|lane| at_head[lane] - ahead[lane]);
                let at_tail = &mut self.shortfalls[tails[entry] as usize];
                *at_tail = from_fn(|lane| at_tail[lane] + ahead[lane]);
            }
        }
        open_sites
    }

    pub fn estimate(&self) -> Estimate {
        let network = self.network;
        let mut commodities = vec![Commodity::default(); network.terminals.len()];
        for (members, region) in commodities.chunks_mut(LANES).zip(&self.layout.regions) {
            for &(node, slot) in region {
                let values = members.iter_mut().zip(self.potentials[slot as usize]).filter(|&(_, value)| value > 0.0);
                values.for_each(|(commodity, value)| commodity.potentials.push((node, value.into())));
            }
        }
        let mut built = vec![0.0; network.arcs.len()];
        for link in self.links.iter().filter(|link| link.level > LEAST_FLOW) {
            built[link.arc as usize] = link.level as f32;
            let blocks = &self.layout.blocks[link.first_slot as usize..];
            for (flow, &block) in self.flows[self.layout.entries(link.arc)].iter().zip(blocks) {
                let members = commodities[block as usize * LANES..].iter_mut();
                let shares = members.zip(flow.now).filter(|&(_, share)| share > LEAST_FLOW);
                shares.for_each(|(commodity, share)| commodity.flows.push((link.arc, share as f32)));
            }
        }
        Estimate { commodities, built, toll: self.toll[0].into() }
    }

    /// How far the last run moved the flows and the potentials, each in the norm of its steps.
    pub fn movement(&self) -> (f64, f64) {
        let squares =
            |a: &Lanes, b: &Lanes| f64::from(total(from_fn(|lane| (a[lane] - b[lane]) * (a[lane] - b[lane]))));
        let link_movement = |link: &Link| {
            let flows = self.flows[self.layout.entries(link.arc)].iter();
            flows.map(|flow| squares(&flow.now, &flow.anchor)).sum::<f64>() / f64::from(link.step)
        };
        let slots = self.potentials.iter().zip(&self.potential_anchors).zip(&self.potential_steps);
        let dual =
            slots.filter(|(_, step)| **step > 0.0).map(|((now, anchor), &step)| squares(now, anchor) / f64::from(step));
        (self.links.iter().map(link_movement).sum::<f64>().sqrt(), dual.sum::<f64>().sqrt())
    }
}

/// The level `t` ≥ 0 at which what the flows want beyond it equals `price + inertia·t`, by Newton's method.
#[inline(always)]
fn cut_level(trial: &[Lanes], wanted: Real, price: Real, inertia: Real, guess: Real) -> Real {
    if wanted <= price {
        return 0.0;
    }
    let (mut level, mut previous) = (guess, -1.0);
    for _ in 0..8 {
        let (mut beyond, mut above) = (ZERO, ZERO);
        for flows in trial {
            beyond = from_fn(|lane| beyond[lane] + positive(flows[lane] - level));
            above = from_fn(|lane| above[lane] + if flows[lane] > level { 1.0 } else { 0.0 });
        }
        let slope = total(above) + inertia;
        if slope == previous || (slope == 0.0 && price <= 0.0) {
            break;
        }
        previous = slope;
        level = if slope > 0.0 { positive(level + (total(beyond) - price - inertia * level) / slope) } else { 0.0 };
    }
    level
}

fn links(network: &Network, layout: &Layout, estimate: &Estimate, pace: f64) -> Vec<Link> {
    let seen = || (0..).zip(&network.arcs).filter(|&(index, _)| !layout.entries(index).is_empty());
    let mean_demand = network.terminals.iter().map(|it| it.demand as f64).sum::<f64>() / network.terminals.len() as f64;
    let vw = knob("VW", 1.0);
    let size = |arc: &crate::design::network::Arc| {
        arc.fixed as f64 + vw * mean_demand * arc.variable as f64 + if arc.site { estimate.toll } else { 0.0 }
    };
    let mut sizes: Vec<f64> = seen().map(|(_, arc)| size(arc)).filter(|&size| size > 0.0).collect();
    let middle = sizes.len() / 2;
    let typical = if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 };
    let (alpha, floor, beta) = (knob("ALPHA", 0.5), knob("FLOOR", 0.1), knob("BETA", 0.0));
    let link = |(index, arc): (u32, &crate::design::network::Arc)| {
        let slots = layout.slots(arc.head);
        let level = estimate.built[index as usize] as Real;
        Link {
            arc: index,
            first_slot: slots.start as u32,
            blocks: slots.len() as u32,
            site: arc.site,
            step: (pace / typical / (size(arc) / typical + floor).powf(alpha) * (slots.len() as f64).powf(beta))
                as Real,
            fixed: arc.fixed as Real,
            variable: arc.variable as Real,
            level,
            opening: [level; 2],
        }
    };
    seen().map(link).collect()
}

/// For each node, the arc by which a small demand would best come from the root, given what is built.
fn feeders(network: &Network, estimate: &Estimate) -> Vec<u32> {
    let demand = network.terminals.iter().map(|it| it.demand).sum::<i64>() / network.terminals.len().max(1) as i64;
    let paths = network.paths_from_root(|index, arc| {
        let fixed = arc.fixed as f64 + if arc.site { estimate.toll } else { 0.0 };
        let unbuilt = fixed * f64::from(1.0 - estimate.built[index as usize].min(1.0));
        arc.variable.saturating_mul(demand).saturating_add(unbuilt as i64)
    });
    let mut feeders = vec![NONE; network.node_count()];
    paths.touched().iter().for_each(|&node| feeders[node as usize] = paths.arc(node));
    feeders
}
