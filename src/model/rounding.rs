//! Giving up decimals that a program computed, where costs could not be kept exactly with them.

use super::{Cost, Decimal, Demand, Length, Level, Overrides, Parameter, Problem, Scale, Unit};
use crate::{Error, Result};

/// Values with more decimals than this are probably a program's rounding noise.
pub(crate) const PLAUSIBLE_PLACES: u32 = 6;
/// No column is rounded to fewer.
const FEWEST_PLACES: u32 = 3;
/// The largest whole number that a cost may come to.
const ROOM: f64 = (1_u64 << 61) as f64;
/// The same once rounding is needed anyway: below it a float holds every whole number, which the proofs rely on.
const AMPLE_ROOM: f64 = (1_u64 << 50) as f64;

/// The decimal places of a network's lengths, demands and site costs, in that order.
pub(crate) type Places = [u32; 3];

/// How large a network's numbers are, in the user's units.
pub(crate) struct Magnitudes {
    pub(crate) total_length: f64,
    pub(crate) total_demand: f64,
    pub(crate) dearest_site: f64,
    pub(crate) prices: Overrides,
}

impl Magnitudes {
    /// `places` if any design's cost can be kept exactly with them; otherwise fewer, for the columns that `may_round`.
    pub(crate) fn fitting(&self, mut places: Places, may_round: [bool; 3]) -> Places {
        if self.fits(places, ROOM) {
            return places;
        }
        let columns: Vec<usize> = (0..places.len()).filter(|&column| may_round[column]).collect();
        columns.iter().for_each(|&column| places[column] = places[column].min(PLAUSIBLE_PLACES));
        while !self.fits(places, AMPLE_ROOM)
            && let Some(&finest) = columns.iter().max_by_key(|&&column| places[column])
            && places[finest] > FEWEST_PLACES
        {
            places[finest] -= 1;
        }
        places
    }

    fn fits(&self, [length, demand, site]: Places, room: f64) -> bool {
        let mut places = (length + demand).max(site);
        let mut dearest = self.dearest_site;
        for parameter in Parameter::ALL {
            let (more_places, quantity) = match parameter.description().unit {
                Unit::Count | Unit::Length | Unit::Demand | Unit::Budget | Unit::Share | Unit::Multiple => continue,
                Unit::Revenue => (demand, self.total_demand),
                Unit::Cost => (0, 1.0),
                Unit::FixedPrice => (length, self.total_length),
                Unit::VariablePrice => (length + demand, self.total_length * self.total_demand),
            };
            let price = parameter.given(&self.prices).unwrap_or(parameter.default_value());
            places = places.max(price.places() + more_places);
            dearest += price.to_f64() * quantity;
        }
        let sizes = [(dearest, places), (self.total_length, length), (self.total_demand, demand)];
        places <= 18 && sizes.iter().all(|&(size, places)| size * libm::exp10(places.into()) <= room)
    }
}

/// A demand to `places`. One that is not zero stays so, or a customer would vanish.
pub(crate) fn rounded_demand(demand: Decimal, places: u32) -> Decimal {
    Some(demand.rounded(places))
        .filter(|&rounded| (rounded == 0.into()) == (demand == 0.into()))
        .unwrap_or(Decimal::new(1, places))
}

impl Problem {
    /// The places that its lengths, demands and site costs have.
    pub(crate) fn places(&self) -> Places {
        let costs = self.sites.values().filter_map(|site| site.cost).map(|cost| self.scale.show_cost(cost).places());
        [self.scale.length, self.scale.demand, costs.max().unwrap_or(0)]
    }

    /// Its magnitudes, with `prices` in place of its own where they give any.
    pub(crate) fn magnitudes(&self, mut prices: Overrides) -> Magnitudes {
        for parameter in Parameter::stated(self) {
            let _ = parameter.set(parameter.given(&prices).unwrap_or(parameter.of(self)), &mut prices);
        }
        let scale = self.scale;
        let site_costs = self.sites.values().filter_map(|site| site.cost);
        Magnitudes {
            total_length: self.arcs.iter().map(|arc| scale.show_length(arc.length).to_f64()).sum(),
            total_demand: self.demands.iter().map(|&demand| scale.show_demand(demand).to_f64()).sum(),
            dearest_site: site_costs.max().map_or(0.0, |cost| scale.show_cost(cost).to_f64()),
            prices,
        }
    }

    /// The same problem with no more than these places, and with `prices`, which must give every parameter in use.
    pub(crate) fn rounded(&self, [length, demand, site]: Places, prices: &Overrides) -> Result<Self> {
        let (old, scale) = (self.scale, Scale::new(length, demand, site));
        let whole = |value: Decimal, places| value.units(places).ok_or(Error::Overflow("a rounded value"));
        let shorter = |value: &mut Length| {
            whole(old.show_length(*value).rounded(length), length).map(|units| *value = Length(units))
        };
        let mut problem = Self { scale, ..self.clone() };
        problem.arcs.iter_mut().flat_map(|arc| [&mut arc.length, &mut arc.paid_length]).try_for_each(shorter)?;
        problem.drops.iter_mut().try_for_each(shorter)?;
        if length != old.length && problem.mapped_customers().is_some() {
            problem.survey_mut().customers.iter_mut().flatten().try_for_each(|customer| shorter(&mut customer.drop))?;
        }
        for value in &mut problem.demands {
            *value = Demand(whole(rounded_demand(old.show_demand(*value), demand), demand)?);
        }
        for cost in problem.sites.values_mut().filter_map(|site| site.cost.as_mut()) {
            *cost = Cost(whole(old.show_cost(*cost).rounded(site), scale.cost)?);
        }
        // `prices` has those that are in use, and the rest are 0 on any scale.
        problem.set(prices)?;
        problem.set_sizes(&self.sizes)?;
        problem.set_centre_costs(self.bid.centre_costs.clone())?;
        problem.set_revenues(self.bid.revenues.clone())?;
        for level in [Level::Local, Level::Interconnect] {
            problem.set_cables(level, self.cables(level))?;
        }
        problem.set_trench_prices(self.trench_prices.clone()).map(|()| problem)
    }
}
