//! The first bound: dual ascent, repeated in search of the best toll where the limit on sites binds.

use super::bound::Dual;
use super::network::Network;
use crate::anytime::Watch;

/// The most potentials that are kept for all commodities together, which caps memory and the time of a round.
const MAX_POTENTIALS: usize = 24_000_000;
const TOLL_TRIALS: u32 = 5;

/// How many nodes may have a potential for each commodity.
pub(super) fn reach(network: &Network) -> usize {
    (MAX_POTENTIALS / network.terminals.len().max(1)).max(2)
}

pub(super) struct Ascent<'a> {
    /// The best so far.
    pub dual: Dual<'a>,
    ceiling: i64,
    toll: f64,
    /// The next toll to try, as a multiple of the best.
    factor: f64,
    /// Whether the best toll is known to lie in the direction of `factor`.
    bracketed: bool,
    trials_left: u32,
}

impl<'a> Ascent<'a> {
    /// `toll` is what kept a design that costs `ceiling` within the limit on sites.
    pub fn new(network: &'a Network, toll: i64, ceiling: i64, watch: &Watch) -> Self {
        let (trials_left, toll) = (if toll > 0 { TOLL_TRIALS } else { 0 }, 0.7 * toll as f64);
        Self { dual: ascend(network, toll, ceiling, watch), ceiling, toll, factor: 1.5, bracketed: false, trials_left }
    }

    pub fn is_finished(&self) -> bool {
        self.trials_left == 0
    }

    pub fn try_another_toll(&mut self, watch: &Watch) {
        self.trials_left -= 1;
        let other = ascend(self.dual.network, self.toll * self.factor, self.ceiling, watch);
        if other.bound() > self.dual.bound() {
            (self.dual, self.toll, self.bracketed) = (other, self.toll * self.factor, true);
        } else {
            self.factor = if self.bracketed { self.factor.sqrt() } else { self.factor }.recip();
            self.bracketed = !self.bracketed;
        }
    }
}

fn ascend<'a>(network: &'a Network, toll: f64, ceiling: i64, watch: &Watch) -> Dual<'a> {
    let mut dual = Dual::new(network, ceiling, toll);
    dual.ascend(reach(network), watch);
    dual
}
