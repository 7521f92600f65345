//! Solving the Lagrangean relaxation for one set of prices.

use std::cmp::Reverse;

use super::bundles::Bundles;
use super::lagrangean::{Fixing, Fixings, IMPOSSIBLE, Model};
use super::layout::{Area, Layout};
use super::paths::{PathFinder, Tolls};
use super::town::{INTERCONNECT, LOCAL, Site};
use crate::support::knapsack::{Item, Knapsack};

/// A budget's multiplier is a multiple of 2 to minus this power.
const DISCOUNT_BITS: u32 = 20;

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
    /// Each commodity's site, or `None` if it is left out.
    pub choices: Vec<Option<usize>>,
    /// By commodity: whether the cover's knapsack holds it.
    spared: Vec<bool>,
    /// The budget's multiplier: the part of each lost revenue that does not count.
    discount: i128,
    /// The revenue that the choices lose.
    lost: i128,
    /// The cost of the best design. Only cheaper ones are bounded under a budget.
    pub upper_bound: i128,
    /// What opening each site would add to the value.
    pub site_values: Vec<i128>,
    /// The same for building each resource, where that is more than nothing.
    pub surcharges: Vec<i128>,
    /// By commodity and site, after a thorough evaluation: how much dearer than the best its path is.
    pub regrets: Vec<i128>,
    /// The same for leaving each commodity out.
    pub waiver_regrets: Vec<i128>,
    bundles: Bundles,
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
    pub fn new(model: &'a Model<'a>, upper_bound: i128) -> Self {
        let (commodities, sites, resources) = (model.commodities.len(), model.sites.len(), model.resource_count());
        Self {
            model,
            prices: vec![0; commodities * resources],
            offers: vec![0; resources],
            steps: Vec::new(),
            built: vec![false; resources],
            packed: vec![false; commodities * sites],
            is_open: vec![false; sites],
            choices: vec![None; commodities],
            spared: vec![false; commodities],
            discount: 0,
            lost: 0,
            upper_bound,
            waiver_regrets: vec![0; commodities],
            bundles: Bundles::new(model),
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

    /// Takes a fraction from 0 to 1.
    pub fn set_discount(&mut self, discount: f64) {
        self.discount = (discount * f64::from(1 << DISCOUNT_BITS)) as i128;
    }

    /// So many parts in 2^`DISCOUNT_BITS` of a cost, in the unit of the prices and rounded down.
    fn part(&self, parts: i128, cost: i128) -> i128 {
        ((parts * cost) << self.model.shift) >> DISCOUNT_BITS
    }

    /// The revenue that a design loses if it only just beats the best one and spends the whole budget.
    fn allowed_loss(&self) -> i128 {
        self.model.town.budget.map_or(0, |budget| self.upper_bound - 1 - i128::from(budget))
    }

    /// What is added to the value to make up for the discounts.
    pub fn repayment(&self) -> i128 {
        self.part(self.discount, self.allowed_loss())
    }

    /// How fast the value rises with the discount, in units of cost.
    pub fn discount_slope(&self) -> i128 {
        self.allowed_loss() - self.lost
    }

    /// The least that a design costs if it beats the best one, given the relaxation's value.
    pub fn bound(&self, value: i128) -> i128 {
        let (unit, weight) = (1 << self.model.shift, (1 << DISCOUNT_BITS) - self.discount);
        match (self.upper_bound - 1) * unit - value {
            room if room < 0 || self.discount == 0 => (value + unit - 1) >> self.model.shift,
            room => (room << DISCOUNT_BITS).checked_div(weight * unit).map_or(0, |room| self.upper_bound - 1 - room),
        }
    }

    /// Whether the relaxation lets a commodity use a resource.
    pub fn grants(&self, commodity: u32, resource: u32) -> bool {
        let (sites, site) = (self.is_open.len(), (resource as usize).wrapping_sub(self.model.room(0)));
        if site < sites {
            self.is_open[site] && self.packed[commodity as usize * sites + site]
        } else if Some(resource as usize) == self.model.spare() {
            self.spared[commodity as usize]
        } else {
            let resource = resource as usize;
            self.built[resource]
                && (!self.model.is_stepped(resource) || self.bundles.carries(resource, commodity as usize))
        }
    }

    /// The bound in the unit of the prices, or `None` if the fixings leave no design. It is a sum of minima that do not
    /// depend on each other: one for each street, one for the sites, one for the cover, and one for each commodity.
    pub fn evaluate(&mut self, fixings: &Fixings, is_thorough: bool) -> Option<i128> {
        let mut value: i128 = (0..self.model.town.edges.len()).map(|edge| self.build_street(edge, fixings)).sum();
        self.lost = self.model.town.stranded_revenue.into();
        value += self.open_sites(fixings) + self.spare(fixings) + self.repayment() + self.discounted(self.lost);
        self.steps.clear();
        for commodity in 0..self.model.commodities.len() {
            value += i128::from(self.route(commodity, fixings, is_thorough)?);
        }
        (value < IMPOSSIBLE / 2).then_some(value)
    }

    fn discounted(&self, revenue: i128) -> i128 {
        self.part((1 << DISCOUNT_BITS) - self.discount, revenue)
    }

    /// Lets go the commodities that offer most and that the cover can spare, and returns their prices, negated.
    fn spare(&mut self, fixings: &Fixings) -> i128 {
        let Some((resource, mut room)) = self.model.spare().zip(self.model.town.spare_demand()) else { return 0 };
        let mut offered = 0;
        self.knapsack.items.clear();
        for (index, (commodity, &fixing)) in self.model.commodities.iter().zip(&fixings.waivers).enumerate() {
            let profit = self.prices[index * self.offers.len() + resource];
            self.spared[index] = fixing == Fixing::In;
            if fixing == Fixing::In {
                (room, offered) = (room - commodity.demand, offered + profit);
            } else if fixing == Fixing::Free && profit > 0 {
                self.knapsack.items.push(Item { id: index as u32, profit, weight: commodity.demand });
            }
        }
        if room < 0 {
            return IMPOSSIBLE;
        }
        offered += self.knapsack.solve(room);
        self.knapsack.packed.iter().for_each(|&index| self.spared[index as usize] = true);
        -i128::from(offered)
    }

    /// What an arc of a tree costs beyond its prices if it is built. For one that will not be, that is a lower bound.
    #[inline]
    fn unpaid(&mut self, resource: usize, level: usize, edge: usize, fixing: Fixing) -> i64 {
        let (model, edge) = (self.model, &self.model.town.edges[edge]);
        let (fixed, steps) = (edge.fixed[level] << model.shift, &model.steps[level][..]);
        let Some(first) = steps.first() else { return fixed - self.offers[resource] };
        let length = edge.length.saturating_mul(1 << model.shift);
        let least = fixed + first * length - self.offers[resource];
        if fixing == Fixing::Out || (fixing == Fixing::Free && least > 0) {
            return least;
        }
        let prices = self.prices[resource..].iter().step_by(self.offers.len()).copied();
        fixed + self.bundles.choose(model, resource, (steps, length), prices)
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
    fn direction(&mut self, arc: usize, fixings: &Fixings) -> Direction {
        let (model, fixed) = (self.model, &fixings.resources);
        let (edge, trench) = (&model.town.edges[arc / 2], model.trench(arc / 2));
        let cable = i128::from(self.unpaid(arc, INTERCONNECT, arc / 2, fixed[arc]));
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
            let is_served = fixings.waivers[index] == Fixing::Out;
            let is_assigned =
                is_served && allowed[site] && allowed.iter().filter(|&&is_allowed| is_allowed).nth(1).is_none();
            self.packed[index * count + site] = is_assigned;
            if is_assigned {
                (assigned_load, assigned_profit) = (assigned_load + commodity.demand, assigned_profit + profit);
            } else if allowed[site] && profit > 0 {
                self.knapsack.items.push(Item { id: index as u32, profit, weight: commodity.demand });
            }
        }
        let (Site { cost, capacity, is_built, .. }, mut best) = (model.sites[site].1, (IMPOSSIBLE, Vec::new()));
        for &(size, price) in model.town.sizes.iter().filter(|size| size.0.min(capacity) >= assigned_load) {
            let value = i128::from(
                ((cost + if is_built { 0 } else { price }) << model.shift)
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
            let unpaid = self.unpaid(resource, LOCAL, (resource - first) / 2, fixings.resources[resource]);
            self.built[resource] = fixings.resources[resource] == Fixing::In
                || (fixings.resources[resource] == Fixing::Free && unpaid <= 0);
            self.surcharges[resource] = unpaid.into();
            value += if self.built[resource] { i128::from(unpaid) } else { 0 };
        }
        value
    }

    /// The price of a commodity's cheapest way, whose steps are listed, or of leaving it out.
    fn route(&mut self, index: usize, fixings: &Fixings, is_thorough: bool) -> Option<i64> {
        let (model, sites, resources, first_step) =
            (self.model, self.is_open.len(), self.offers.len(), self.steps.len());
        let (commodity, fixing, prices) =
            (model.commodities[index], fixings.waivers[index], &self.prices[index * resources..][..resources]);
        let terms = model.town.waiver(commodity.node).filter(|_| commodity.demand > 0);
        let waiver = terms.filter(|_| fixing != Fixing::Out).map(|terms| {
            self.discounted(terms.revenue.into()) as i64 + model.spare().map_or(0, |resource| prices[resource])
        });
        let (tolls, regrets) = (Tolls::new(model, fixings, index, prices), &mut self.regrets[index * sites..][..sites]);
        let way = (fixing != Fixing::In)
            .then(|| self.paths.cheapest_way(&tolls, is_thorough.then_some(&mut *regrets), &mut self.steps))
            .flatten();
        let service = way.map(|(_, price)| price + terms.map_or(0, |terms| terms.drop << model.shift));
        let price = service.into_iter().chain(waiver).min()?;
        self.choices[index] = way.filter(|_| service == Some(price)).map(|(site, _)| site);
        self.waiver_regrets[index] = waiver.map_or(IMPOSSIBLE, |waiver| (waiver - price).into());
        if self.choices[index].is_none() {
            self.steps.truncate(first_step);
            self.steps.extend(model.spare().map(|resource| (index as u32, resource as u32)));
            self.lost += terms.map_or(0, |terms| i128::from(terms.revenue));
            for regret in regrets.iter_mut().filter(|_| is_thorough) {
                *regret = service.map_or(IMPOSSIBLE, |service| *regret + i128::from(service - price));
            }
        }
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
        let mut left_out = Vec::new();
        for (&node, choice) in model.town.customers.iter().zip(&self.choices) {
            choice.map_or(&mut left_out, |site| &mut areas[site].customers).push(node);
        }
        let mut is_required = model.sites.iter().map(|(_, site)| site.is_required);
        areas.retain(|area| is_required.next() == Some(true) || !area.customers.is_empty());
        areas.sort_by_key(|area| Reverse(area.customers.len()));
        Layout { interconnect, areas, left_out }
    }
}
