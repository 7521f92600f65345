//! Choosing the multipliers of a budget and a cover, by Kelley's cutting planes.
//!
//! Each design that the parts have come to is a solution at any multipliers, and so caps the bound there. The next
//! multipliers to try are those at which the lowest cap is highest.

/// A weight is so many parts of this.
pub(super) const WHOLE: i128 = 1 << 12;
/// A bonus is a multiple of 2 to minus this power.
pub(super) const BONUS_BITS: u32 = 24;
/// A search for a peak cuts its range by a third so often.
const NARROWINGS: u32 = 60;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Multipliers {
    /// What a lost revenue counts for beside the investment. A budget lowers it.
    pub weight: i128,
    /// What a unit of demand that is left out costs besides. A cover raises it.
    pub bonus: i128,
}

impl Multipliers {
    pub const NONE: Self = Self { weight: WHOLE, bonus: 0 };

    pub fn as_fractions(self) -> [f64; 2] {
        [self.weight as f64 / WHOLE as f64, self.bonus as f64 / f64::from(1 << BONUS_BITS)]
    }
}

/// A design, by its cost and by how far it passes the budget and the demand that the cover can spare.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    pub cost: f64,
    pub over_budget: f64,
    pub over_spare: f64,
}

pub(super) struct Planes {
    pub all: Vec<Plane>,
    pub has_budget: bool,
    /// 0 if there is no cover.
    pub highest_bonus: f64,
}

impl Planes {
    /// The bound is no higher at these multipliers.
    pub fn cap(&self, [weight, bonus]: [f64; 2]) -> f64 {
        let cap = |it: &Plane| it.cost + ((1.0 - weight) * it.over_budget + bonus * it.over_spare) / weight;
        self.all.iter().map(cap).fold(f64::INFINITY, f64::min)
    }

    pub fn most_promising(&self) -> Multipliers {
        let bonus = |weight: f64| peak([0.0, self.highest_bonus], |bonus| self.cap([weight, bonus]));
        let lightest = if self.has_budget { 1.0 / WHOLE as f64 } else { 1.0 };
        let weight = peak([lightest, 1.0], |weight| self.cap([weight, bonus(weight)]));
        let bonus = (bonus(weight) * f64::from(1 << BONUS_BITS)) as i128;
        Multipliers { weight: (weight * WHOLE as f64).round() as i128, bonus }
    }
}

/// Where a function that rises and then falls is highest.
fn peak([mut low, mut high]: [f64; 2], height: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..if low < high { NARROWINGS } else { 0 } {
        let [left, right] = [1.0, 2.0].map(|thirds| low + (high - low) * thirds / 3.0);
        (low, high) = if height(left) < height(right) { (left, high) } else { (low, right) };
    }
    low
}
