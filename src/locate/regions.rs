//! Solving the regions of a large problem apart, so that their gaps add up and their branches do not multiply.
//!
//! The limit on open sites becomes a price, and a client between regions pays its multiplier and takes what it gains
//! from each. Regions that disagree about a client are joined, and the price moves until the right number of sites open.

use rayon::prelude::*;

use super::costs::HEADROOM;
use super::crossover::{cross, improve};
use super::instance::{Instance, Link};
use super::relaxation::Relaxation;
use super::search::{Found, branch_and_bound};
use super::subproblem::Subproblem;
use super::swap::{Assignment, Solution};
use super::tuning::{BUDGET_GROWTH, CENTRING_SWEEPS, FIRST_BUDGET, FIRST_STRIDE_PARTS, LARGEST_REGION, NEARLY_WHOLE};
use crate::limits::{Effort, Watch};
use crate::support::sets::Sets;

struct Region {
    sites: Vec<usize>,
    clients: Vec<usize>,
    instance: Instance,
}

/// What is known of the region that a site leads, at the present price.
#[derive(Clone, Copy)]
struct Verdict {
    size: usize,
    /// The region's bound, less its clients' ceilings.
    bound: i64,
    is_proved: bool,
}

struct Decomposition<'a> {
    instance: &'a Instance,
    watch: &'a Watch,
    start: Subproblem,
    /// The multipliers in whole units.
    multipliers: Vec<i64>,
    price: i64,
    groups: Sets,
    verdicts: Vec<Option<Verdict>>,
    /// The regions' solutions together.
    is_open: Vec<bool>,
}

/// The search for the price at which the regions open as many sites as the limit allows.
#[derive(Default)]
struct Bracket {
    /// The latest price at which too many sites opened, and too few, with the solution.
    sides: [Option<(i64, Solution)>; 2],
    stride: i64,
}

impl Bracket {
    /// The price to try after one whose solution left this gap, unless it has been tried.
    fn next_price(&mut self, instance: &Instance, price: i64, solution: Solution, gap: i64) -> Option<i64> {
        let excess = solution.open.len() as i64 - instance.max_open as i64;
        self.sides[usize::from(excess <= 0)] = Some((price, solution));
        let next = if let [Some((_, many)), Some((_, few))] = &self.sides {
            // Where the two solutions cost the same.
            (few.cost - many.cost) / (many.open.len() - few.open.len()) as i64
        } else {
            let closing = (gap / excess.abs().max(1)).min(price / FIRST_STRIDE_PARTS);
            self.stride = (2 * self.stride).max(closing).max(instance.unit);
            price + self.stride * excess.signum()
        };
        Some(next.max(0) & -instance.unit).filter(|&next| self.sides.iter().flatten().all(|side| side.0 != next))
    }
}

/// Improves `found` until `is_enough`, or until the regions have grown too large or no price closes the gap.
pub(super) fn solve_apart(
    instance: &Instance,
    root: &Subproblem,
    found: &mut Found,
    watch: &Watch,
    mut is_enough: impl FnMut(&Found) -> bool,
) {
    let mut parts = Decomposition::new(instance, root, &found.best, watch);
    let (mut budget, mut bracket) = (FIRST_BUDGET, Bracket::default());
    while let Some((regions, ceilings)) = parts.regions() {
        let (bound, is_proved) = parts.solve(regions, &ceilings, budget, &mut found.effort);
        let sites = || 0..instance.site_count();
        let open: Vec<usize> = sites().filter(|&site| parts.is_open[site]).collect();
        let candidates: Vec<usize> = sites().filter(|&site| root.shares[site] > 0.0 || parts.is_open[site]).collect();
        let repaired = Assignment::descend(instance, &open, &candidates, watch).solution();
        let others = bracket.sides.iter().flatten().map(|side| &side.1).chain([&found.best]);
        let mixtures: Vec<Solution> = others.filter_map(|other| cross(instance, &other.open, &open)).collect();
        mixtures.into_iter().chain([repaired]).for_each(|solution| improve(instance, &mut found.best, solution));
        found.lower_bound = found.lower_bound.max(bound).min(found.best.cost);
        if is_enough(found) || found.lower_bound == found.best.cost || watch.expired() {
            return;
        }
        if parts.join_where_they_disagree(&ceilings) {
            continue;
        }
        if !is_proved {
            budget = budget.saturating_mul(BUDGET_GROWTH);
            continue;
        }
        let solution = Solution { cost: instance.cost_of(&open), open };
        let Some(price) = bracket.next_price(instance, parts.price, solution, found.best.cost - bound) else { return };
        parts.price = price;
        parts.verdicts.fill(None);
    }
}

impl<'a> Decomposition<'a> {
    /// A region is at first the sites around one that the relaxation opens, or around several that it leaves in doubt.
    fn new(instance: &'a Instance, root: &Subproblem, best: &Solution, watch: &'a Watch) -> Self {
        let whole = |value: i64| (value + instance.unit / 2) & -instance.unit;
        let mut relaxation = Relaxation::new(instance, root);
        let price = relaxation.price();
        (0..CENTRING_SWEEPS).for_each(|_| relaxation.centre(root, price));
        let mut groups = Sets::new(instance.site_count());
        // For each site, the cheapest link to it of any client, and the site that this client uses.
        let mut anchors = vec![None; instance.site_count()];
        for (client, &multiplier) in relaxation.multipliers.iter().enumerate() {
            let row = instance.row(client);
            let used = row.iter().filter(|link| root.shares[link.site as usize] > NEARLY_WHOLE);
            let Some(nearest) = used.clone().next() else { continue };
            let gainful = used.take_while(|link| link.cost <= multiplier).map(|link| link.site as usize);
            groups.join_all(gainful.filter(|&site| root.shares[site] < 1.0 - NEARLY_WHOLE));
            for link in row.iter().filter(|link| root.shares[link.site as usize] <= NEARLY_WHOLE) {
                let (anchor, claim) = (&mut anchors[link.site as usize], (link.cost, nearest.site as usize));
                *anchor = Some(anchor.map_or(claim, |old| claim.min(old)));
            }
        }
        for (site, anchor) in anchors.into_iter().enumerate() {
            groups.join_all(anchor.map(|(_, used)| used).into_iter().chain([site]));
        }
        let multipliers = relaxation.multipliers.iter().map(|&value| value as f64).collect();
        Self {
            instance,
            watch,
            start: Subproblem { multipliers, bound: 0, ..root.clone() },
            multipliers: relaxation.multipliers.into_iter().map(whole).collect(),
            price: whole(price),
            groups,
            verdicts: vec![None; instance.site_count()],
            is_open: crate::model::flags(instance.site_count(), &best.open),
        }
    }

    /// The regions that are yet to be solved, and each client's ceiling in them. `None` if one is most of the problem.
    fn regions(&mut self) -> Option<(Vec<Region>, Vec<i64>)> {
        let instance = self.instance;
        if i128::from(self.price) * instance.site_count() as i128 > HEADROOM / 2 {
            return None;
        }
        let leaders: Vec<usize> = (0..instance.site_count()).map(|site| self.groups.leader(site)).collect();
        let (mut members, mut places) = (vec![Vec::new(); leaders.len()], Vec::new());
        for (site, &leader) in leaders.iter().enumerate() {
            places.push(members[leader].len() as u32);
            members[leader].push(site);
        }
        if members.iter().any(|sites| sites.len() as f64 > LARGEST_REGION * leaders.len() as f64) {
            return None;
        }
        let region = |(sites, verdict): (Vec<usize>, &mut Option<Verdict>)| {
            *verdict = verdict.filter(|verdict| verdict.is_proved && verdict.size == sites.len());
            let costs = sites.iter().map(|&site| instance.site_costs[site] + self.price).collect();
            let instance = Instance::new(instance.unit, sites.len(), 0, costs);
            (verdict.is_none() && !sites.is_empty()).then_some(Region { sites, clients: Vec::new(), instance })
        };
        let mut regions: Vec<Option<Region>> = members.into_iter().zip(&mut self.verdicts).map(region).collect();
        let mut ceilings = Vec::new();
        for (client, &multiplier) in self.multipliers.iter().enumerate() {
            let (row, leader) = (instance.row(client), |link: &Link| leaders[link.site as usize]);
            // Up to its first link to a second region, a client is held to its true cost.
            let abroad = row.iter().find(|link| leader(link) != leader(&row[0]));
            let ceiling = abroad.map_or(instance.ceilings[client], |link| link.cost.max(multiplier));
            let below = || row.iter().take_while(|link| link.cost < ceiling);
            for link in below() {
                if let Some(region) =
                    regions[leader(link)].as_mut().filter(|region| region.clients.last() != Some(&client))
                {
                    let own = below().filter(|other| leader(other) == leader(link));
                    let own = own.map(|link| Link { cost: link.cost, site: places[link.site as usize] });
                    region.instance.add_client(own, ceiling);
                    region.clients.push(client);
                }
            }
            ceilings.push(ceiling);
        }
        Some((regions.into_iter().flatten().collect(), ceilings))
    }

    /// Gives each region about `budget` subproblems. Returns the whole bound, and whether every region is solved.
    fn solve(&mut self, regions: Vec<Region>, ceilings: &[i64], budget: u64, effort: &mut Effort) -> (i64, bool) {
        let solve = |Region { sites, clients, instance }: &Region| {
            let open: Vec<usize> = (0..sites.len()).filter(|&place| self.is_open[sites[place]]).collect();
            let best = Solution { cost: instance.cost_of(&open), open };
            let (root, found) =
                (self.start.part(sites, clients), Found { best, lower_bound: 0, effort: Effort::default() });
            branch_and_bound(instance, root, found, self.watch, |found| found.effort.subproblems >= budget)
        };
        for (found, region) in regions.par_iter().map(solve).collect::<Vec<_>>().into_iter().zip(&regions) {
            region.sites.iter().for_each(|&site| self.is_open[site] = false);
            found.best.open.iter().for_each(|&place| self.is_open[region.sites[place]] = true);
            let bound = found.lower_bound - region.instance.ceilings.iter().sum::<i64>();
            let is_proved = found.lower_bound == found.best.cost;
            self.verdicts[region.sites[0]] = Some(Verdict { size: region.sites.len(), bound, is_proved });
            *effort += found.effort;
        }
        let refund = self.price * self.instance.max_open.min(self.instance.site_count()) as i64;
        let paid = self.instance.fixed_cost + ceilings.iter().sum::<i64>() - refund;
        let verdicts = || self.verdicts.iter().flatten();
        let bound = i128::from(paid) + verdicts().map(|verdict| i128::from(verdict.bound)).sum::<i128>();
        (bound.max(0) as i64, verdicts().all(|verdict| verdict.is_proved))
    }

    /// Joins the regions around each client that gains from two of them, or pays more than its ceiling.
    fn join_where_they_disagree(&mut self, ceilings: &[i64]) -> bool {
        let mut has_joined = false;
        for (client, &ceiling) in ceilings.iter().enumerate() {
            let (row, site) = (self.instance.row(client), |link: &Link| link.site as usize);
            let open = row.iter().filter(|link| self.is_open[site(link)]);
            has_joined |= if self.instance.paid(client, &self.is_open) > ceiling {
                self.groups.join_all(row.iter().take_while(|link| link.cost <= ceiling).map(site))
            } else {
                self.groups.join_all(open.take_while(|link| link.cost < ceiling).map(site))
            };
        }
        has_joined
    }
}
