//! Steps of the primal-dual hybrid gradient method, each of which overshoots its target.
//!
//! Only flow conservation and the limit on sites need multipliers. The districts move in parallel. Their number depends
//! on the problem alone, and they exchange flows in a fixed order, so the number of threads changes nothing.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::district::{District, Exports, Snapshot};
use super::lanes::Lanes;
use super::ties::Rows;
use crate::design::plain::context::Context;

/// The state of the method.
pub(super) struct Iterate {
    pub districts: Vec<District>,
    /// By slot, as is the next.
    pub potentials: Vec<Lanes>,
    pub blocks: Vec<u32>,
    /// By block.
    pub demands: Vec<Lanes>,
    pub multiplier: f32,
    /// A part of the longest step that the multiplier could take.
    pub multiplier_step: f32,
    pub max_sites: f32,
    /// Those of any side rules.
    pub rows: Option<Rows>,
}

impl Iterate {
    /// Takes `steps` steps, or fewer if the search is stopped. Returns how many.
    pub fn run(&mut self, steps: usize, context: &Context) -> usize {
        self.districts.par_iter_mut().for_each(|district| district.start_run(&self.potentials));
        let (level, count) = (Level::new(), self.districts.len());
        let mut exports = vec![vec![Exports::new(); count]; count];
        let mut taken = 0;
        for step in (0..steps).take_while(|_| !context.expired()) {
            taken += 1;
            self.step(level, context.tuning.overshoot, step % context.tuning.pricing_interval == 0, &mut exports);
        }
        self.step(level, 0.0, false, &mut exports);
        taken
    }

    fn step(&mut self, level: Level, overshoot: f32, is_priced: bool, exports: &mut [Vec<Exports>]) {
        let Self { districts, potentials, blocks, demands, multiplier, max_sites, rows, .. } = self;
        let snapshot = Snapshot { potentials, blocks, demands, multiplier: *multiplier };
        districts.par_iter_mut().zip(&mut *exports).with_max_len(1).for_each(|(district, exports)| match rows {
            Some(_) => move_flows::<true>(level, district, snapshot, is_priced, overshoot, exports),
            None => move_flows::<false>(level, district, snapshot, is_priced, overshoot, exports),
        });
        rows.iter_mut().for_each(|rows| rows.step(districts, overshoot));

        let site_steps: f32 = districts.iter().map(|district| district.site_steps).sum();
        if site_steps > 0.0 {
            let surplus = districts.iter().map(|district| district.open_sites).sum::<f32>() - *max_sites;
            *multiplier = (*multiplier + surplus / site_steps * self.multiplier_step).max(0.0);
        }

        let mut rest = &mut potentials[1..];
        let shares: Vec<_> =
            districts.iter().filter_map(|district| rest.split_off_mut(..district.slots.len())).collect();
        districts.par_iter_mut().zip(shares).enumerate().with_max_len(1).for_each(|(index, (district, potentials))| {
            let outflows = exports.iter().map(|exports| &exports[index]);
            dispatch!(level, simd => district.move_potentials(simd, potentials, overshoot, outflows));
        });
    }
}

fn move_flows<const IS_TIED: bool>(
    level: Level,
    district: &mut District,
    snapshot: Snapshot<'_>,
    is_priced: bool,
    overshoot: f32,
    exports: &mut [Exports],
) {
    if is_priced {
        dispatch!(level, simd => district.price_links::<_, IS_TIED>(simd, snapshot));
    }
    dispatch!(level, simd => district.move_flows::<_, IS_TIED>(simd, snapshot, overshoot, exports));
}
