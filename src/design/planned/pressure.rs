//! The penalties by which annealing keeps to a budget and a cover.
//!
//! Each rises while its limit is broken and falls while it is kept. So the search hovers at the limit, and can give up a
//! customer at one end of a town for a better one at the other.

use super::forest::{Forest, Piece};
use super::town::Town;
use super::tuning::{FASTEST_PRESSURE, PRESSURE_PACE, PRESSURE_RANGE, PRESSURE_URGENCY};

/// The cost of a unit of investment over the budget, and of a unit of demand that the cover lacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Pressure(pub [f64; 2]);

impl Pressure {
    pub fn penalty(self, forest: &Forest<'_>) -> i128 {
        let [over, short] = forest.excesses();
        (over as f64 * self.0[0] + short as f64 * self.0[1]).ceil() as i128
    }

    /// To be called after each move.
    pub fn adapt(&mut self, forest: &Forest<'_>) {
        let town = forest.town;
        let pace = (PRESSURE_PACE / town.customers.len() as f64).min(FASTEST_PRESSURE);
        let usual = [1.0, forest.totals.cost.max(1) as f64 / forest.totals.served.max(1) as f64];
        for (which, limit) in Self::limits(town).into_iter().enumerate() {
            let Some(limit) = limit else { continue };
            let excess = (forest.excesses()[which] as f64 / limit.max(1) as f64).min(1.0);
            let factor = if excess > 0.0 { 1.0 + pace * (1.0 + PRESSURE_URGENCY * excess) } else { 1.0 - pace };
            let [least, most] = PRESSURE_RANGE.map(|times| times * usual[which]);
            self.0[which] = (self.0[which] * factor).clamp(least, most);
        }
    }

    fn limits(town: &Town<'_>) -> [Option<i64>; 2] {
        [town.budget, Some(town.least_served).filter(|&least| least > 0)]
    }

    pub fn is_in_force(town: &Town<'_>) -> bool {
        Self::limits(town) != [None; 2]
    }

    /// The most that it pays to spend on joining a piece, if what it brings counts so many `times`. `None` if it must be.
    pub fn worth(self, piece: Piece, times: f64) -> Option<i64> {
        let brought = (piece.revenue? as f64 + self.0[1] * piece.load as f64) / (1.0 + self.0[0]);
        Some(((times * brought) as i64).saturating_sub(piece.outlay))
    }
}
