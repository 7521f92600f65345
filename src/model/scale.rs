//! Decimal values as exact whole numbers: the powers of ten between a user's units and a problem's.

use super::decimal::Decimal;
use super::units::{Cost, Demand, Length};
use crate::{Error, Result};

const MAX_PLACES: u32 = 18;
pub(super) const TOO_FINE: Error = Error::Overflow("a value with all its decimals");

/// How many decimal places a problem's whole numbers stand for.
///
/// A cost is a price × a length × a flow, so `cost` is at least `length + demand`. A fixed price has
/// `cost − length` places, and a variable price `cost − length − demand`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Scale {
    /// The places of a length.
    pub length: u32,
    /// The places of a demand or flow.
    pub demand: u32,
    /// The places of a cost.
    pub cost: u32,
}

impl Scale {
    /// The coarsest scale with at least these places.
    pub fn new(length: u32, demand: u32, cost: u32) -> Self {
        Self { length, demand, cost: cost.max(length.saturating_add(demand)) }
    }

    /// A length in the user's units.
    pub fn show_length(self, length: Length) -> Decimal {
        Decimal::new(length.0, self.length)
    }

    /// A demand or flow in the user's units.
    pub fn show_demand(self, demand: Demand) -> Decimal {
        Decimal::new(demand.0, self.demand)
    }

    /// A cost in the user's units.
    pub fn show_cost(self, cost: Cost) -> Decimal {
        Decimal::new(cost.0, self.cost)
    }

    /// The places of LOCFIX and INTFIX.
    pub(crate) fn fixed_price(self) -> u32 {
        self.cost.saturating_sub(self.length)
    }

    /// The places of LOCVAR and INTVAR.
    pub(crate) fn variable_price(self) -> u32 {
        self.fixed_price().saturating_sub(self.demand)
    }

    pub(crate) fn validate(self) -> Result<()> {
        if self.cost > MAX_PLACES {
            Err(TOO_FINE)
        } else if self.length.saturating_add(self.demand) > self.cost {
            Err(Error::invalid("scale", "costs need at least the places of lengths and demands together"))
        } else {
            Ok(())
        }
    }
}
