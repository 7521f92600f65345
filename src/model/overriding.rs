//! Replacing a problem's parameters by values in the user's units.

use super::parameter::{Overrides, Parameter};
use super::problem::Problem;
use super::scale::{Scale, TOO_FINE};
use super::units::Cost;
use crate::{Error, Result};

impl Problem {
    /// Sets parameters, making the cost scale finer if their decimals need it. On an error nothing changes.
    pub fn set(&mut self, overrides: &Overrides) -> Result<()> {
        self.set_finer(overrides, 0)
    }

    /// Likewise, and gives costs at least `cost_places`.
    pub(crate) fn set_finer(&mut self, overrides: &Overrides, cost_places: u32) -> Result<()> {
        self.scale.validate()?;
        let (scale, mut parameters) = (self.scale, self.parameters);
        let of_revenue = overrides.revenue.map_or(0, |revenue| revenue.places() + scale.demand);
        let cost_places = cost_places.max(of_revenue);
        let prices = Parameter::ALL.into_iter().filter(|parameter| parameter.is_money());
        let lacking = prices.filter_map(|price| price.given(overrides)?.places().checked_sub(price.places(scale)));
        let more_places = lacking.max().unwrap_or(0).max(cost_places.saturating_sub(scale.cost));
        let finer = Scale { cost: scale.cost.saturating_add(more_places), ..scale };
        finer.validate()?;
        for parameter in Parameter::ALL {
            // Only money moves to the finer scale.
            let own = || parameter.load(&self.parameters, scale).filter(|_| parameter.is_money());
            let Some(value) = parameter.given(overrides).or_else(own) else { continue };
            parameter.admit(value).map_err(|cause| Error::invalid(parameter.description().name, cause))?;
            parameter.store(value, &mut parameters, finer).ok_or(TOO_FINE)?;
        }
        let refined = |cost| scale.show_cost(cost).units(finer.cost).map(Cost).ok_or(TOO_FINE);
        let costs: Vec<Cost> = self.sites.values().filter_map(|site| site.cost).map(refined).collect::<Result<_>>()?;
        self.sites.values_mut().filter_map(|site| site.cost.as_mut()).zip(costs).for_each(|(old, new)| *old = new);
        (self.parameters, self.scale) = (parameters, finer);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Arc, Demand, Length, Node};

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

    #[test]
    fn each_parameter_has_a_place_of_its_own_and_changes_the_fingerprint() {
        let mut plain = crate::generate(&crate::GenerateOptions::new(5, 6, 2)).unwrap();
        plain.drops = vec![Length(1); 5];
        for parameter in Parameter::ALL {
            let (mut problem, mut values) = (plain.clone(), Overrides::default());
            let value = if parameter == Parameter::Cover { "0.77" } else { "77" }.parse().unwrap();
            parameter.set(value, &mut values).unwrap();
            problem.set(&values).unwrap();
            let changed = Parameter::ALL.into_iter().filter(|other| other.of(&problem) != other.of(&plain));
            assert_eq!((changed.collect(), parameter.of(&problem)), (vec![parameter], value));
            assert_eq!(problem.rules().collect::<Vec<_>>(), Vec::from_iter(parameter.rule()));
            assert_ne!(problem.fingerprint(), plain.fingerprint(), "{parameter:?}");
        }
    }
}
