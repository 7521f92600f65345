//! The course of a search: a first solution, the root's bound, and then the core that the bound leaves.
//!
//! An instance that lacks some links has lower costs than the problem, so its bounds hold, but its solutions are priced
//! again before they count.

use super::ascent::{Ascent, Outcome};
use super::costs::{Costs, Wanted};
use super::crossover::improve;
use super::instance::Instance;
use super::regions::solve_apart;
use super::relaxation::Relaxation;
use super::search::{Found, branch_and_bound};
use super::start;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution, offer};
use super::tuning::{CORE_GROWTH, FEWEST_FOR_REGIONS, FIRST_LEG, MORE_STEPS, MOST_LEGS, SPARE_DEPTH, UNLIMITED_DEPTH};
use crate::Result;
use crate::limits::{Effort, Watch};
use crate::model::{Cost, flags};
use crate::support::chance::shuffle;

struct Stages<'a> {
    costs: &'a Costs<'a>,
    watch: &'a Watch,
    /// At true costs.
    found: Found,
    /// How many links of each client are held at most.
    depths: Vec<usize>,
}

pub(super) fn solve(costs: &Costs, link_budget: usize, watch: &Watch) -> Result<Found> {
    let best = Solution { open: Vec::new(), cost: costs.price(&[]) };
    let found = Found { best, lower_bound: 0, effort: Effort { subproblems: 1, iterations: 0 } };
    let (sites, room) = (costs.site_count(), costs.room());
    let depth = if room < sites { 3 * sites / (2 * room.max(1)) + SPARE_DEPTH } else { UNLIMITED_DEPTH };
    let mut stages = Stages { costs, watch, found, depths: vec![depth.min(link_budget); costs.ceilings.len()] };
    let (mut instance, mut root) = stages.start(link_budget)?;
    stages.bound_root(&mut instance, &mut root)?;
    if !stages.is_enough() {
        let (relaxation, cutoff) = (Relaxation::new(&instance, &root), stages.found.best.cost - instance.unit);
        let cost_limits: Vec<i64> =
            (0..instance.client_count()).map(|client| relaxation.cost_limit(client, cutoff)).collect();
        drop(instance);
        let mut depth = link_budget / cost_limits.len().max(1) + 1;
        while !stages.is_enough() {
            stages.search_core(&root, &cost_limits, depth)?;
            depth = depth.saturating_mul(CORE_GROWTH);
        }
    }
    Ok(stages.found)
}

impl Stages<'_> {
    /// The cost and the bound in the problem's units, once there is a solution that serves every client.
    fn progress(&self) -> Option<(Cost, Cost)> {
        let (cost, bound) = (self.found.best.cost, self.found.lower_bound);
        (!self.costs.leaves_a_client_out(cost))
            .then(|| (self.costs.original_cost(cost), self.costs.original_cost(bound)))
    }

    /// Whether the search should stop.
    fn is_enough(&self) -> bool {
        match self.progress() {
            Some((cost, bound)) => self.watch.close_enough(cost, bound) || self.watch.expired(),
            None => self.costs.leaves_a_client_out(self.found.lower_bound) || self.watch.expired(),
        }
    }

    /// Takes in a solution of some instance, and a bound on those that are cheaper still. True if the instance's lists
    /// are too short, because it takes the solution for better than any that is known.
    fn learn(&mut self, solution: &Solution, bound: i64) -> bool {
        if solution.cost < self.found.best.cost {
            self.offer(&solution.open);
        }
        self.found.lower_bound = self.found.lower_bound.max(bound.min(solution.cost));
        self.progress().into_iter().for_each(|(cost, bound)| self.watch.report(cost, bound));
        solution.cost < self.found.best.cost
    }

    fn offer(&mut self, open: &[usize]) {
        offer(&mut self.found.best, Solution { open: open.to_vec(), cost: self.costs.price(open) });
    }

    fn whole_instance(&self) -> Result<Instance> {
        let wanted = |client: usize| Wanted::Nearest { depth: self.depths[client], cost_limit: i64::MAX };
        self.costs.instance(&Vec::from_iter(0..self.costs.site_count()), wanted, self.watch)
    }

    /// Doubles the lists of the clients that press against a ceiling which is not their true one. False if none does.
    fn deepen(&mut self, instance: &mut Instance, pressure: &[i64]) -> Result<bool> {
        let is_short = |((pressure, ceiling), true_ceiling)| pressure >= ceiling && ceiling < true_ceiling;
        let short: Vec<bool> =
            pressure.iter().zip(&instance.ceilings).zip(&self.costs.ceilings).map(is_short).collect();
        if !short.contains(&true) || self.watch.expired() {
            return Ok(false);
        }
        self.depths.iter_mut().zip(&short).filter(|(_, is_short)| **is_short).for_each(|(depth, _)| *depth *= 2);
        let wanted = |client: usize| match short[client] {
            true => Wanted::Nearest { depth: self.depths[client], cost_limit: i64::MAX },
            false => Wanted::Known(instance.row(client), instance.ceilings[client]),
        };
        *instance = self.costs.instance(&Vec::from_iter(0..instance.site_count()), wanted, self.watch)?;
        Ok(true)
    }

    /// Finds a first solution, with lists long enough for it, and multipliers that suit it.
    fn start(&mut self, link_budget: usize) -> Result<(Instance, Subproblem)> {
        let (mut instance, mut sites) = (self.whole_instance()?, Vec::from_iter(0..self.costs.site_count()));
        // Neighbouring sites often have neighbouring numbers, and would replace each other one small step at a time.
        shuffle(&mut fastrand::Rng::with_seed(0), &mut sites);
        let mut open = Vec::new();
        loop {
            let candidates = &sites[..sites.len().div_ceil(instance.links.len() / link_budget + 1)];
            let assignment = Assignment::descend(&instance, &open, candidates, self.watch);
            let (solution, services) = (assignment.solution(), assignment.into_services());
            let paid: Vec<i64> = services.iter().map(|service| service.first).collect();
            if !(self.learn(&solution, 0) && self.deepen(&mut instance, &paid)?) {
                // Sites at random beat a local search that has barely begun.
                if self.watch.expired() {
                    self.offer(&sites[..sites.len().min(self.costs.room())]);
                }
                let root = start::root(&instance, &solution, &services);
                return Ok((instance, root));
            }
            open = solution.open;
        }
    }

    /// Solves the linear relaxation of the whole problem.
    fn bound_root(&mut self, instance: &mut Instance, root: &mut Subproblem) -> Result<()> {
        let (mut schedule, mut held, mut legs) = (FIRST_LEG, instance.site_count(), 0);
        while !self.is_enough() {
            let (mut best, mut is_kept) = (self.found.best.clone(), root.unclosed());
            best.open.iter().for_each(|&site| is_kept[site] = true);
            if let Some(thinned) = instance.thinned(&is_kept, &mut held) {
                *instance = thinned;
            }
            let mut ascent = Ascent::new(instance, self.watch);
            let outcome = ascent.run(root, &mut best, schedule);
            if outcome != Outcome::Exhausted {
                improve(instance, &mut best, ascent.round_off(root));
            }
            self.found.effort.iterations += ascent.iterations;
            let has_converged = outcome == Outcome::Converged && best.cost == self.found.best.cost;
            let bound = if outcome == Outcome::Exhausted { best.cost } else { instance.round_up(root.bound) };
            let is_underpriced = self.learn(&best, bound);
            if self.is_enough() {
                break;
            }
            let is_open = flags(instance.site_count(), &best.open);
            let pressure = |client| {
                let paid = if is_underpriced { instance.paid(client, &is_open) } else { 0 };
                paid.max((root.multipliers[client] as i64).saturating_add(1))
            };
            let pressure: Vec<i64> = (0..instance.client_count()).map(pressure).collect();
            let is_deeper = self.deepen(instance, &pressure)?;
            (legs, schedule.steps_in_a_round) = (legs + 1, schedule.steps_in_a_round + MORE_STEPS);
            if is_underpriced {
                // Sites may have been fixed against too low a cost.
                root.states.fill(State::Free);
                root.bound = self.found.lower_bound;
                if held < instance.site_count() {
                    (*instance, held) = (self.whole_instance()?, instance.site_count());
                }
            } else if (has_converged && !is_deeper) || legs >= MOST_LEGS {
                break;
            }
        }
        Ok(())
    }

    /// Searches among the sites that the root leaves, with up to `depth` of the links below each client's cost limit.
    fn search_core(&mut self, root: &Subproblem, cost_limits: &[i64], depth: usize) -> Result<()> {
        let sites: Vec<usize> = (0..root.states.len()).filter(|&site| root.states[site] != State::Closed).collect();
        let wanted =
            |client: usize| Wanted::Nearest { depth: depth.max(self.depths[client]), cost_limit: cost_limits[client] };
        let whole = self.costs.instance(&sites, wanted, self.watch)?;
        let mut start = root.part(&sites, &Vec::from_iter(0..cost_limits.len()));
        start.close_twins(&whole);
        let core = start.reduce(&whole);
        drop(whole);
        // What the core has of the best solution serves for crossing, though it may cost more.
        let open = self.found.best.open.iter().filter_map(|site| core.place_of(sites.binary_search(site).ok()?));
        let best = Solution { open: open.collect(), cost: self.found.best.cost };
        let (mut found, watch) = (Found { best, ..self.found }, self.watch);
        let mut is_enough = |found: &Found| {
            let mut lifted = core.lift(&found.best);
            lifted.open.iter_mut().for_each(|site| *site = sites[*site]);
            self.found.effort = found.effort;
            self.learn(&lifted, found.lower_bound) || self.is_enough()
        };
        if core.root.shares.iter().sum::<f64>() >= FEWEST_FOR_REGIONS && !is_enough(&found) {
            solve_apart(&core.instance, &core.root, &mut found, watch, &mut is_enough);
        }
        branch_and_bound(&core.instance, core.root.clone(), found, watch, is_enough);
        Ok(())
    }
}
