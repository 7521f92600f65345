//! Decimal values as exact whole numbers: the powers of ten between a user's units and a problem's.

use super::{Cost, Decimal, Demand, Length, Problem};
use crate::{Error, Result};

const MAX_PLACES: u32 = 18;
const TOO_FINE: Error = Error::Overflow("a value with all its decimals");

/// How many decimal places a problem's whole numbers stand for.
///
/// A cost is a price × a length × a flow, so `cost` is at least `length + demand`. A fixed price has
/// `cost − length` places, and a variable price `cost − length − demand`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// Parameters in the user's units, to replace a problem's own. `None` keeps what the problem has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// NMED.
    pub max_concentrators: Option<usize>,
    /// LOCFIX.
    pub local_fixed: Option<Decimal>,
    /// LOCVAR.
    pub local_variable: Option<Decimal>,
    /// INTFIX.
    pub interconnect_fixed: Option<Decimal>,
    /// INTVAR.
    pub interconnect_variable: Option<Decimal>,
    /// CSTINS.
    pub site_cost: Option<Decimal>,
    /// The price of a unit of drop length.
    pub drop_price: Option<Decimal>,
    /// The price of a unit of trench.
    pub trench_price: Option<Decimal>,
    /// The longest path along a local tree, with its drop.
    pub reach: Option<Decimal>,
    /// The capacity of a size that costs nothing.
    pub capacity: Option<Decimal>,
}

impl Problem {
    /// Sets parameters, making the cost scale finer if their decimals need it. On an error nothing changes.
    pub fn set(&mut self, overrides: &Overrides) -> Result<()> {
        self.set_finer(overrides, 0)
    }

    /// Likewise, and gives costs at least `cost_places`.
    pub(super) fn set_finer(&mut self, overrides: &Overrides, cost_places: u32) -> Result<()> {
        self.scale.validate()?;
        let (scale, mut parameters) = (self.scale, self.parameters);
        if let Some(limit) = overrides.reach.into_iter().chain(overrides.capacity).find(|limit| limit.is_negative()) {
            return Err(Error::invalid("a reach or a capacity", format!("{limit} is negative")));
        }
        (parameters.reach, parameters.capacity) =
            (overrides.reach.or(parameters.reach), overrides.capacity.or(parameters.capacity));
        let (local, interconnect) = (&mut parameters.local, &mut parameters.interconnect);
        let prices = [
            ("LOCFIX", overrides.local_fixed, scale.fixed_price(), &mut local.fixed),
            ("LOCVAR", overrides.local_variable, scale.variable_price(), &mut local.variable),
            ("INTFIX", overrides.interconnect_fixed, scale.fixed_price(), &mut interconnect.fixed),
            ("INTVAR", overrides.interconnect_variable, scale.variable_price(), &mut interconnect.variable),
            ("CSTINS", overrides.site_cost, scale.cost, &mut parameters.site_cost.0),
            ("the drop price", overrides.drop_price, scale.fixed_price(), &mut parameters.drop_price),
            ("the trench price", overrides.trench_price, scale.fixed_price(), &mut parameters.trench_price),
        ];
        let lacking = prices.iter().filter_map(|&(_, given, places, _)| given?.places().checked_sub(places));
        let more_places = lacking.max().unwrap_or(0).max(cost_places.saturating_sub(scale.cost));
        let finer = Scale { cost: scale.cost.saturating_add(more_places), ..scale };
        finer.validate()?;
        for (name, given, places, price) in prices {
            let value = given.unwrap_or(Decimal::new(*price, places));
            if value.is_negative() {
                return Err(Error::invalid(name, format!("{value} is negative")));
            }
            *price = value.units(places + more_places).ok_or(TOO_FINE)?;
        }
        let refined = |cost| scale.show_cost(cost).units(finer.cost).map(Cost).ok_or(TOO_FINE);
        let costs: Vec<Cost> = self.sites.values().filter_map(|site| site.cost).map(refined).collect::<Result<_>>()?;
        self.sites.values_mut().filter_map(|site| site.cost.as_mut()).zip(costs).for_each(|(old, new)| *old = new);
        parameters.max_concentrators = overrides.max_concentrators.unwrap_or(parameters.max_concentrators);
        (self.parameters, self.scale) = (parameters, finer);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Arc, Node};

    #[test]
    fn a_decimal_price_refines_the_other_costs_without_changing_them() {
        let mut problem = Problem { scale: Scale::new(2, 0, 0), ..Problem::default() };
        let decimal = |text: &str| text.parse().ok();
        problem
            .set(&Overrides { local_fixed: decimal("3"), site_cost: decimal("10.5"), ..Overrides::default() })
            .unwrap();
        problem.set(&Overrides { local_variable: decimal("0.125"), ..Overrides::default() }).unwrap();

        let street = Arc::new(Node::from_index(0), Node::from_index(1), Length(250));
        let cost = problem.parameters.local.cost(&street, Demand(2)).unwrap();
        assert_eq!(problem.scale.show_cost(cost).to_string(), "8.125");
        assert_eq!(problem.scale.show_cost(problem.parameters.site_cost).to_string(), "10.5");
    }
}
