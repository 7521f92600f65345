//! The flows into one range of nodes, which one thread moves while others move the rest.
//!
//! An arc is built as far as its largest flow, so the fixed cost is a maximum norm, whose proximal step cuts all the
//! arc's flows at one level.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use super::capacity::Fitter;
use super::lanes::{Lanes, cut_level};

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
    /// For a limited site or a tied link, the level as a variable of its own.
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

/// What the side rules have to do with a link.
#[derive(Clone, Copy, Default)]
pub(super) struct Tie {
    /// Whether it is in some row, and what the rows' multipliers add to its fixed cost.
    pub is_in_a_row: bool,
    pub surcharge: f32,
    /// Where its level is heading, which is what the rows go by.
    pub ahead: f32,
    /// 0 for none.
    pub capacity: f32,
    pub overflow: f32,
    /// The capacity's multiplier, times the link's step.
    pub toll: f32,
}

/// By a mask of barred lanes: more than any potential in those, and 0 in the others.
static BARRIERS: [Lanes; 256] = {
    let (mut barriers, mut cell) = ([Lanes([0.0; 8]); 256], 0);
    while cell < 256 * 8 {
        barriers[cell / 8].0[cell % 8] = if (cell / 8) >> (cell % 8) & 1 == 1 { 1e30 } else { 0.0 };
        cell += 1;
    }
    barriers
};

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
    /// Under side rules: by link, and the barred lanes of each entry.
    pub ties: Vec<Tie>,
    pub masks: Vec<u8>,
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
    fitter: Fitter,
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
    pub fn price_links<S: Simd, const IS_TIED: bool>(&mut self, simd: S, snapshot: Snapshot<'_>) {
        for index in 0..self.links.len() {
            let link = &self.links[index];
            if link.active {
                continue;
            }
            let heads = snapshot.potentials[link.heads()].iter().zip(&snapshot.blocks[link.heads()]);
            let mut paid = f32x8::splat(simd, 0.0);
            let (mut price, mut variable) = (link.price(snapshot.multiplier), link.variable);
            if IS_TIED {
                let Tie { surcharge, capacity, toll, .. } = self.ties[index];
                (price, variable) = (price + surcharge - capacity * toll / link.step, variable + toll / link.step);
            }
            for (((at_head, &block), &tail), entry) in heads.zip(&self.tails[link.entries()]).zip(link.entries()) {
                let mut rise = at_head.load(simd) - snapshot.potentials[tail as usize].load(simd);
                if IS_TIED {
                    rise -= BARRIERS[usize::from(self.masks[entry])].load(simd);
                }
                paid += (rise - snapshot.demands[block as usize].load(simd) * variable).max(0.0);
            }
            if Lanes::from(paid).total() > price {
                self.links[index].active = true;
                self.admit(index);
            }
        }
        self.list_active_links();
    }

    /// `exports` has a list for each district.
    #[inline(always)]
    pub fn move_flows<S: Simd, const IS_TIED: bool>(
        &mut self,
        simd: S,
        snapshot: Snapshot<'_>,
        overshoot: f32,
        exports: &mut [Exports],
    ) {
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
                let mut gain = heads[entry].load(simd) - snapshot.potentials[tails[entry] as usize].load(simd) - detour;
                if IS_TIED {
                    gain -= BARRIERS[usize::from(self.masks[link.first_entry as usize + entry])].load(simd);
                }
                let old = flows[entry].load(simd);
                let trial = (old + gain * link.step).max(0.0);
                // Always writing, and only sometimes advancing, avoids a branch that cannot be predicted.
                (live[live_count], wanted[live_count]) = (entry as u32, trial.into());
                live_count += usize::from((trial + old.abs()).simd_gt(DEAD_FLOW).any_true());
            }
            let (live, wanted) = (&live[..live_count], &mut wanted[..live_count]);

            let tie = if IS_TIED { self.ties[index as usize] } else { Tie::default() };
            let price = link.step * (link.price(snapshot.multiplier) + tie.surcharge);
            if tie.capacity > 0.0 {
                self.fitter.demands.clear();
                self.fitter.demands.extend(live.iter().map(|&entry| snapshot.demands[blocks[entry as usize] as usize]));
                let toll = &mut self.ties[index as usize].toll;
                let terms = [price - link.opening, tie.capacity, tie.overflow * link.step];
                link.level = self.fitter.fit(simd, wanted, terms, link.level, toll);
            } else if link.limited || tie.is_in_a_row {
                let most = if IS_TIED { 1.0 } else { MAX_LEVEL };
                link.level = cut_level(simd, wanted, price - link.opening, 1.0, link.level).min(most);
            } else {
                link.level = cut_level(simd, wanted, price, 0.0, link.level).min(MAX_LEVEL);
            }
            if link.limited {
                self.open_sites += 2.0 * link.level - link.opening;
                self.site_steps += link.step;
            }
            if IS_TIED {
                self.ties[index as usize].ahead = if link.level > 0.0 { 2.0 * link.level - link.opening } else { 0.0 };
            }
            link.opening = (link.level + (link.level - link.opening) * overshoot).max(0.0);

            link.active = link.level > 0.0;
            // Flows may overshoot zero, or the method could diverge. But an inactive link must have none.
            let floor = if link.active { f32::MIN } else { 0.0 };
            for (entry, trial) in live.iter().map(|&entry| entry as usize).zip(&*wanted) {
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
