//! One node of the search tree of a small town: better prices by the volume algorithm, fixing, and a split.

use super::annealing::{Annealer, Plan};
use super::lagrangean::{Fixing, Fixings, Model};
use super::relaxation::Relaxation;
use super::tuning::{
    ASSIGNMENT_WEIGHT, BLEND, LEAST_GAIN, LEAST_SHARE_WEIGHT, NEARLY_WHOLE, POLISH, SITE_WEIGHT, STRETCHES,
    WAIVER_WEIGHT, WIDEST_GAP_DIVISOR,
};
use super::volume::{Multipliers, Volume};
use crate::limits::{Effort, Watch};
use crate::support::open_list::Open;

#[derive(Clone)]
pub(super) struct Subproblem {
    fixings: Fixings,
    multipliers: Multipliers,
    /// None of its designs costs less.
    bound: i128,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub plan: Option<Plan>,
    pub rest: Vec<Subproblem>,
    pub effort: Effort,
}

#[derive(Clone, Copy)]
enum Split {
    /// On whether a commodity is left out.
    Waiver(usize),
    Site(usize),
    Assignment(usize, usize),
    Resource(usize),
}

/// How often each choice has lately been made.
struct Shares {
    waivers: Vec<f32>,
    sites: Vec<f32>,
    assignments: Vec<f32>,
    resources: Vec<f32>,
}

impl Open for Subproblem {
    type Bound = i128;

    fn bound(&self) -> i128 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.multipliers.prices) + self.fixings.resources.len() + self.fixings.allowed.len()
    }
}

impl Subproblem {
    pub fn root(model: &Model<'_>, bound: i128) -> Self {
        Self { fixings: model.root_fixings(), multipliers: Multipliers::default(), bound, depth: 0 }
    }

    /// Bounds it, looks for a design cheaper than `upper_bound`, and splits it unless that closes it.
    pub fn explore(mut self, model: &Model<'_>, mut upper_bound: i128, watch: &Watch) -> Outcome {
        let (mut relaxation, mut outcome) = (Relaxation::new(model, upper_bound), Outcome::default());
        outcome.effort.subproblems = 1;
        let Some((value, shares)) = self.ascend(model, &mut relaxation, upper_bound, watch, &mut outcome.effort) else {
            return outcome;
        };
        if self.bound >= upper_bound || watch.expired() {
            outcome.rest.extend((self.bound < upper_bound).then_some(self));
            return outcome;
        }
        let mut round = |relaxation: &Relaxation<'_>, upper_bound: &mut i128| {
            let mut annealer = Annealer::new(model.town, &relaxation.layout(), &[], value as u64, watch);
            let mut plan = None;
            annealer.run(POLISH, 0.0, &mut plan, false, watch);
            if let Some(plan) = plan.filter(|plan| plan.cost < *upper_bound) {
                *upper_bound = plan.cost;
                outcome.plan = Some(plan);
            }
        };
        round(&relaxation, &mut upper_bound);
        // What a budget's discount repays depends on the best design, which may have changed.
        let unpaid = value - relaxation.repayment();
        relaxation.upper_bound = upper_bound;
        let (value, before) = (unpaid + relaxation.repayment(), self.fixings.clone());
        self.fix(model, &relaxation, ((upper_bound - 1) << model.shift) - value);
        let mut split = self.most_fractional(model, &shares, value).or_else(|| self.first_free(model, &relaxation));
        if split.is_none() {
            // With no prices, paths that use only what is settled are a design that costs no more than the bound.
            // Where arcs have steps it may cost more, but it is then the only design that is left.
            let prices = std::mem::take(&mut self.multipliers).prices;
            prices.iter().for_each(|price| relaxation.set_price(price.commodity, price.resource, 0));
            relaxation.set_discount(0.0);
            self.fixings = before;
            let Some(plain) = relaxation.evaluate(&self.fixings, false) else { return outcome };
            round(&relaxation, &mut upper_bound);
            self.bound = self.bound.max(plain >> model.shift);
            split = self.first_free(model, &relaxation);
        }
        outcome.rest =
            split.filter(|_| self.bound < upper_bound).map_or_else(Vec::new, |split| self.divide(model, split));
        outcome
    }

    /// Leaves `relaxation` at the best prices, and returns their value. `None` if the fixings leave no design.
    fn ascend(
        &mut self,
        model: &Model<'_>,
        relaxation: &mut Relaxation<'_>,
        upper_bound: i128,
        watch: &Watch,
        effort: &mut Effort,
    ) -> Option<(i128, Shares)> {
        let mut volume =
            Volume::new(relaxation, model, &self.fixings, &mut self.multipliers, [self.bound, upper_bound]);
        let (unit, stretch) = (1 << model.shift, STRETCHES[usize::from(self.depth > 0)]);
        let (enough, mut shares, mut checkpoint) = ((upper_bound - 1) * unit, Shares::new(relaxation), 0);
        for step in 0_u32.. {
            effort.iterations += 1;
            let value = relaxation.evaluate(&self.fixings, false)?;
            volume.observe(relaxation, value, if step == 0 && self.depth == 0 { 1.0 } else { BLEND });
            shares.add(relaxation, (1.0 / (step + 1) as f32).max(LEAST_SHARE_WEIGHT));
            if step % stretch == 0 {
                let gap = (enough + 1 - checkpoint).min(volume.best.abs() / WIDEST_GAP_DIVISOR + unit);
                if step > 0 && ((volume.best - checkpoint) as f64) < LEAST_GAIN * gap as f64 {
                    break;
                }
                checkpoint = volume.best;
            }
            if volume.best > enough || volume.is_at_rest() || watch.expired() {
                break;
            }
            volume.step(relaxation);
        }
        let best = volume.finish(relaxation);
        self.bound = self.bound.max(relaxation.bound(best));
        Some((relaxation.evaluate(&self.fixings, true)?, shares))
    }

    /// Rules out each choice that would alone raise the bound by more than `room`.
    fn fix(&mut self, model: &Model<'_>, relaxation: &Relaxation<'_>, room: i128) {
        let (fixings, count) = (&mut self.fixings, model.sites.len());
        let free = |is_open: bool| {
            (0..count)
                .filter(move |&site| relaxation.is_open[site] == is_open)
                .filter(|&site| fixings.sites[site] == Fixing::Free)
                .map(|site| relaxation.site_values[site])
        };
        let is_full = relaxation.is_open.iter().filter(|&&is_open| is_open).count() == model.town.limit;
        let (displaced, replacement) =
            (if is_full { free(true).max() } else { Some(0) }, free(false).min().unwrap_or(0).min(0));
        for site in 0..count {
            let value = relaxation.site_values[site];
            let opening = if relaxation.is_open[site] {
                0
            } else {
                displaced.map_or(i128::MAX / 2, |displaced| value - displaced)
            };
            if fixings.sites[site] == Fixing::Free && opening > room {
                fixings.sites[site] = Fixing::Out;
            } else if fixings.sites[site] == Fixing::Free && relaxation.is_open[site] && replacement - value > room {
                fixings.sites[site] = Fixing::In;
            }
            for cell in (site..fixings.allowed.len()).step_by(count) {
                fixings.allowed[cell] &=
                    fixings.sites[site] != Fixing::Out && relaxation.regrets[cell] + opening <= room;
            }
            for resource in model.local(site, 0)..model.local(site + 1, 0) {
                if fixings.resources[resource] == Fixing::Free
                    && fixings.sites[site] != Fixing::Out
                    && opening + relaxation.surcharges[resource].max(0) > room
                {
                    fixings.resources[resource] = Fixing::Out;
                }
            }
        }
        for (fixing, &regret) in fixings.waivers.iter_mut().zip(&relaxation.waiver_regrets) {
            *fixing = if *fixing == Fixing::Free && regret > room { Fixing::Out } else { *fixing };
        }
        for resource in (0..model.arc_count()).chain(model.trench(0)..model.room(0)) {
            if fixings.resources[resource] == Fixing::Free && relaxation.surcharges[resource] > room {
                fixings.resources[resource] = Fixing::Out;
            }
        }
    }

    fn is_undecided(&self, count: usize, commodity: usize, site: usize) -> bool {
        let allowed = &self.fixings.allowed[commodity * count..][..count];
        allowed[site] && allowed.iter().filter(|&&is_allowed| is_allowed).count() > 1
    }

    /// Whether a split on a resource would settle something.
    fn may_split(&self, model: &Model<'_>, resource: usize) -> bool {
        let is_real = match resource.checked_sub(model.local(0, 0)) {
            Some(rest) => self.fixings.sites[rest / model.arc_count()] == Fixing::In,
            None => resource < model.arc_count() || (model.trench(0)..model.room(0)).contains(&resource),
        };
        let matters = || model.cost_of(resource) > 0 || (model.has_steps() && model.arc_of(resource).is_some());
        is_real && self.fixings.resources[resource] == Fixing::Free && matters()
    }

    /// The choice that is the most evenly made, for what it costs.
    fn most_fractional(&self, model: &Model<'_>, shares: &Shares, value: i128) -> Option<Split> {
        let count = model.sites.len();
        let usual = (value >> model.shift).max(1) as f32 / model.commodities.len().max(1) as f32;
        let mean_demand = model.town.total_demand.max(1) as f32 / model.town.customers.len().max(1) as f32;
        let sites = (0..count)
            .filter(|&site| self.fixings.sites[site] == Fixing::Free)
            .map(|site| (SITE_WEIGHT * usual * fractionality(shares.sites[site]), Split::Site(site)));
        let assignments = (0..shares.assignments.len())
            .filter(|&cell| self.is_undecided(count, cell / count, cell % count))
            .map(|cell| {
                let weight = (model.commodities[cell / count].demand as f32 / mean_demand).sqrt();
                (
                    ASSIGNMENT_WEIGHT * usual * weight * fractionality(shares.assignments[cell]),
                    Split::Assignment(cell / count, cell % count),
                )
            });
        let resources = (0..shares.resources.len()).filter(|&resource| self.may_split(model, resource));
        let resources = resources.map(|resource| {
            (model.cost_of(resource) as f32 * fractionality(shares.resources[resource]), Split::Resource(resource))
        });
        let waivers = (0..shares.waivers.len())
            .filter(|&commodity| self.fixings.waivers[commodity] == Fixing::Free)
            .map(|commodity| {
                (WAIVER_WEIGHT * usual * fractionality(shares.waivers[commodity]), Split::Waiver(commodity))
            });
        sites
            .chain(waivers)
            .chain(assignments)
            .chain(resources)
            .filter(|choice| choice.0 > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|choice| choice.1)
    }

    /// Something that the paths use and that is not settled.
    fn first_free(&self, model: &Model<'_>, relaxation: &Relaxation<'_>) -> Option<Split> {
        let choices = || relaxation.choices.iter().enumerate().filter_map(|(index, &site)| Some((index, site?)));
        let waiver = self.fixings.waivers.iter().position(|&fixing| fixing == Fixing::Free).map(Split::Waiver);
        let site =
            choices().find(|&(_, site)| self.fixings.sites[site] == Fixing::Free).map(|(_, site)| Split::Site(site));
        let assignment = choices().find(|&(commodity, site)| self.is_undecided(model.sites.len(), commodity, site));
        let used =
            relaxation.steps.iter().map(|step| step.1 as usize).filter(|&resource| self.may_split(model, resource));
        waiver
            .or(site)
            .or(assignment.map(|(commodity, site)| Split::Assignment(commodity, site)))
            .or(used.max_by_key(|&resource| model.cost_of(resource)).map(Split::Resource))
    }

    fn divide(mut self, model: &Model<'_>, split: Split) -> Vec<Self> {
        self.depth += 1;
        let (mut with, mut without, count) = (self.clone(), self, model.sites.len());
        match split {
            Split::Waiver(commodity) => {
                (with.fixings.waivers[commodity], without.fixings.waivers[commodity]) = (Fixing::In, Fixing::Out);
                with.fixings.allowed[commodity * count..][..count].fill(false);
            }
            Split::Site(site) => {
                (with.fixings.sites[site], without.fixings.sites[site]) = (Fixing::In, Fixing::Out);
                without.fixings.allowed.iter_mut().skip(site).step_by(count).for_each(|is_allowed| *is_allowed = false);
            }
            Split::Assignment(commodity, site) => {
                (with.fixings.sites[site], with.fixings.waivers[commodity]) = (Fixing::In, Fixing::Out);
                with.fixings.allowed[commodity * count..][..count]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(other, is_allowed)| *is_allowed = other == site);
                without.fixings.allowed[commodity * count + site] = false;
            }
            Split::Resource(resource) => {
                // A tree enters each node once. Unless arcs have steps, nothing is gained by entering one twice.
                if let Some((_, arc, first)) = model.arc_of(resource).filter(|_| model.has_steps()) {
                    let (town, head) = (model.town, model.town.edges[arc / 2].ends[1 - arc % 2]);
                    for edge in town.around(head).map(|way| way.1).chain(town.entrance(head)) {
                        with.fixings.resources[first + model.arc_into(edge, head)] = Fixing::Out;
                    }
                }
                (with.fixings.resources[resource], without.fixings.resources[resource]) = (Fixing::In, Fixing::Out)
            }
        }
        vec![without, with]
    }
}

impl Shares {
    fn new(relaxation: &Relaxation<'_>) -> Self {
        Self {
            waivers: vec![0.0; relaxation.choices.len()],
            sites: vec![0.0; relaxation.is_open.len()],
            assignments: vec![0.0; relaxation.packed.len()],
            resources: vec![0.0; relaxation.built.len()],
        }
    }

    fn add(&mut self, relaxation: &Relaxation<'_>, weight: f32) {
        let blend = |share: &mut f32, is_made: bool| *share += weight * (f32::from(u8::from(is_made)) - *share);
        let count = self.sites.len();
        self.sites.iter_mut().zip(&relaxation.is_open).for_each(|(share, &is_open)| blend(share, is_open));
        self.resources.iter_mut().zip(&relaxation.built).for_each(|(share, &is_built)| blend(share, is_built));
        self.waivers.iter_mut().zip(&relaxation.choices).for_each(|(share, choice)| blend(share, choice.is_none()));
        for (shares, &choice) in self.assignments.chunks_mut(count.max(1)).zip(&relaxation.choices) {
            shares.iter_mut().enumerate().for_each(|(site, share)| blend(share, Some(site) == choice));
        }
    }
}

/// How far a share is from 0 or 1.
fn fractionality(share: f32) -> f32 {
    Some(share.min(1.0 - share)).filter(|&distance| distance >= NEARLY_WHOLE).unwrap_or(0.0)
}
