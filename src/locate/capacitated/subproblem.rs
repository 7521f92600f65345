//! One node of the search tree with capacities: better multipliers, fixing, and a split.

use super::instance::{Instance, NO_WAY};
use super::packing::{self, Packing};
use super::relaxation::{Fixings, Relaxation};
use crate::limits::{Effort, Watch};
use crate::locate::tuning::{
    CAPACITATED_BELOW_THE_ROOT, CAPACITATED_ROOT, DEFLECTION, FARTHEST_TARGET, FRACTIONAL_SITE, LEAST_SHARE_WEIGHT,
    MOST_SITES_PROBED, OVERSHOOT, Subgradient, TARGET_MARGIN_DIVISOR,
};
use crate::support::open_list::Open;

#[derive(Clone)]
pub(super) struct Subproblem {
    fixings: Fixings,
    multipliers: Vec<i64>,
    /// None of its solutions costs less.
    bound: i64,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub packing: Option<Packing>,
    pub rest: Vec<Subproblem>,
    pub effort: Effort,
}

/// How often each site, and each link, has lately been chosen.
struct Shares {
    sites: Vec<f32>,
    links: Vec<f32>,
}

impl Open for Subproblem {
    type Bound = i64;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.fixings.links) + 2 * size_of_val(&*self.multipliers) + self.fixings.sites.len()
    }
}

impl Subproblem {
    pub fn root(instance: &Instance) -> Self {
        let (sites, clients) = (0..instance.site_count() as u32, 0..instance.loads.len() as u32);
        let links = sites.flat_map(|site| clients.clone().map(move |client| (site, client)));
        let fixings = Fixings {
            sites: instance.is_required.iter().map(|&is_required| is_required.then_some(true)).collect(),
            assigned_to: vec![None; instance.loads.len()],
            links: links.filter(|&(site, client)| instance.cost(client as usize, site as usize) != NO_WAY).collect(),
        };
        let cheapest = |row: &[i64]| row.iter().copied().min().unwrap_or(0).min(instance.dearest) << instance.shift;
        Self {
            fixings,
            multipliers: instance.costs.chunks(instance.site_count()).map(cheapest).collect(),
            bound: 0,
            depth: 0,
        }
    }

    /// Bounds it, looks for a solution cheaper than `upper_bound`, and splits it unless that closes it.
    pub fn explore(mut self, instance: &Instance, mut upper_bound: i64, watch: &Watch) -> Outcome {
        let mut outcome = Outcome { effort: Effort { subproblems: 1, iterations: 0 }, ..Outcome::default() };
        let Some(mut relaxation) = self.tidy(instance).and_then(|()| Relaxation::new(instance, &self.fixings)) else {
            return outcome;
        };
        let Some((value, shares)) = self.ascend(instance, &mut relaxation, (&mut upper_bound, &mut outcome), watch)
        else {
            return outcome;
        };
        if self.bound >= upper_bound {
            return outcome;
        }
        let shares =
            self.fix(instance, &mut relaxation, (i128::from(upper_bound - 1) << instance.shift) - value, shares);
        self.depth += 1;
        let fractionality = |share: f32| share.min(1.0 - share);
        let sites = (0..instance.site_count()).filter(|&site| self.fixings.sites[site].is_none());
        let site = sites.max_by(|&a, &b| fractionality(shares.sites[a]).total_cmp(&fractionality(shares.sites[b])));
        let weighed = |at: usize| {
            (fractionality(shares.links[at]) + 1e-3 * shares.links[at])
                * (1.0 + instance.loads[self.fixings.links[at].1 as usize] as f32)
        };
        let link = (0..shares.links.len()).max_by(|&a, &b| weighed(a).total_cmp(&weighed(b)));
        let mut other = self.clone();
        match (site.filter(|&site| fractionality(shares.sites[site]) > FRACTIONAL_SITE), link) {
            (Some(site), _) => (self.fixings.sites[site], other.fixings.sites[site]) = (Some(true), Some(false)),
            (None, Some(at)) => {
                let (site, client) = other.fixings.links.remove(at);
                self.fixings.links.retain(|link| link.1 != client || link.0 == site);
            }
            // Every client is assigned, and its solution has been offered, or fixing has left one with no site.
            (None, None) => return outcome,
        }
        outcome.rest = vec![other, self];
        outcome
    }

    /// Drops the links of closed sites, and assigns each client that has one left. `None` if one has none.
    fn tidy(&mut self, instance: &Instance) -> Option<()> {
        let Fixings { sites, assigned_to, links } = &mut self.fixings;
        let mut room = instance.capacities.clone();
        (0..assigned_to.len()).for_each(|client| {
            assigned_to[client].into_iter().for_each(|site| room[site as usize] -= instance.loads[client])
        });
        loop {
            links.retain(|&(site, client)| {
                sites[site as usize] != Some(false)
                    && assigned_to[client as usize].is_none()
                    && instance.loads[client as usize] <= room[site as usize]
            });
            let mut options = vec![(0, 0); assigned_to.len()];
            links.iter().for_each(|&(site, client)| options[client as usize] = (options[client as usize].0 + 1, site));
            let cornered: Vec<usize> = (0..assigned_to.len())
                .filter(|&client| assigned_to[client].is_none() && options[client].0 < 2)
                .collect();
            if cornered.is_empty() {
                return Some(());
            }
            for client in cornered {
                let site = (options[client].0 == 1).then_some(options[client].1)?;
                (assigned_to[client], sites[site as usize], self.multipliers[client]) = (Some(site), Some(true), 0);
                room[site as usize] -= instance.loads[client];
            }
        }
    }

    /// Subgradient steps. Leaves the relaxation at the best multipliers, and returns their value.
    fn ascend(
        &mut self,
        instance: &Instance,
        relaxation: &mut Relaxation<'_>,
        (upper_bound, outcome): (&mut i64, &mut Outcome),
        watch: &Watch,
    ) -> Option<(i128, Shares)> {
        let (fixings, unit) = (&self.fixings, f64::from(1 << instance.shift));
        let mut shares = Shares { sites: vec![0.0; fixings.sites.len()], links: vec![0.0; fixings.links.len()] };
        let (mut trial, mut direction) = (self.multipliers.clone(), vec![0.0; self.multipliers.len()]);
        let Subgradient { first_factor: mut factor, patience, least_factor, most_steps, rounding_interval } =
            if self.depth == 0 { CAPACITATED_ROOT } else { CAPACITATED_BELOW_THE_ROOT };
        let (mut best, mut failures) = (i128::MIN, 0);
        let mut offer = |relaxation: &Relaxation<'_>, upper_bound: &mut i64| {
            if let Some(packing) = rounded(instance, fixings, relaxation).filter(|packing| packing.cost < *upper_bound)
            {
                (*upper_bound, outcome.packing) = (packing.cost, Some(packing));
            }
        };
        let mut steps = 0;
        while steps < most_steps && factor > least_factor && (steps == 0 || !watch.expired()) {
            let value = relaxation.evaluate(fixings, &trial)?;
            steps += 1;
            let mut lack: Vec<f64> =
                fixings.assigned_to.iter().map(|site| if site.is_none() { 1.0 } else { 0.0 }).collect();
            let weight = (1.0 / steps as f32).max(LEAST_SHARE_WEIGHT);
            shares
                .sites
                .iter_mut()
                .zip(&relaxation.is_open)
                .for_each(|(share, &is_open)| *share += weight * (f32::from(u8::from(is_open)) - *share));
            shares.links.iter_mut().for_each(|share| *share *= 1.0 - weight);
            for link in relaxation.packed.iter().filter(|link| relaxation.is_open[link.0 as usize]) {
                lack[link.1 as usize] -= 1.0;
                fixings.links.binary_search(link).into_iter().for_each(|at| shares.links[at] += weight);
            }
            let is_solution = lack.iter().all(|&lack| lack == 0.0);
            if is_solution || steps % rounding_interval == 1 {
                offer(relaxation, upper_bound);
            }
            if value > best {
                (best, failures) = (value, 0);
                self.multipliers.clone_from(&trial);
            } else {
                failures += 1;
                factor *= if failures % patience == 0 { 0.5 } else { 1.0 };
            }
            if is_solution || best > i128::from(*upper_bound - 1) << instance.shift {
                break;
            }
            direction.iter_mut().zip(lack).for_each(|(direction, lack)| *direction = lack + DEFLECTION * *direction);
            let norm: f64 = direction.iter().map(|part| part * part).sum();
            let target = (*upper_bound as f64 * unit * OVERSHOOT)
                .min(FARTHEST_TARGET * best as f64 + instance.dearest as f64 * unit / TARGET_MARGIN_DIVISOR + unit);
            let length = factor * (target - value as f64) / norm.max(1.0);
            let moved = |(multiplier, part): (&mut i64, &f64)| {
                *multiplier =
                    multiplier.saturating_add((length * part) as i64).clamp(0, instance.dearest << instance.shift)
            };
            trial.iter_mut().zip(&direction).for_each(moved);
        }
        outcome.effort.iterations += u64::from(steps);
        self.bound =
            self.bound.max(((best + (1 << instance.shift) - 1) >> instance.shift).clamp(0, i64::MAX.into()) as i64);
        if self.bound < *upper_bound {
            relaxation.evaluate(fixings, &self.multipliers)?;
            offer(relaxation, upper_bound);
        }
        Some((best, shares))
    }

    /// Rules out each choice that would alone raise the bound by more than `slack`. Returns the shares of what is left.
    fn fix(&mut self, instance: &Instance, relaxation: &mut Relaxation<'_>, slack: i128, shares: Shares) -> Shares {
        let (fixings, was_open) = (&mut self.fixings, relaxation.is_open.clone());
        let (base, mut opening) = (relaxation.choose(&fixings.sites).unwrap_or(0), vec![0; was_open.len()]);
        let mut probe = fixings.sites.clone();
        for site in (0..was_open.len()).filter(|_| was_open.len() <= MOST_SITES_PROBED) {
            if probe[site].is_none() {
                probe[site] = Some(!was_open[site]);
                let rise = relaxation.choose(&probe).map_or(slack + 1, |value| value - base);
                probe[site] = None;
                opening[site] = if was_open[site] { 0 } else { rise.max(0) };
                fixings.sites[site] = (rise > slack).then_some(was_open[site]);
            }
        }
        let mut is_kept = Vec::with_capacity(fixings.links.len());
        for links in fixings.links.chunk_by(|a, b| a.0 == b.0) {
            let site = links[0].0 as usize;
            relaxation.gather(links, &self.multipliers);
            relaxation.knapsack.sort();
            let packed = (instance.site_costs[site] << instance.shift) - relaxation.values[site];
            is_kept.extend(links.iter().map(|&(_, client)| {
                let profit =
                    self.multipliers[client as usize] - (instance.cost(client as usize, site) << instance.shift);
                let others =
                    relaxation.knapsack.relaxed(0, relaxation.room[site] - instance.loads[client as usize]).min(packed);
                fixings.sites[site] != Some(false)
                    && opening[site] + (i128::from(packed - others) - i128::from(profit)).max(0) <= slack
            }));
        }
        let links;
        (fixings.links, links) = fixings
            .links
            .iter()
            .zip(shares.links)
            .zip(is_kept)
            .filter_map(|((&link, share), is_kept)| is_kept.then_some((link, share)))
            .unzip();
        Shares { links, ..shares }
    }
}

/// A solution near the relaxation's answer, in which a client that several sites want goes to the cheapest.
fn rounded(instance: &Instance, fixings: &Fixings, relaxation: &Relaxation<'_>) -> Option<Packing> {
    let mut wishes = fixings.assigned_to.clone();
    for &(site, client) in relaxation.packed.iter().filter(|link| relaxation.is_open[link.0 as usize]) {
        let (wish, cost) = (&mut wishes[client as usize], |site: u32| instance.cost(client as usize, site as usize));
        *wish = wish.filter(|&other| cost(other) <= cost(site)).or(Some(site));
    }
    packing::complete(instance, (0..instance.site_count()).filter(|&site| relaxation.is_open[site]).collect(), &wishes)
}
