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
