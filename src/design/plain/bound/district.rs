//! The flows into one range of nodes, which one thread moves while others move the rest.
//!
//! An arc is built as far as its largest flow, so the fixed cost is a maximum norm, whose proximal step cuts all the
//! arc's flows at one level.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use super::lanes::Lanes;

/// No optimum builds an arc further than 1. This only keeps a step that was too long from running away.
const MAX_LEVEL: f32 = 2.0;
/// An overshot flow never quite dies, so a smaller one is left alone.
const DEAD_FLOW: f32 = 1e-7;

/// An arc that some block sees.
pub(super) struct Link {
    pub arc: u32,
    pub first_entry: u32,
    pub first_slot: u32,
    pub blocks: u32,
    /// Where its flows are. It has none until its fixed cost is first overpaid.
    pub first_flow: Option<u32>,
    /// The district of its tail, if that is another.
    pub from_abroad: Option<u8>,
    /// Whether it counts towards a limit on sites that could bind.
    pub limited: bool,
    /// Whether it has any flow, or was overpaid when last priced.
    pub active: bool,
    pub step: f32,
    pub fixed: f32,
    pub variable: f32,
    /// How far it is built.
    pub level: f32,
    /// For a limited site, the level as a variable of its own.
    pub opening: f32,
}

impl Link {
    #[inline(always)]
    pub fn heads(&self) -> Range<usize> {
        self.first_slot as usize..(self.first_slot + self.blocks) as usize
    }

    #[inline(always)]
    pub fn entries(&self) -> Range<usize> {
        self.first_entry as usize..(self.first_entry + self.blocks) as usize
    }

    #[inline(always)]
    pub fn flows(&self) -> Range<usize> {
        self.first_flow.map_or(0..0, |first| first as usize..(first + self.blocks) as usize)
    }

    pub fn price(&self, multiplier: f32) -> f32 {
        self.fixed + if self.limited { multiplier } else { 0.0 }
    }
}

/// Flow that leaves the slots of another district.
pub(super) type Exports = Vec<(u32, Lanes)>;

/// What all districts read while their flows move.
#[derive(Clone, Copy)]
pub(super) struct Snapshot<'a> {
    /// By slot, as is the next.
    pub potentials: &'a [Lanes],
    pub blocks: &'a [u32],
    /// By block.
    pub demands: &'a [Lanes],
    pub multiplier: f32,
}

#[derive(Default)]
pub(super) struct District {
    pub slots: Range<usize>,
    pub links: Vec<Link>,
    /// The slot of each entry's tail.
    pub tails: Vec<u32>,
    pub flows: Vec<Lanes>,
    /// The flows at the start of the run.
    pub first_flows: Vec<Lanes>,
    /// By its own slots, as is the next.
    pub first_potentials: Vec<Lanes>,
    pub potential_steps: Vec<f32>,
    /// Each terminal's slot and lane.
    pub sinks: Vec<(u32, usize)>,
    /// How many limited sites the latest step opened, and the sum of their steps.
    pub open_sites: f32,
    pub site_steps: f32,
    active: Vec<u32>,
    /// The inflow that each of its slots lacks, after one that stands for all others. Zero between steps.
    shortfalls: Vec<Lanes>,
    /// Room for one link's entries that have or want some flow, and for what they want.
    live: Vec<u32>,
    wanted: Vec<Lanes>,
}

impl District {
    pub fn new(slots: Range<usize>) -> Self {
        Self { slots, ..Self::default() }
    }

    /// Gives a link room for its flows.
    pub fn admit(&mut self, link: usize) {
        let link = &mut self.links[link];
        if link.first_flow.is_none() {
            link.first_flow = Some(self.flows.len() as u32);
            self.flows.resize(link.flows().end, Lanes::default());
            self.first_flows.resize(link.flows().end, Lanes::default());
        }
    }

    pub fn start_run(&mut self, potentials: &[Lanes]) {
        for link in &mut self.links {
            link.opening = link.level;
            link.active = link.level > 0.0;
        }
        self.list_active_links();
        self.first_flows.clone_from(&self.flows);
        potentials[self.slots.clone()].clone_into(&mut self.first_potentials);
        self.shortfalls.resize(self.slots.len() + 1, Lanes::default());
        let widest = self.links.iter().map(|link| link.blocks as usize).max().unwrap_or(0);
        self.live.resize(widest, 0);
        self.wanted.resize(widest, Lanes::default());
    }

    fn list_active_links(&mut self) {
        self.active.clear();
        self.active.extend((0..).zip(&self.links).filter(|(_, link)| link.active).map(|(index, _)| index));
    }

    /// Activates the inactive links whose fixed cost is now overpaid.
    #[inline(always)]
    pub fn price_links<S: Simd>(&mut self, simd: S, snapshot: Snapshot<'_>) {
        for index in 0..self.links.len() {
            let link = &self.links[index];
            if link.active {
                continue;
            }
            let heads = snapshot.potentials[link.heads()].iter().zip(&snapshot.blocks[link.heads()]);
            let mut paid = f32x8::splat(simd, 0.0);
            for ((at_head, &block), &tail) in heads.zip(&self.tails[link.entries()]) {
                let rise = at_head.load(simd) - snapshot.potentials[tail as usize].load(simd);
                paid += (rise - snapshot.demands[block as usize].load(simd) * link.variable).max(0.0);
            }
            if Lanes::from(paid).total() > link.price(snapshot.multiplier) {
                self.links[index].active = true;
                self.admit(index);
            }
        }
        self.list_active_links();
    }

    /// `exports` has a list for each district.
    #[inline(always)]
    pub fn move_flows<S: Simd>(&mut self, simd: S, snapshot: Snapshot<'_>, overshoot: f32, exports: &mut [Exports]) {
        exports.iter_mut().for_each(Vec::clear);
        (self.open_sites, self.site_steps) = (0.0, 0.0);
        let (shortfalls, before_slots) = (&mut self.shortfalls[..], self.slots.start - 1);
        for &index in &self.active {
            let link = &mut self.links[index as usize];
            let count = link.blocks as usize;
            let flows = &mut self.flows[link.flows()][..count];
            let (heads, blocks) =
                (&snapshot.potentials[link.heads()][..count], &snapshot.blocks[link.heads()][..count]);
            let (tails, live, wanted) =
                (&self.tails[link.entries()][..count], &mut self.live[..], &mut self.wanted[..]);
            let mut live_count = 0;
            for entry in 0..count {
                let detour = snapshot.demands[blocks[entry] as usize].load(simd) * link.variable;
                let gain = heads[entry].load(simd) - snapshot.potentials[tails[entry] as usize].load(simd) - detour;
                let old = flows[entry].load(simd);
                let trial = (old + gain * link.step).max(0.0);
                // Always writing, and only sometimes advancing, avoids a branch that cannot be predicted.
                (live[live_count], wanted[live_count]) = (entry as u32, trial.into());
                live_count += usize::from((trial + old.abs()).simd_gt(DEAD_FLOW).any_true());
            }
            let (live, wanted) = (&live[..live_count], &wanted[..live_count]);

            let price = link.step * link.price(snapshot.multiplier);
            if link.limited {
                link.level = cut_level(simd, wanted, price - link.opening, 1.0, link.level).min(MAX_LEVEL);
                self.open_sites += 2.0 * link.level - link.opening;
                self.site_steps += link.step;
                link.opening = (link.level + (link.level - link.opening) * overshoot).max(0.0);
            } else {
                link.level = cut_level(simd, wanted, price, 0.0, link.level).min(MAX_LEVEL);
            }

            link.active = link.level > 0.0;
            // Flows may overshoot zero, or the method could diverge. But an inactive link must have none.
            let floor = if link.active { f32::MIN } else { 0.0 };
            for (entry, trial) in live.iter().map(|&entry| entry as usize).zip(wanted) {
                let (old, new) = (flows[entry].load(simd), trial.load(simd).min(link.level));
                flows[entry] = (new + (new - old) * overshoot).max(floor).into();
                let ahead = new + (new - old);
                let at_head = &mut shortfalls[link.first_slot as usize + entry - before_slots];
                *at_head = (at_head.load(simd) - ahead).into();
                if let Some(district) = link.from_abroad {
                    exports[usize::from(district)].push((tails[entry], ahead.into()));
                } else {
                    let at_tail = &mut shortfalls[(tails[entry] as usize).saturating_sub(before_slots)];
                    *at_tail = (at_tail.load(simd) + ahead).into();
                }
            }
        }
    }

    /// `potentials` are its own, and `outflows` what the other districts took from it.
    #[inline(always)]
    pub fn move_potentials<'e, S: Simd>(
        &mut self,
        simd: S,
        potentials: &mut [Lanes],
        overshoot: f32,
        outflows: impl Iterator<Item = &'e Exports>,
    ) {
        let before_slots = self.slots.start - 1;
        for exports in outflows {
            for (slot, flow) in exports {
                let shortfall = &mut self.shortfalls[(*slot as usize).saturating_sub(before_slots)];
                *shortfall = (shortfall.load(simd) + flow.load(simd)).into();
            }
        }
        for &(slot, lane) in &self.sinks {
            self.shortfalls[slot as usize - before_slots].0[lane] += 1.0;
        }
        let slots = potentials.iter_mut().zip(&mut self.shortfalls[1..]);
        for ((potential, shortfall), &step) in slots.zip(&self.potential_steps) {
            let old = potential.load(simd);
            let new = (old + std::mem::take(shortfall).load(simd) * step).max(0.0);
            *potential = (new + (new - old) * overshoot).into();
        }
    }
}

/// The level `t` ≥ 0 at which what the flows want beyond it equals `price + inertia·t`, by Newton's method.
#[inline(always)]
fn cut_level<S: Simd>(simd: S, wanted: &[Lanes], price: f32, inertia: f32, guess: f32) -> f32 {
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let (mut level, mut previous) = (guess, -1.0);
    for _ in 0..8 {
        let (mut beyond, mut above) = (zero, zero);
        for flows in wanted {
            let excess = flows.load(simd) - level;
            beyond += excess.max(zero);
            above += excess.simd_gt(zero).select(one, zero);
        }
        let slope = Lanes::from(above).total() + inertia;
        if slope == previous || (slope == 0.0 && price <= 0.0) {
            break;
        }
        let next =
            if slope > 0.0 { level + (Lanes::from(beyond).total() - price - inertia * level) / slope } else { 0.0 };
        let next = if next > 0.0 { next } else { 0.0 };
        if (next - level).abs() <= 1e-7 {
            return next;
        }
        (level, previous) = (next, slope);
    }
    level
}
