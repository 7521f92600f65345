//! The first bound: dual ascent, repeated in search of the best multiplier where the limit on sites binds.

use super::bound::Dual;
use super::context::Context;
use super::network::FlowNetwork;

/// How many nodes may have a potential for each commodity.
pub(super) fn max_region(network: &FlowNetwork, context: &Context) -> usize {
    (context.tuning.max_potentials / network.terminals.len().max(1)).max(2)
}

pub(super) struct Ascent<'a> {
    /// The best so far.
    pub dual: Dual<'a>,
    upper_bound: i64,
    site_cost: f64,
    /// The mean cost of a site with the best multiplier. The search steps by ratios of this.
    price: f64,
    /// The next price to try, as a multiple of the best.
    factor: f64,
    /// Whether the best price is known to lie in the direction of `factor`.
    bracketed: bool,
    trials_left: u32,
}

impl<'a> Ascent<'a> {
    /// `penalty` is what kept a design that costs `upper_bound` within the limit on sites.
    pub fn new(network: &'a FlowNetwork, penalty: i64, upper_bound: i64, context: &Context) -> Self {
        let sites = || network.arcs.iter().filter(|arc| arc.site);
        let site_cost = sites().map(|arc| arc.fixed as f64).sum::<f64>() / sites().count().max(1) as f64;
        let price = site_cost.max(context.tuning.first_multiplier_share * (site_cost + penalty as f64));
        let (dual, multiplier) = ascend(network, price - site_cost, upper_bound, 1, context);
        // A multiplier that the potentials come nowhere near paying is no place to search from.
        let price = if site_cost + multiplier < price / 2.0 { site_cost + multiplier } else { price };
        let trials_left = if price > site_cost && dual.size() < context.tuning.max_retried_potentials {
            context.tuning.multiplier_trials
        } else {
            0
        };
        Self {
            dual,
            upper_bound,
            site_cost,
            price,
            factor: context.tuning.multiplier_factor,
            bracketed: false,
            trials_left,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.trials_left == 0
    }

    pub fn try_another_multiplier(&mut self, context: &Context) {
        self.trials_left -= 1;
        let price = self.site_cost.max(self.price * self.factor);
        let other = (price != self.price)
            .then(|| ascend(self.dual.network, price - self.site_cost, self.upper_bound, 1, context));
        if let Some((better, _)) = other.filter(|(other, _)| other.bound() > self.dual.bound()) {
            (self.dual, self.price, self.bracketed) = (better, price, true);
        } else {
            self.factor = if self.bracketed { self.factor.sqrt() } else { self.factor }.recip();
            self.bracketed = !self.bracketed;
        }
    }

    /// The bound of a slower and more careful ascent, for a network that will get no other.
    pub fn last_bound(self, context: &Context) -> i64 {
        let network = self.dual.network;
        drop(self.dual);
        ascend(network, self.price - self.site_cost, self.upper_bound, context.tuning.last_ascent_slowness, context)
            .0
            .bound()
    }
}

/// Returns the dual, and the part of the multiplier that it needs.
fn ascend<'a>(
    network: &'a FlowNetwork,
    multiplier: f64,
    upper_bound: i64,
    slowness: usize,
    context: &Context,
) -> (Dual<'a>, f64) {
    let mut dual = Dual::new(network, upper_bound, multiplier);
    dual.ascend(max_region(network, context), slowness, context);
    let multiplier = dual.trim_multiplier();
    (dual, multiplier)
}
