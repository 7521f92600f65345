//! A bound that knows the planning rules in a town of any size: the plain search's relaxation, with side rules.
//!
//! Where that is quick it is also branched on. It need not reach the optimum, as local trees that share a street may
//! pay too little, and a path may be too long though each of its streets is within reach.

mod layers;
mod neighbours;
mod reach;
mod splits;

use rayon::prelude::*;

use self::layers::Layers;
use self::splits::Split;
use super::town::Town;
use super::tuning::{BRANCH_STEPS, MOST_OPEN_BYTES, SLOW_GAIN, SLOW_ROUNDS, Tuning};
use crate::design::plain::{Constrained, Context};
use crate::limits::Effort;
use crate::support::open_list::{Open, OpenList, Order};

/// Costs are made finer by a power of 2, up to this one, so that multipliers can be whole.
const MOST_FRACTION_BITS: u32 = 16;
/// A design must then cost less than 2 to this power.
const COST_BITS: u32 = 44;

pub(super) struct FlowBound<'a> {
    layers: Layers<'a>,
    context: &'a Context,
    tuning: Tuning,
    /// How many of its units of cost make one of the town's. The bounds here are in those.
    unit: i64,
    open: OpenList<Branch>,
    /// The least bound of the branches that can be split no further.
    settled: i64,
    bound: i64,
    guide: Option<Vec<u32>>,
}

#[derive(Clone)]
struct Branch {
    relaxation: Constrained,
    /// The arcs that none of its designs has.
    closed: Vec<u32>,
    depth: u32,
    /// How many rounds in a row have closed little of the gap.
    slow_rounds: u32,
}

impl Open for Branch {
    type Bound = i64;

    fn bound(&self) -> i64 {
        self.relaxation.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> usize {
        self.relaxation.bytes()
    }
}

impl<'a> FlowBound<'a> {
    /// `upper_bound` is the cost of a design, and `flows` are the usual ones by level. `None` if the town is too large.
    pub fn new(
        town: &'a Town<'a>,
        upper_bound: i128,
        flows: [f64; 2],
        context: &'a Context,
        tuning: Tuning,
    ) -> Option<Self> {
        let unit = 1 << (COST_BITS - 1).checked_sub(upper_bound.max(1).ilog2())?.min(MOST_FRACTION_BITS);
        (town.node_count() <= tuning.max_relaxed_nodes).then_some(())?;
        let layers = Layers::new(town, [unit, upper_bound as i64], flows, &context.watch)?;
        let rules = layers.rules_without(&[], layers.rows.clone(), tuning.max_pairs, &context.watch)?;
        let relaxation = Constrained::new(&layers.network, rules, upper_bound as i64 * unit, context);
        let (bound, root) = (relaxation.bound, Branch { relaxation, closed: Vec::new(), depth: 0, slow_rounds: 0 });
        let open = OpenList::new([root], MOST_OPEN_BYTES);
        Some(Self { layers, context, tuning, unit, open, settled: i64::MAX, bound, guide: None })
    }

    /// No design costs less.
    pub fn bound(&self) -> i128 {
        ((self.bound + self.unit - 1) / self.unit).into()
    }

    /// The edges that the root's relaxation builds, the most built first, if that has changed since it was last asked.
    pub fn guide(&mut self) -> Option<Vec<u32>> {
        self.guide.take()
    }

    /// Works on the branch with the least bound, and returns that work. `None` if the bound can rise no further.
    pub fn advance(&mut self, upper_bound: i128, effort: &mut Effort) -> Option<u64> {
        let upper_bound = upper_bound as i64 * self.unit;
        let mut branch = self.open.pop(Order::LeastBound)?;
        let (before, is_deep, mut work) = (branch.bound(), usize::from(branch.depth > 0), 1);
        if before < self.settled
            && branch.slow_rounds < SLOW_ROUNDS[is_deep]
            && branch.relaxation.is_quick_enough(self.context)
        {
            let steps = if branch.depth > 0 { BRANCH_STEPS } else { branch.relaxation.usual_steps(self.context) };
            work += branch.relaxation.round(steps, upper_bound, self.context, effort);
            // Until the relaxation has converged, its bound may stand still for a while.
            let promise = branch.relaxation.value.max(branch.bound() as f64) - before as f64;
            let is_slow = promise < SLOW_GAIN[is_deep] * (upper_bound - before) as f64;
            branch.slow_rounds = if is_slow { branch.slow_rounds + 1 } else { 0 };
            self.guide = (branch.depth == 0).then(|| self.layers.most_built(&branch.relaxation));
            self.open.extend([branch]);
        } else if let Some(sides) = self.divide(&branch, upper_bound, &mut work, effort) {
            effort.subproblems += 2;
            self.open.extend(sides);
        } else {
            self.settled = self.settled.min(before);
        }
        self.bound = self.open.prune(self.settled.min(upper_bound - self.unit + 1));
        Some(work)
    }

    /// Tries some splits, and returns the sides of the one that gains most on both.
    fn divide(&self, branch: &Branch, upper_bound: i64, work: &mut u64, effort: &mut Effort) -> Option<[Branch; 2]> {
        let is_worthwhile = (1..=self.tuning.max_branched_entries).contains(&branch.relaxation.size);
        (is_worthwhile && !self.open.is_crowded()).then_some(())?;
        let side = |split: &Split, is_more: bool| {
            let (mut side, mut effort) = (self.side(branch, split, is_more)?, Effort::default());
            let work = side.relaxation.round(BRANCH_STEPS, upper_bound, self.context, &mut effort);
            Some((side, work, effort))
        };
        let splits = splits::candidates(&self.layers, &branch.relaxation);
        let tried: Vec<_> =
            splits.par_iter().map(|split| rayon::join(|| side(split, false), || side(split, true))).collect();
        let gap = (upper_bound - branch.bound()) as f64;
        let gain = |side: &Branch| {
            let value = (side.relaxation.value.max(side.bound() as f64) + side.bound() as f64) / 2.0;
            ((value - branch.bound() as f64) / gap).clamp(0.0, 1.0) + 0.01
        };
        let sides = tried.into_iter().filter_map(|(fewer, more)| {
            Some([fewer?, more?].map(|(side, its_work, its_effort)| {
                (*work, effort.iterations) = (*work + its_work, effort.iterations + its_effort.iterations);
                side
            }))
        });
        sides.max_by(|a, b| (gain(&a[0]) * gain(&a[1])).total_cmp(&(gain(&b[0]) * gain(&b[1]))))
    }

    /// The designs that have more of a split's arcs than its count, or else those that have no more.
    fn side(&self, branch: &Branch, split: &Split, is_more: bool) -> Option<Branch> {
        let (mut closed, mut rows) = (branch.closed.clone(), branch.relaxation.rows().to_vec());
        if split.count == 0 && !is_more {
            closed.extend(self.layers.with_dependants(&split.arcs));
        } else {
            rows.push(split.row(is_more));
        }
        let rules = self.layers.rules_without(&closed, rows, self.tuning.max_pairs, &self.context.watch)?;
        Some(Branch {
            relaxation: branch.relaxation.under(rules, self.context),
            closed,
            depth: branch.depth + 1,
            slow_rounds: 0,
        })
    }
}
