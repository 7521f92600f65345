//! One commodity's part of the Lagrangean relaxation: its cheapest way to be served, at its own prices.

use super::lagrangean::{Commodity, Fixing, Fixings, IMPOSSIBLE, Model};
use super::router::Router;
use super::town::{INTERCONNECT, LOCAL, UNLIMITED};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

/// What one commodity pays to use an arc; `None` where the fixings forbid that.
pub(super) struct Tolls<'a> {
    model: &'a Model<'a>,
    fixings: &'a Fixings,
    index: usize,
    commodity: Commodity,
    /// By resource.
    prices: &'a [i64],
    /// Its variable cost for a unit of length, by level.
    rates: [i64; 2],
}

impl<'a> Tolls<'a> {
    pub fn new(model: &'a Model<'a>, fixings: &'a Fixings, index: usize, prices: &'a [i64]) -> Self {
        let commodity = model.commodities[index];
        let mut rates = model.town.variable.map(|price| (price * commodity.demand).saturating_mul(1 << model.shift));
        // Behind a splitter, the variable cost is part of the arcs' steps.
        rates[INTERCONNECT] *= i64::from(model.town.splitter.is_none());
        Self { model, fixings, index, commodity, prices, rates }
    }

    fn is_shut(&self, edge: usize) -> bool {
        self.fixings.resources[self.model.trench(edge)] == Fixing::Out
    }

    /// In the tree that spans the trenches, which cannot run against the interconnection.
    fn spanning(&self, arc: usize) -> Option<i64> {
        (self.fixings.resources[arc ^ 1] != Fixing::In).then(|| self.prices[self.model.spanning(arc)])
    }

    fn interconnect(&self, arc: usize) -> Option<i64> {
        (self.fixings.resources[arc] != Fixing::Out)
            .then(|| self.prices[arc] + self.rates[INTERCONNECT] * self.model.town.edges[arc / 2].length)
    }

    /// In the tree whose resources start at `first`, without the variable cost.
    fn local(&self, first: usize, arc: usize) -> Option<i64> {
        (self.fixings.resources[first + arc] != Fixing::Out && !self.is_shut(arc / 2))
            .then(|| self.prices[first + arc] + self.prices[self.model.trench(arc / 2)])
    }
}

pub(super) struct PathFinder {
    from_centre: Dijkstra,
    router: Router,
    /// The sites, each after the least that a way through it can cost.
    sites: Vec<(i64, usize)>,
    /// The arcs from the best site so far.
    local_path: Vec<usize>,
}

impl PathFinder {
    pub fn new(node_count: usize) -> Self {
        Self {
            from_centre: Dijkstra::new(node_count),
            router: Router::new(node_count),
            sites: Vec::new(),
            local_path: Vec::new(),
        }
    }

    /// The site and the price of the commodity's cheapest way. It adds the commodity and each resource on that way to
    /// `steps`, and fills any `regrets` with how much dearer the way through each site is.
    pub fn cheapest_way(
        &mut self,
        tolls: &Tolls<'_>,
        regrets: Option<&mut [i128]>,
        steps: &mut Vec<(u32, u32)>,
    ) -> Option<(usize, i64)> {
        let (model, home) = (tolls.model, tolls.commodity.node);
        let mut take = |resource: usize| steps.push((tolls.index as u32, resource as u32));

        // From the centre to the customer, in the tree that spans the trenches.
        let mut spanning = 0;
        if model.has_trenches {
            self.search_from_centre(tolls, home, |arc| tolls.spanning(arc));
            spanning = Some(self.from_centre.label(home)).filter(|&label| label != UNREACHED)?;
            self.arcs_to(model, home).for_each(|arc| take(model.spanning(arc)));
        }

        // From the centre to a site, and from there to the customer.
        self.search_from_centre(tolls, NONE, |arc| tolls.interconnect(arc));
        let (site, price) = self.best_site(tolls, regrets)?;
        self.arcs_to(model, model.sites[site].0).for_each(&mut take);
        self.local_path.iter().for_each(|&arc| take(model.local(site, arc)));
        if model.has_trenches {
            self.local_path.iter().for_each(|&arc| take(model.trench(arc / 2)));
        }
        take(model.room(site));
        Some((site, price + spanning))
    }

    /// Finds the cheapest paths, as far as the node `until`.
    fn search_from_centre(&mut self, tolls: &Tolls<'_>, until: u32, toll: impl Fn(usize) -> Option<i64>) {
        let (model, search) = (tolls.model, &mut self.from_centre);
        search.clear();
        search.offer(model.town.root, 0, NONE);
        while let Some((node, label)) = search.settle().filter(|&(node, _)| node != until) {
            for (far, edge) in model.town.around(node).filter(|way| !tolls.is_shut(way.1 as usize)) {
                let arc = model.arc_into(edge, far);
                if let Some(toll) = toll(arc) {
                    search.offer(far, label.saturating_add(toll).min(UNLIMITED), arc as u32);
                }
            }
        }
    }

    /// The arcs of that search's path to `node`, the last first.
    fn arcs_to(&self, model: &Model<'_>, mut node: u32) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let arc = (node != model.town.root).then(|| self.from_centre.via(node))?;
            node = model.town.across(arc / 2, node);
            Some(arc as usize)
        })
    }

    /// Tries the most promising site first. Unless `regrets` are wanted, it skips those that cannot beat the best.
    fn best_site(&mut self, tolls: &Tolls<'_>, mut regrets: Option<&mut [i128]>) -> Option<(usize, i64)> {
        let (model, Commodity { node: home, demand }, rate) = (tolls.model, tolls.commodity, tolls.rates[LOCAL]);
        let (count, allowance) =
            (model.sites.len(), if demand == 0 { UNLIMITED } else { model.town.allowances[home as usize] });
        let to_site =
            |site: usize| self.from_centre.label(model.sites[site].0).saturating_add(tolls.prices[model.room(site)]);
        let usable =
            (0..count).filter(|&site| tolls.fixings.allowed[tolls.index * count + site] && to_site(site) != UNREACHED);
        self.sites.clear();
        self.sites.extend(usable.map(|site| (to_site(site) + rate * model.distances[site][home as usize], site)));
        self.sites.sort_unstable();

        regrets.iter_mut().for_each(|regrets| regrets.fill(IMPOSSIBLE));
        let (mut best, mut best_site) = (UNREACHED, None);
        for &(least, site) in &self.sites {
            if least >= best && regrets.is_none() {
                break;
            }
            let (first, cutoff) =
                (model.local(site, 0), if regrets.is_some() { UNREACHED } else { best - to_site(site) });
            let local =
                self.router.cheapest(model, (home, site), [rate, allowance, cutoff], |arc| tolls.local(first, arc));
            let Some(price) = local.map(|local| to_site(site) + local) else { continue };
            regrets.iter_mut().for_each(|regrets| regrets[site] = price.into());
            if price < best {
                (best, best_site) = (price, Some(site));
                self.router.last_path(&mut self.local_path);
            }
        }
        regrets.into_iter().flatten().for_each(|regret| *regret -= i128::from(best));
        Some((best_site?, best))
    }
}
