//! Solving the Lagrangean relaxation for one set of prices.

use std::cmp::Reverse;

use super::lagrangean::{Commodity, Fixing, Fixings, Model};
use super::layout::{Area, Layout};
use super::router::Router;
use super::town::{INTERCONNECT, LOCAL, Site, UNLIMITED};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};
use crate::support::knapsack::{Item, Knapsack};

/// More than any design costs, in the finer unit.
const IMPOSSIBLE: i128 = 1 << 100;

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
    search: Dijkstra,
    knapsack: Knapsack,
    router: Router,
    order: Vec<(i64, usize)>,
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
            search: Dijkstra::new(model.town.node_count()),
            knapsack: Knapsack::default(),
            router: Router::new(model.town.node_count()),
            order: Vec::new(),
        }
    }

    pub fn set_price(&mut self, commodity: u32, resource: u32, price: i64) {
        let old =
            std::mem::replace(&mut self.prices[commodity as usize * self.offers.len() + resource as usize], price);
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

    /// The bound in the finer unit, or `None` if the fixings leave no design.
    pub fn evaluate(&mut self, fixings: &Fixings, is_thorough: bool) -> Option<i128> {
        self.steps.clear();
        let mut value = self.build_streets(fixings) + self.open_sites(fixings);
        for commodity in 0..self.model.commodities.len() {
            value += i128::from(self.route(commodity, fixings, is_thorough)?);
        }
        (value < IMPOSSIBLE / 2).then_some(value)
    }

    /// A street is dug in one direction, in which it may also carry the interconnection.
    fn build_streets(&mut self, fixings: &Fixings) -> i128 {
        let (model, mut value) = (self.model, 0);
        for (index, edge) in model.town.edges.iter().enumerate() {
            let (trench, arcs) = (model.trench(index), [2 * index, 2 * index + 1]);
            let cable = arcs.map(|arc| i128::from((edge.fixed[INTERCONNECT] << model.shift) - self.offers[arc]));
            let is_laid = [0, 1].map(|way| {
                fixings.resources[arcs[way]] == Fixing::In
                    || (fixings.resources[arcs[way]] == Fixing::Free && cable[way] < 0)
            });
            let bare = [0, 1].map(|way| {
                match fixings.resources[arcs[1 - way]] == Fixing::In || fixings.resources[trench] == Fixing::Out {
                    true => IMPOSSIBLE,
                    false => i128::from(
                        (edge.trench << model.shift) - self.offers[trench] - self.offers[model.spanning(arcs[way])],
                    ),
                }
            });
            let dug = [0, 1].map(|way| bare[way] + if is_laid[way] { cable[way] } else { 0 });
            let (way, must_dig) = (
                usize::from(dug[1] < dug[0]),
                [trench, arcs[0], arcs[1]].iter().any(|&it| fixings.resources[it] == Fixing::In),
            );
            let is_dug = must_dig || dug[way] < 0;
            let least = if is_dug { dug[way] } else { 0 };
            (self.built[trench], self.surcharges[trench]) = (is_dug, dug[way] - least);
            for other in [0, 1] {
                self.built[model.spanning(arcs[other])] = is_dug && other == way;
                self.built[arcs[other]] = is_dug && other == way && is_laid[way];
                self.surcharges[arcs[other]] = bare[other] + cable[other] - least;
            }
            value += least;
        }
        value
    }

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
        let (model, town, count) = (self.model, self.model.town, self.model.sites.len());
        let (Commodity { node: home, demand }, prices) =
            (model.commodities[index], &self.prices[index * self.offers.len()..][..self.offers.len()]);
        let rates = town.variable.map(|price| (price * demand).saturating_mul(1 << model.shift));
        let is_shut = |edge: usize| fixings.resources[model.trench(edge)] == Fixing::Out;
        let spread = |search: &mut Dijkstra, until: u32, price: &dyn Fn(usize) -> Option<i64>| {
            search.clear();
            search.offer(town.centre, 0, NONE);
            while let Some((node, label)) = search.settle().filter(|&(node, _)| node != until) {
                for (far, edge) in town.around(node).filter(|way| !is_shut(way.1 as usize)) {
                    let arc = model.arc_into(edge, far);
                    price(arc)
                        .into_iter()
                        .for_each(|price| search.offer(far, label.saturating_add(price).min(UNLIMITED), arc as u32));
                }
            }
        };
        let trace = |search: &Dijkstra, mut node: u32, first: usize, steps: &mut Vec<(u32, u32)>| {
            while node != town.centre {
                steps.push((index as u32, first as u32 + search.via(node)));
                node = town.across(search.via(node) / 2, node);
            }
        };
        let mut spanning = 0;
        if model.has_trenches {
            spread(&mut self.search, home, &|arc| {
                (fixings.resources[arc ^ 1] != Fixing::In).then(|| prices[model.spanning(arc)])
            });
            spanning = Some(self.search.label(home)).filter(|&label| label != UNREACHED)?;
            trace(&self.search, home, model.spanning(0), &mut self.steps);
        }
        let on_the_trunk = |arc: usize| {
            (fixings.resources[arc] != Fixing::Out)
                .then(|| prices[arc] + rates[INTERCONNECT] * town.edges[arc / 2].length)
        };
        spread(&mut self.search, NONE, &on_the_trunk);

        let to_site = |site: usize| self.search.label(model.sites[site].0).saturating_add(prices[model.room(site)]);
        let usable = (0..count).filter(|&site| fixings.allowed[index * count + site] && to_site(site) != UNREACHED);
        self.order.clear();
        self.order
            .extend(usable.map(|site| (to_site(site) + rates[LOCAL] * model.distances[site][home as usize], site)));
        self.order.sort_unstable();
        let (mut best, mut path, regrets) = (UNREACHED, Vec::new(), &mut self.regrets[index * count..][..count]);
        if is_thorough {
            regrets.fill(IMPOSSIBLE);
        }
        for &(least, site) in self.order.iter() {
            if least >= best && !is_thorough {
                break;
            }
            let first = model.local(site, 0);
            let price = |arc: usize| {
                (fixings.resources[first + arc] != Fixing::Out && !is_shut(arc / 2))
                    .then(|| prices[first + arc] + prices[model.trench(arc / 2)])
            };
            let allowance = if demand == 0 { UNLIMITED } else { town.allowances[home as usize] };
            let cutoff = if is_thorough { UNREACHED } else { best - to_site(site) };
            let Some(local) = self.router.cheapest(model, (home, site), [rates[LOCAL], allowance, cutoff], price)
            else {
                continue;
            };
            regrets[site] = (to_site(site) + local).into();
            if to_site(site) + local < best {
                (best, self.choices[index]) = (to_site(site) + local, site);
                self.router.last_path(&mut path);
            }
        }
        let site = Some(self.choices[index]).filter(|_| best != UNREACHED)?;
        regrets.iter_mut().filter(|_| is_thorough).for_each(|regret| *regret -= i128::from(best));
        trace(&self.search, model.sites[site].0, 0, &mut self.steps);
        let trenches = path.iter().filter(|_| model.has_trenches).map(|&arc| model.trench(arc / 2));
        let resources = path.iter().map(|&arc| model.local(site, arc)).chain(trenches).chain([model.room(site)]);
        self.steps.extend(resources.map(|resource| (index as u32, resource as u32)));
        Some(best + spanning)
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
