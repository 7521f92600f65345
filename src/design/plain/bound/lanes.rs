//! Eight commodities side by side.
//!
//! The vectors are as wide as the processor allows, which is found at run time. Sums run in a fixed order and nothing
//! is fused, so every processor computes the same numbers.

use fearless_simd::{f32x8, prelude::*};

pub(super) const LANES: usize = 8;

/// The form in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }

    pub fn map(each: impl FnMut(usize) -> f32) -> Self {
        Self(std::array::from_fn(each))
    }

    #[inline(always)]
    pub fn total(self) -> f32 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

impl<S: Simd> From<f32x8<S>> for Lanes {
    #[inline(always)]
    fn from(vector: f32x8<S>) -> Self {
        Self(vector.to_array())
    }
}

/// The level `t` ≥ 0 at which what the flows want beyond it equals `price + inertia·t`, by Newton's method.
#[inline(always)]
pub(super) fn cut_level<S: Simd>(simd: S, wanted: &[Lanes], price: f32, inertia: f32, guess: f32) -> f32 {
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
