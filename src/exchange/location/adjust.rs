//! The weights, site costs and rules that a user adds to a location problem.

use std::path::Path;

use super::amounts::{self, Amounts};
use super::lists::{self, Subject};
use super::options::{MatrixOptions, SitingOptions};
use super::roles::{COST_HEADINGS, WEIGHT_HEADINGS};
use crate::message::{Setting, message};
use crate::model::{Cost, Decimal, NamedSitingProblem};
use crate::support::wording::{quoted, sample};
use crate::table::text;
use crate::{Error, Result};

/// Applies the options' weights, site costs, capacity and rules, and names a site or client for which they cannot be met.
///
/// [`read_siting`](super::read_siting) has done so already, unless its input was a network.
pub fn adjust_siting(named: &mut NamedSitingProblem, options: &SitingOptions) -> Result<()> {
    adjust(named, options).map_err(|error| options.reading.legacy.for_caller(error))
}

fn adjust(named: &mut NamedSitingProblem, options: &SitingOptions) -> Result<()> {
    if let Some(path) = &options.weights {
        named.read_weights(path, &options.of_matrix())?;
    }
    match (options.fixed_cost, &options.site_costs) {
        (Some(_), Some(_)) => {
            return Err(Error::invalid(Setting::SITE_COSTS, message!["it cannot be used with ", Setting::FIXED_COST]));
        }
        (Some(cost), None) => named.set_fixed_cost(cost)?,
        (None, Some(path)) => named.read_site_costs(path, &options.of_matrix())?,
        (None, None) => {}
    }
    named.settle_capacities(options.parameters.values.capacity)?;
    named.problem.required.extend(named.find_sites(Setting::REQUIRE, &options.required)?);
    named.problem.forbidden.extend(named.find_sites(Setting::FORBID, &options.forbidden)?);
    named.problem.usable_sites(|site| named.site_name(site), |client| named.client_name(client)).map(drop)
}

impl NamedSitingProblem {
    pub(super) fn from_costs(site_costs: Amounts, link_costs: Amounts) -> Result<Self> {
        let mut named = Self { places: link_costs.places, ..Self::default() };
        named.problem.link_costs = link_costs.units;
        named.set_site_costs(site_costs).map(|()| named)
    }

    /// Gives one cost to every site that can be opened.
    fn set_fixed_cost(&mut self, cost: Decimal) -> Result<()> {
        let mut costs = Amounts::default();
        let usable = self.problem.site_costs.iter().map(|&old| (old != Cost::NO_ARC).then_some(cost));
        usable.into_iter().try_for_each(|cost| costs.push(cost))?;
        self.set_site_costs(costs)
    }

    fn read_site_costs(&mut self, path: &Path, options: &MatrixOptions) -> Result<()> {
        let count = self.problem.site_count();
        let subject = Subject { noun: "site", headings: COST_HEADINGS, labels: &self.sites, count };
        let mut costs = lists::read(path, &subject, options)?;
        let unusable = costs.units.iter_mut().zip(&self.problem.site_costs).filter(|(_, old)| **old == Cost::NO_ARC);
        unusable.for_each(|(cost, _)| *cost = Cost::NO_ARC);
        self.set_site_costs(costs)
    }

    fn read_weights(&mut self, path: &Path, options: &MatrixOptions) -> Result<()> {
        if !self.problem.weights.is_empty() {
            return Err(Error::invalid(Setting::WEIGHTS, "the matrix has a column of weights already"));
        }
        let count = self.problem.client_count();
        let subject = Subject { noun: "client", headings: WEIGHT_HEADINGS, labels: &self.clients, count };
        let weights = lists::read(path, &subject, options)?;
        self.set_weights(weights)
    }

    pub(super) fn set_site_costs(&mut self, mut costs: Amounts) -> Result<()> {
        let more_places = costs.places.saturating_sub(self.places);
        amounts::refine(&mut self.problem.link_costs, more_places)?;
        if let Some(plane) = &mut self.problem.plane {
            let mut extremes = [Cost(plane.factor), Cost(plane.factor * plane.longest)];
            amounts::refine(&mut extremes, more_places)?;
            plane.factor = extremes[0].0;
        }
        self.places += more_places;
        amounts::refine(&mut costs.units, self.places - costs.places)?;
        self.problem.site_costs = costs.units;
        Ok(())
    }

    pub(super) fn set_weights(&mut self, weights: Amounts) -> Result<()> {
        amounts::refine(&mut self.problem.site_costs, weights.places)?;
        self.places += weights.places;
        self.weight_places = weights.places;
        self.problem.weights = weights.units.iter().map(|weight| weight.0).collect();
        Ok(())
    }

    /// Puts the capacities into the problem, none of them above `common`, with the loads in the same unit.
    fn settle_capacities(&mut self, common: Option<Decimal>) -> Result<()> {
        if common.is_none() && self.capacities.iter().all(Option::is_none) {
            return Ok(());
        }
        let weight = |client| Decimal::new(self.problem.weight(client), self.weight_places);
        let mut loads = Amounts::default();
        (0..self.problem.client_count()).try_for_each(|client| {
            loads.push(Some(self.loads.get(client).copied().unwrap_or_else(|| weight(client))))
        })?;
        let capacity = |site: usize| {
            self.capacities
                .get(site)
                .copied()
                .flatten()
                .into_iter()
                .chain(common)
                .map(|limit| limit.floor(loads.places))
                .min()
        };
        self.problem.capacities =
            (0..self.problem.site_count()).map(|site| capacity(site).unwrap_or(i64::MAX)).collect();
        self.problem.loads = loads.units.iter().map(|load| load.0).collect();
        Ok(())
    }

    /// The sites that a setting names: each value is one label, or several with commas between them.
    fn find_sites(&self, setting: Setting, values: &[String]) -> Result<Vec<usize>> {
        let labels = || (0..self.problem.site_count()).map(|site| self.sites.text(site));
        let find = |wanted: &str| labels().position(|label| text::canonical(&label) == text::canonical(wanted.trim()));
        let unknown =
            |wanted| Error::invalid(setting, format!("no site is {}: they are {}", quoted(wanted), sample(labels())));
        let mut sites = Vec::new();
        for value in values {
            let parts = if find(value).is_some() { vec![value.as_str()] } else { value.split(',').collect() };
            for part in parts {
                sites.push(find(part).ok_or_else(|| unknown(part))?);
            }
        }
        Ok(sites)
    }
}
