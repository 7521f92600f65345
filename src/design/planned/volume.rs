//! The volume algorithm: steps from the best prices so far, along a running mean of the subgradients.

use rustc_hash::FxHashSet;

use super::lagrangean::{Fixings, Model};
use super::relaxation::Relaxation;
use super::tuning::{
    ASSIGNMENT_WEIGHT, FACTOR_GROWTH, FACTOR_SHRINKAGE, FARTHEST_TARGET, FIRST_FACTOR, LEAST_SCALE, LONGEST_FACTOR,
    OVERSHOOT, PATIENCE,
};

/// One commodity's price for one resource.
#[derive(Clone, Copy)]
pub(super) struct Price {
    pub commodity: u32,
    pub resource: u32,
    /// In the best prices so far.
    best: i64,
    /// By how much the commodity has lately used the resource more than it was granted.
    excess: f32,
    /// Dear resources move faster.
    scale: f32,
}

/// What a subproblem hands on to its branches.
#[derive(Clone, Default)]
pub(super) struct Multipliers {
    /// Those that are, or have lately been, above zero.
    pub prices: Vec<Price>,
    /// The budget's, from 0 to 1.
    pub discount: f64,
}

/// The budget's multiplier, as it moves.
struct Discount<'a> {
    best: &'a mut f64,
    latest: f64,
    /// As for a price. It moves all revenues at once, so it is measured against the norm of those.
    excess: f32,
    norm: f64,
}

pub(super) struct Volume<'a> {
    model: &'a Model<'a>,
    fixings: &'a Fixings,
    /// Only those that move. All others are 0.
    prices: &'a mut Vec<Price>,
    discount: Option<Discount<'a>>,
    known: FxHashSet<(u32, u32)>,
    /// By commodity and resource; all false between steps.
    is_used: Vec<bool>,
    upper_bound: i128,
    /// About a customer's share of the cost.
    usual: f32,
    /// The relaxation's value at the best prices.
    pub best: i128,
    /// The length of a step, as a multiple of the one that would get to the target.
    factor: f64,
    /// The steps since the value last rose.
    failures: u32,
    /// The square of the direction's length.
    norm: f32,
}

impl<'a> Volume<'a> {
    /// Sets the relaxation to the multipliers that a subproblem has inherited.
    pub fn new(
        relaxation: &mut Relaxation<'_>,
        model: &'a Model<'a>,
        fixings: &'a Fixings,
        Multipliers { prices, discount }: &'a mut Multipliers,
        [bound, upper_bound]: [i128; 2],
    ) -> Self {
        prices.retain(|price| model.is_priced(price.resource as usize, fixings.resources[price.resource as usize]));
        relaxation.set_discount(*discount);
        let town = model.town;
        let revenues = town.customers.iter().filter_map(|&node| town.waiver(node)).map(|it| it.revenue as f64);
        let norm = revenues.map(|revenue| revenue * revenue).sum::<f64>().sqrt().max(1.0);
        prices.iter().for_each(|price| relaxation.set_price(price.commodity, price.resource, price.best));
        Self {
            model,
            fixings,
            known: prices.iter().map(|price| (price.commodity, price.resource)).collect(),
            prices,
            discount: town.budget.map(|_| Discount { latest: *discount, best: discount, excess: 0.0, norm }),
            is_used: vec![false; relaxation.prices.len()],
            upper_bound,
            usual: upper_bound.min(2 * bound).max(1) as f32 / model.commodities.len().max(1) as f32,
            best: i128::MIN,
            factor: FIRST_FACTOR,
            failures: 0,
            norm: 0.0,
        }
    }

    /// Takes in the relaxation's latest answer, whose subgradient gets the weight `blend` in the direction.
    pub fn observe(&mut self, relaxation: &Relaxation<'_>, value: i128, blend: f32) {
        let is_better = value > self.best;
        self.mark_uses(relaxation);
        let agreement = self.turn(relaxation, is_better, blend);
        for &(commodity, resource) in &relaxation.steps {
            self.is_used[relaxation.cell(commodity, resource)] = false;
        }
        self.best = self.best.max(value);
        self.failures = if is_better { 0 } else { self.failures + 1 };
        if is_better && agreement >= 0.0 {
            self.factor = (self.factor * FACTOR_GROWTH).min(LONGEST_FACTOR);
        } else if self.failures > 0 && self.failures.is_multiple_of(PATIENCE) {
            self.factor *= FACTOR_SHRINKAGE;
        }
    }

    /// Marks the resources that the paths use. One that was not granted gets a price, if it has none.
    fn mark_uses(&mut self, relaxation: &Relaxation<'_>) {
        for &(commodity, resource) in &relaxation.steps {
            let cell = relaxation.cell(commodity, resource);
            self.is_used[cell] = true;
            if relaxation.prices[cell] == 0
                && self.model.is_priced(resource as usize, self.fixings.resources[resource as usize])
                && !relaxation.grants(commodity, resource)
                && self.known.insert((commodity, resource))
            {
                let scale = self.scale(resource as usize);
                self.prices.push(Price { commodity, resource, best: 0, excess: 0.0, scale });
            }
        }
    }

    fn scale(&self, resource: usize) -> f32 {
        let is_room = (self.model.room(0)..self.model.local(0, 0)).contains(&resource);
        if is_room { ASSIGNMENT_WEIGHT } else { self.model.cost_of(resource) as f32 / self.usual + LEAST_SCALE }
    }

    /// Blends the subgradient into the direction, and returns its inner product with the direction as it was.
    fn turn(&mut self, relaxation: &Relaxation<'_>, is_better: bool, blend: f32) -> f32 {
        let (mut agreement, mut norm) = (0.0, 0.0);
        for price in self.prices.iter_mut() {
            let cell = relaxation.cell(price.commodity, price.resource);
            let is_granted = relaxation.grants(price.commodity, price.resource);
            let excess = f32::from(u8::from(self.is_used[cell])) - f32::from(u8::from(is_granted));
            price.best = if is_better { relaxation.prices[cell] } else { price.best };
            let is_free_to_move = price.best > 0 || price.excess > 0.0;
            agreement += if is_free_to_move { price.scale * price.excess * excess } else { 0.0 };
            price.excess += blend * (excess - price.excess);
            price.excess = if price.best == 0 { price.excess.max(0.0) } else { price.excess };
            norm += price.scale * price.excess * price.excess;
        }
        if let Some(discount) = &mut self.discount {
            let excess = (relaxation.discount_slope() as f64 / discount.norm).clamp(-1e6, 1e6) as f32;
            *discount.best = if is_better { discount.latest } else { *discount.best };
            agreement += discount.excess * excess;
            discount.excess += blend * (excess - discount.excess);
            let is_stuck = *discount.best == f64::from(discount.excess > 0.0);
            discount.excess = if is_stuck { 0.0 } else { discount.excess };
            norm += discount.excess * discount.excess;
        }
        self.norm = norm;
        agreement
    }

    /// Whether there is no direction to step in.
    pub fn is_at_rest(&self) -> bool {
        self.norm == 0.0
    }

    /// Sets the relaxation to the next prices to try.
    pub fn step(&mut self, relaxation: &mut Relaxation<'_>) {
        let (shift, size) = (self.model.shift, self.best.abs() as f64);
        // The step aims a little past the best design, but not at one that is still far from the best.
        let target = (((self.upper_bound << shift) - self.best) as f64 + OVERSHOOT * size)
            .min(FARTHEST_TARGET * size + f64::from(self.usual) * f64::from(1 << shift));
        let (length, dearest) =
            (self.factor * target / f64::from(self.norm), (self.model.town.dearest << shift) as i64);
        for price in self.prices.iter() {
            let moved = price.best.saturating_add((length * f64::from(price.scale * price.excess)) as i64);
            relaxation.set_price(price.commodity, price.resource, moved.clamp(0, dearest));
        }
        if let Some(discount) = &mut self.discount {
            let change = length * f64::from(discount.excess) / (discount.norm * f64::from(1 << shift));
            discount.latest = (*discount.best + change).clamp(0.0, 1.0);
            relaxation.set_discount(discount.latest);
        }
    }

    /// Sets the relaxation to the best prices, forgets those that are 0, and returns their value.
    pub fn finish(self, relaxation: &mut Relaxation<'_>) -> i128 {
        self.prices.iter().for_each(|price| relaxation.set_price(price.commodity, price.resource, price.best));
        self.prices.retain(|price| price.best > 0);
        relaxation.set_discount(self.discount.map_or(0.0, |discount| *discount.best));
        self.best
    }
}
