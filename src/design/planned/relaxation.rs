//! Solving the Lagrangean relaxation for one set of prices.

use std::cmp::Reverse;

use super::lagrangean::{Fixing, Fixings, IMPOSSIBLE, Model};
use super::layout::{Area, Layout};
use super::paths::{PathFinder, Tolls};
use super::town::{INTERCONNECT, LOCAL, Site};
use crate::support::knapsack::{Item, Knapsack};

/// The relaxation's answer to one set of prices.
pub(super) struct Relaxation<'a> {
    model: &'a Model<'a>,
    /// By commodity and resource.
    pub prices: Vec<i64>,
    /// By resource: the sum of the prices.
    pub offers: Vec<i64>,
    /// The commodity and the resource of each step of each path.
    pub steps: Vec<(u32, u32)>,
    pub built: Vec<bool>,
    /// By commodity and site: whether its knapsack holds it.
    pub packed: Vec<bool>,
    pub is_open: Vec<bool>,
    /// Each commodity's site.
    pub choices: Vec<usize>,
    /// What opening each site would add to the value.
    pub site_values: Vec<i128>,
    /// The same for building each resource, where that is more than nothing.
    pub surcharges: Vec<i128>,
    /// By commodity and site, after a thorough evaluation: how much dearer than the best its path is.
    pub regrets: Vec<i128>,
    paths: PathFinder,
    knapsack: Knapsack,
}

/// What digging a street in one direction costs beyond its prices, and what the interconnection's cable there does.
struct Direction {
    trench: i128,
    cable: i128,
    has_cable: bool,
}

impl Direction {
    fn cost(&self) -> i128 {
        self.trench + if self.has_cable { self.cable } else { 0 }
    }
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let (commodities, sites, resources) = (model.commodities.len(), model.sites.len(), model.resource_count());
        Self {
            model,
            prices: vec![0; commodities * resources],
            offers: vec![0; resources],
            steps: Vec::new(),
            built: vec![false; resources],
            packed: vec![false; commodities * sites],
            is_open: vec![false; sites],
            choices: vec![0; commodities],
            site_values: vec![0; sites],
            surcharges: vec![0; resources],
            regrets: vec![0; commodities * sites],
            paths: PathFinder::new(model.town.node_count()),
            knapsack: Knapsack::default(),
        }
    }

    /// Where a commodity's price for a resource is kept.
    pub fn cell(&self, commodity: u32, resource: u32) -> usize {
        commodity as usize * self.offers.len() + resource as usize
    }

    pub fn set_price(&mut self, commodity: u32, resource: u32, price: i64) {
        let cell = self.cell(commodity, resource);
        let old = std::mem::replace(&mut self.prices[cell], price);
        self.offers[resource as usize] += price - old;
    }

    /// Whether the relaxation lets a commodity use a resource.
    pub fn grants(&self, commodity: u32, resource: u32) -> bool {
        let (sites, site) = (self.is_open.len(), (resource as usize).wrapping_sub(self.model.room(0)));
        if site < sites {
            self.is_open[site] && self.packed[commodity as usize * sites + site]
        } else {
            self.built[resource as usize]
        }
    }

    /// The bound in the unit of the prices, or `None` if the fixings leave no design. It is a sum of minima that do not
    /// depend on each other: one for each street, one for the sites, and one for each commodity.
    pub fn evaluate(&mut self, fixings: &Fixings, is_thorough: bool) -> Option<i128> {
        let mut value: i128 = (0..self.model.town.edges.len()).map(|edge| self.build_street(edge, fixings)).sum();
        value += self.open_sites(fixings);
        self.steps.clear();
        for commodity in 0..self.model.commodities.len() {
            value += i128::from(self.route(commodity, fixings, is_thorough)?);
        }
        (value < IMPOSSIBLE / 2).then_some(value)
    }

    /// What a street costs beyond its prices. It is dug in one direction, which the interconnection may take too.
    #[inline]
    fn build_street(&mut self, edge: usize, fixings: &Fixings) -> i128 {
        let (trench, arcs) = (self.model.trench(edge), [2 * edge, 2 * edge + 1]);
        let ways = [self.direction(arcs[0], fixings), self.direction(arcs[1], fixings)];
        let best = usize::from(ways[1].cost() < ways[0].cost());
        let must_dig = [trench, arcs[0], arcs[1]].iter().any(|&it| fixings.resources[it] == Fixing::In);
        let is_dug = must_dig || ways[best].cost() < 0;
        let least = if is_dug { ways[best].cost() } else { 0 };
        (self.built[trench], self.surcharges[trench]) = (is_dug, ways[best].cost() - least);
        for way in [0, 1] {
            self.built[self.model.spanning(arcs[way])] = is_dug && way == best;
            self.built[arcs[way]] = is_dug && way == best && ways[way].has_cable;
            self.surcharges[arcs[way]] = ways[way].trench + ways[way].cable - least;
        }
        least
    }

    #[inline]
    fn direction(&self, arc: usize, fixings: &Fixings) -> Direction {
        let (model, fixed) = (self.model, &fixings.resources);
        let (edge, trench) = (&model.town.edges[arc / 2], model.trench(arc / 2));
        let cable = i128::from((edge.fixed[INTERCONNECT] << model.shift) - self.offers[arc]);
        Direction {
            trench: match fixed[arc ^ 1] == Fixing::In || fixed[trench] == Fixing::Out {
                true => IMPOSSIBLE,
                false => ((edge.trench << model.shift) - self.offers[trench] - self.offers[model.spanning(arc)]).into(),
            },
            cable,
            has_cable: fixed[arc] == Fixing::In || (fixed[arc] == Fixing::Free && cable < 0),
        }
    }

    /// Opens the sites that gain most, up to the limit, and returns what they cost beyond their prices.
    fn open_sites(&mut self, fixings: &Fixings) -> i128 {
        let (model, count) = (self.model, self.model.sites.len());
        for site in 0..count {
            self.site_values[site] = if fixings.sites[site] == Fixing::Out {
                IMPOSSIBLE
            } else {
                self.fill(site, fixings) + self.lay(site, fixings)
            };
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&site| (fixings.sites[site] != Fixing::In, self.site_values[site]));
        let (mut value, mut open) = (0, 0);
        for site in order {
            self.is_open[site] =
                fixings.sites[site] == Fixing::In || (self.site_values[site] < 0 && open < model.town.limit);
            if self.is_open[site] {
                (value, open) = (value + self.site_values[site], open + 1);
            } else if fixings.sites[site] != Fixing::Out {
                self.built[model.local(site, 0)..model.local(site + 1, 0)].fill(false);
            }
        }
        if open > model.town.limit { IMPOSSIBLE } else { value }
    }

    /// The cost of a site and its best size, less the prices of the best customers that fit.
    fn fill(&mut self, site: usize, fixings: &Fixings) -> i128 {
        let (model, count, room) = (self.model, self.model.sites.len(), self.model.room(site));
        let (mut assigned_load, mut assigned_profit) = (0, 0);
        self.knapsack.items.clear();
        for (index, commodity) in model.commodities.iter().enumerate() {
            let (allowed, profit) =
                (&fixings.allowed[index * count..][..count], self.prices[index * self.offers.len() + room]);
            let is_assigned = allowed[site] && allowed.iter().filter(|&&is_allowed| is_allowed).nth(1).is_none();
            self.packed[index * count + site] = is_assigned;
            if is_assigned {
                (assigned_load, assigned_profit) = (assigned_load + commodity.demand, assigned_profit + profit);
            } else if allowed[site] && profit > 0 {
                self.knapsack.items.push(Item { id: index as u32, profit, weight: commodity.demand });
            }
        }
        let (Site { cost, capacity, .. }, mut best) = (model.sites[site].1, (IMPOSSIBLE, Vec::new()));
        for &(size, price) in model.town.sizes.iter().filter(|size| size.0.min(capacity) >= assigned_load) {
            let value = i128::from(
                ((cost + price) << model.shift)
                    - assigned_profit
                    - self.knapsack.solve(size.min(capacity) - assigned_load),
            );
            if value < best.0 {
                best.0 = value;
                std::mem::swap(&mut best.1, &mut self.knapsack.packed);
            }
        }
        best.1.iter().for_each(|&index| self.packed[index as usize * count + site] = true);
        best.0
    }

    /// What the arcs of a site's tree cost beyond their prices.
    fn lay(&mut self, site: usize, fixings: &Fixings) -> i128 {
        let (model, first, mut value) = (self.model, self.model.local(site, 0), 0);
        for resource in first..first + model.arc_count() {
            let unpaid = (model.town.edges[(resource - first) / 2].fixed[LOCAL] << model.shift) - self.offers[resource];
            self.built[resource] = fixings.resources[resource] == Fixing::In
                || (fixings.resources[resource] == Fixing::Free && unpaid <= 0);
            self.surcharges[resource] = unpaid.into();
            value += if self.built[resource] { i128::from(unpaid) } else { 0 };
        }
        value
    }

    /// The price of a commodity's cheapest way, whose steps are listed.
    fn route(&mut self, index: usize, fixings: &Fixings, is_thorough: bool) -> Option<i64> {
        let (sites, resources) = (self.is_open.len(), self.offers.len());
        let tolls = Tolls::new(self.model, fixings, index, &self.prices[index * resources..][..resources]);
        let regrets = is_thorough.then(|| &mut self.regrets[index * sites..][..sites]);
        let (site, price) = self.paths.cheapest_way(&tolls, regrets, &mut self.steps)?;
        self.choices[index] = site;
        Some(price)
    }

    /// The paths, which may break the capacities and the limit on sites. The busiest sites come first.
    pub fn layout(&self) -> Layout {
        let model = self.model;
        let mut areas: Vec<Area> = model.sites.iter().map(|&(site, _)| Area { site, ..Area::default() }).collect();
        let mut interconnect = Vec::new();
        for resource in self.steps.iter().map(|step| step.1 as usize) {
            match resource.checked_sub(model.local(0, 0)) {
                Some(rest) => areas[rest / model.arc_count()].edges.push((rest % model.arc_count() / 2) as u32),
                None => interconnect.extend((resource < model.arc_count()).then_some(resource as u32 / 2)),
            }
        }
        model.town.customers.iter().zip(&self.choices).for_each(|(&node, &site)| areas[site].customers.push(node));
        let mut is_required = model.sites.iter().map(|(_, site)| site.is_required);
        areas.retain(|area| is_required.next() == Some(true) || !area.customers.is_empty());
        areas.sort_by_key(|area| Reverse(area.customers.len()));
        Layout { interconnect, areas }
    }
}
