//! Location in which the open sites must also be joined, at a cost that only grows with them.
//!
//! The search splits on sites, depth first. It adds the cost of joining the open ones to the location's own bound.

use std::sync::Arc;

use super::ascent::{Ascent, Outcome};
use super::branching::{PseudoCosts, halves};
use super::instance::{Instance, Link};
use super::relaxation::Relaxation;
use super::start;
use super::subproblem::{State, Subproblem};
use super::swap::{Assignment, Solution};
use super::tuning::{CONNECTED_BELOW_THE_ROOT, CONNECTED_ROOT};
use crate::limits::{Effort, Watch};

/// Multipliers are multiples of one part in this many of a unit of cost.
const UNIT: i64 = 256;

/// The cheapest way to join some sites.
pub(crate) trait Connection: Clone {
    fn sites(&self) -> &[usize];
    fn cost(&self) -> i64;
    /// The cost with one more site.
    fn cost_with(&self, site: usize) -> i64;
    /// `None` if it can take no more.
    fn with(&self, site: usize) -> Option<Self>;
}

/// The sum of all ceilings and any set of sites must be below 2⁵².
pub(crate) struct ConnectedProblem {
    pub site_costs: Vec<i64>,
    pub max_open: usize,
    /// For each client, its cost at each site, and what it pays if that is less.
    pub clients: Vec<(Vec<i64>, i64)>,
}

struct Node<C> {
    subproblem: Subproblem,
    /// It joins some of the open sites.
    connection: C,
    instance: Arc<Instance>,
    /// How many sites have links there.
    held: usize,
}

pub(crate) struct ConnectedSearch<'a, C> {
    /// It joins the sites of the best solution.
    pub best: C,
    pub cost: i64,
    pub effort: Effort,
    stack: Vec<Node<C>>,
    pseudo_costs: PseudoCosts,
    watch: &'a Watch,
}

impl<'a, C: Connection> ConnectedSearch<'a, C> {
    /// `None` if a good solution opens more sites than `empty` can take.
    pub fn new(problem: &ConnectedProblem, empty: C, watch: &'a Watch) -> Option<Self> {
        let site_costs = problem.site_costs.iter().map(|cost| cost * UNIT).collect();
        let mut instance = Instance::new(UNIT, problem.max_open, 0, site_costs);
        for (costs, ceiling) in &problem.clients {
            let link = |(site, &cost): (u32, &i64)| Link { cost: cost.min(*ceiling) * UNIT, site };
            let mut links: Vec<Link> = (0..).zip(costs).map(link).collect();
            super::nearest::sort(&mut links);
            instance.add_client(links, ceiling * UNIT);
        }
        let held = instance.site_count();
        let assignment = Assignment::descend(&instance, &[], &Vec::from_iter(0..held), watch);
        let first = assignment.solution();
        let subproblem = start::root(&instance, &first, &assignment.into_services());
        let best = joined(empty.clone(), first.open.iter().copied())?;
        Some(Self {
            cost: first.cost / UNIT + best.cost(),
            best,
            effort: Effort::default(),
            stack: vec![Node { subproblem, connection: empty, instance: Arc::new(instance), held }],
            pseudo_costs: PseudoCosts::new(held),
            watch,
        })
    }

    /// No solution costs less.
    pub fn bound(&self) -> i64 {
        let bounds = self.stack.iter().map(|node| node.subproblem.bound / UNIT + node.connection.cost());
        bounds.fold(self.cost, i64::min)
    }

    /// Bounds one subproblem. `None` if there is none, or it opens too many sites, and the search can go no further.
    pub fn advance(&mut self) -> Option<()> {
        let mut node = self.stack.pop()?;
        self.effort.subproblems += 1;
        if let Some(thinner) = node.instance.thinned(&node.subproblem.unclosed(), &mut node.held) {
            node.instance = Arc::new(thinner);
        }
        let before = node.subproblem.clone();
        let Some(survives) = self.tighten(&mut node) else {
            self.stack.push(Node { subproblem: before, ..node });
            return None;
        };
        let site = self.pseudo_costs.best_site(&node.subproblem).filter(|_| survives);
        for subproblem in site.into_iter().flat_map(|site| halves(&node.subproblem, site)) {
            let (connection, instance) = (node.connection.clone(), node.instance.clone());
            self.stack.push(Node { subproblem, connection, instance, held: node.held });
        }
        Some(())
    }

    /// Returns whether the node may still hold a better solution. It then has a free site.
    fn tighten(&mut self, Node { subproblem, connection, instance, .. }: &mut Node<C>) -> Option<bool> {
        let mut schedule = if subproblem.depth == 0 { CONNECTED_ROOT } else { CONNECTED_BELOW_THE_ROOT };
        loop {
            // Joining is dear to compute, so it waits until the node has outlived this.
            let least = subproblem.sites(State::Open).map(|site| connection.cost_with(site));
            let cutoff = (self.cost - least.fold(connection.cost(), i64::max)) * UNIT;
            let (mut ascent, mut leaf) = (Ascent::new(instance, self.watch), Solution { open: vec![], cost: cutoff });
            let outcome = ascent.run(subproblem, &mut leaf, schedule);
            self.effort.iterations += ascent.iterations;
            if let Some(split) = subproblem.origin.take() {
                self.pseudo_costs.record(split, subproblem.bound.min(cutoff));
            }
            if outcome == Outcome::Exhausted && leaf.cost == cutoff {
                return Some(false);
            }
            let whole = joined(connection.clone(), subproblem.sites(State::Open))?;
            if outcome == Outcome::Exhausted {
                if leaf.cost / UNIT + whole.cost() < self.cost {
                    (self.cost, self.best) = (leaf.cost / UNIT + whole.cost(), whole);
                }
                return Some(false);
            }
            let has_grown = whole.sites().len() > connection.sites().len();
            *connection = whole;
            if !self.close_far_sites(subproblem, connection, instance) && !has_grown {
                return Some(true);
            }
            schedule.max_rounds = 1;
        }
    }

    /// Closes the sites that cannot also pay for being joined. Returns whether that upsets the relaxation.
    fn close_far_sites(&self, subproblem: &mut Subproblem, connection: &C, instance: &Instance) -> bool {
        let relaxation = Relaxation::new(instance, subproblem);
        let is_far = |&site: &usize| relaxation.bound_with(site) > (self.cost - 1 - connection.cost_with(site)) * UNIT;
        let far: Vec<usize> = subproblem.sites(State::Free).filter(is_far).collect();
        let had_share = far.iter().any(|&site| subproblem.shares[site] > 0.0);
        far.into_iter().for_each(|site| subproblem.settle(site, State::Closed));
        had_share || subproblem.sites(State::Free).next().is_none()
    }
}

fn joined<C: Connection>(connection: C, mut sites: impl Iterator<Item = usize>) -> Option<C> {
    sites.try_fold(connection, |known, site| if known.sites().contains(&site) { Some(known) } else { known.with(site) })
}
