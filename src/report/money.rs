//! Money as a person reads it.

use crate::model::{Cost, Decimal, Scale};
use crate::table::cells::sum;

/// Two decimals, so that amounts line up. They stay exact where all are whole, or too small for that.
#[derive(Clone, Copy)]
pub(super) struct Money {
    scale: Scale,
    is_exact: bool,
}

impl Money {
    /// For the parts of a `total`.
    pub(super) fn new(scale: Scale, total: Cost) -> Self {
        let is_small = total.0 > 0 && Decimal::from(1).exceeds(scale.show_cost(total));
        Self { scale, is_exact: scale.cost == 0 || is_small }
    }

    pub(super) fn of(self, cost: Cost) -> String {
        self.show(self.scale.show_cost(cost))
    }

    pub(super) fn show(self, amount: Decimal) -> String {
        self.rounded(amount, |unit| unit / 2)
    }

    /// Rounded down, so as to claim no more than is proved, unless it is the `cost` itself.
    pub(super) fn bound(self, bound: Cost, cost: Cost) -> String {
        if bound == cost { self.of(cost) } else { self.rounded(self.scale.show_cost(bound), |_| 0) }
    }

    /// Rounded up, likewise.
    pub(super) fn at_most(self, cost: Cost) -> String {
        self.rounded(self.scale.show_cost(cost), |unit| unit - 1)
    }

    /// `bias` says what to add to an amount's size before it is cut to hundredths, given the size of one.
    fn rounded(self, amount: Decimal, bias: impl Fn(i128) -> i128) -> String {
        let (Some(units), false) = (amount.units(amount.places()), self.is_exact) else { return amount.to_string() };
        let unit = 10_i128.saturating_pow(amount.places());
        let hundredths = (100 * i128::from(units).abs() + bias(unit)) / unit;
        format!("{}{}.{:02}", if units < 0 && hundredths > 0 { "-" } else { "" }, hundredths / 100, hundredths % 100)
    }
}

/// How much `new` is above `old`, if that has no more than 18 digits.
pub(super) fn difference(new: Decimal, old: Decimal) -> Option<Decimal> {
    sum(new, Decimal::new(old.units(old.places())?.checked_neg()?, old.places()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_get_two_decimals_and_bounds_stay_bounds() {
        let money = Money::new(Scale::new(0, 0, 3), Cost(5000));
        assert_eq!(
            [1995, 1994, -1995, -4, 7000].map(|it| money.of(Cost(it))),
            ["2.00", "1.99", "-2.00", "0.00", "7.00"]
        );
        assert_eq!([money.bound(Cost(1999), Cost(5000)), money.at_most(Cost(1991))], ["1.99", "2.00"]);
        assert_eq!(Money::new(Scale::new(0, 0, 3), Cost(42)).of(Cost(4)), "0.004");
        assert_eq!(Money::new(Scale::default(), Cost(42)).of(Cost(4)), "4");
    }
}
