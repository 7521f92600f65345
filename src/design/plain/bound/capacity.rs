//! The proximal step of an arc that carries at most some demand for each time that it is built.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{Lanes, cut_level};

const MOST_TRIALS: u32 = 12;
/// The load may miss the capacity by this part of it.
const TOLERANCE: f32 = 1e-4;

/// Room for the work on one arc, by the entries that have or want some flow.
#[derive(Default)]
pub(super) struct Fitter {
    pub demands: Vec<Lanes>,
    lowered: Vec<Lanes>,
}

impl Fitter {
    /// Lowers what each flow wants by its demand times a toll, which Newton's method moves from where it stands until
    /// the load fits or the toll is at its highest. Returns the level, which is at most 1.
    #[inline(always)]
    pub fn fit<S: Simd>(
        &mut self,
        simd: S,
        wanted: &mut [Lanes],
        [price, capacity, highest_toll]: [f32; 3],
        mut level: f32,
        toll: &mut f32,
    ) -> f32 {
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let (mut too_low, mut too_high) = (-1.0, f32::INFINITY);
        self.lowered.resize(wanted.len(), Lanes::default());
        for trial in 1.. {
            for ((lowered, flows), demands) in self.lowered.iter_mut().zip(&*wanted).zip(&self.demands) {
                *lowered = (flows.load(simd) - demands.load(simd) * *toll).max(zero).into();
            }
            level = cut_level(simd, &self.lowered, price - *toll * capacity, 1.0, level).min(1.0);
            let [mut load, mut cut, mut cut_demand, mut give] = [zero; 4];
            for (flows, demands) in self.lowered.iter().zip(&self.demands) {
                let (flows, demands) = (flows.load(simd), demands.load(simd));
                let is_cut = flows.simd_gt(level);
                load += flows.min(level) * demands;
                cut += is_cut.select(one, zero);
                cut_demand += is_cut.select(demands, zero);
                give += is_cut.select(zero, flows.simd_gt(zero).select(demands * demands, zero));
            }
            let excess = Lanes::from(load).total() - capacity * level;
            if excess.abs() <= TOLERANCE * capacity * level || trial == MOST_TRIALS {
                break;
            }
            (too_low, too_high) = if excess > 0.0 { (*toll, too_high) } else { (too_low, *toll) };
            let room = if level < 1.0 { capacity - Lanes::from(cut_demand).total() } else { 0.0 };
            let slope = Lanes::from(give).total() + room * room / (Lanes::from(cut).total() + 1.0);
            let next = (*toll + excess / slope.max(1.0)).max(0.0).min(highest_toll);
            if next == *toll {
                break;
            }
            *toll = if too_low < next && next < too_high { next } else { (too_low.max(0.0) + too_high) / 2.0 };
        }
        wanted.copy_from_slice(&self.lowered);
        level
    }
}
