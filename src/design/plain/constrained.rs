//! The bound of a network with side rules, which rises round by round.

use super::ascent::{Ascent, max_region};
use super::bound::{Dual, Estimate, Relaxation};
use super::context::Context;
use super::network::{Arc, COST_LIMIT, FlowNetwork};
use super::side_rules::{Capacity, Row, SideRules};
use super::subproblem::natural_step;
use crate::limits::Effort;

#[derive(Clone)]
pub(in crate::design) struct Constrained {
    network: FlowNetwork,
    estimate: Estimate,
    /// No set of paths that keeps the rules costs less.
    pub bound: i64,
    /// After a round: a guess at the relaxation's optimum, and a measure of the work of one step.
    pub value: f64,
    pub size: usize,
    rounds: usize,
}

impl Constrained {
    /// Begins with ascents, in which ever more of a site's cost is a toll while that gains. `upper_bound` is the cost
    /// of some design.
    pub fn new(network: &FlowNetwork, rules: SideRules, upper_bound: i64, context: &Context) -> Self {
        let has_tolls = rules.capacities.iter().any(|capacity| network.arc(capacity.arc).site);
        let (mut network, tuning) = (network.clone(), &context.tuning);
        network.side_rules = Some(rules.into());
        let (mut bound, mut estimate) = (i64::MIN, Estimate::default());
        for &share in &tuning.toll_shares[..if has_tolls { tuning.toll_shares.len() } else { 1 }] {
            let toll = |arc: &Arc, load| if arc.site { (share * arc.fixed as f64) as i64 / load } else { 0 };
            let tolled = with_tolls(network.clone(), toll);
            let dual = Ascent::new(&tolled, 0, upper_bound, context).dual;
            if dual.bound() <= bound {
                break;
            }
            bound = dual.bound();
            estimate = dual.estimate(tuning.root_step * natural_step(&network, bound, upper_bound));
            if context.expired() {
                break;
            }
        }
        Self { network, estimate, bound, value: 0.0, size: 0, rounds: 0 }
    }

    /// The same under stricter rules, whose rows begin with its own.
    pub fn under(&self, rules: SideRules, context: &Context) -> Self {
        let mut stricter = self.clone();
        stricter.network.side_rules = Some(rules.into());
        stricter.estimate.primal_step *= context.tuning.branch_step;
        stricter
    }

    pub fn rows(&self) -> &[Row] {
        self.network.side_rules.as_ref().map_or(&[], |rules| &rules.rows)
    }

    /// How far an arc is built, from 0 to 1.
    pub fn built(&self, arc: u32) -> f32 {
        self.estimate.built[arc as usize]
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.estimate.bytes() + 4 * size_of_val(&*self.network.arcs)
    }

    /// Whether rounds can be expected to gain on the ascent.
    pub fn is_quick_enough(&self, context: &Context) -> bool {
        let potentials = self.estimate.commodities.iter().map(|it| it.potentials.len());
        self.rounds > 0 || potentials.sum::<usize>() <= context.tuning.max_relaxed_potentials
    }

    pub fn usual_steps(&self, Context { tuning, .. }: &Context) -> usize {
        (tuning.first_steps + tuning.more_tied_steps * self.rounds).min(tuning.max_steps)
    }

    /// Takes so many steps, and proves what they come to. Returns the work.
    pub fn round(&mut self, steps: usize, upper_bound: i64, context: &Context, effort: &mut Effort) -> u64 {
        let (network, tuning) = (&self.network, &context.tuning);
        let (relaxation, taken) = Relaxation::round(network, std::mem::take(&mut self.estimate), steps, context);
        (self.size, self.value, self.rounds) = (relaxation.size(), relaxation.value(), self.rounds + 1);
        (self.estimate, effort.iterations) = (relaxation.into_estimate(), effort.iterations + taken);
        let longest = tuning.constrained_step * natural_step(network, self.bound, upper_bound);
        self.estimate.primal_step = self.estimate.primal_step.min(longest);
        if !context.expired() {
            let (priced, offset) = self.priced(upper_bound);
            // Fixed costs may be far below 0 there, and the dual's precision must leave room for them.
            let lowest = priced.arcs.iter().map(|arc| arc.fixed).fold(0, i64::min);
            let mut dual = Dual::from_estimate(&priced, upper_bound - lowest, &self.estimate);
            dual.polish(max_region(&priced, context), context);
            let bound = offset + (dual.value() >> dual.shift);
            self.bound = self.bound.max(bound.clamp(0, COST_LIMIT.into()) as i64);
        }
        (self.size * steps) as u64 / tuning.tied_entries_per_work
    }

    /// The network with the rows and the capacities moved into its costs, at multipliers that suit the estimate, and
    /// the offset that then stands for its own. Paths that keep the rules cost no more in it.
    fn priced(&self, upper_bound: i64) -> (FlowNetwork, i128) {
        let (mut priced, mut offset) = (self.network.clone(), i128::from(self.network.offset));
        let Some(rules) = &self.network.side_rules else { return (priced, offset) };
        for (row, &multiplier) in rules.rows.iter().zip(&self.estimate.row_multipliers) {
            let multiplier = (multiplier as i64).clamp(0, upper_bound);
            row.terms().for_each(|(arc, sign)| priced.arcs[arc as usize].fixed += sign * multiplier);
            offset -= i128::from(multiplier) * i128::from(row.limit);
        }
        if rules.capacities.is_empty() {
            return (priced, offset);
        }
        let dual = Dual::from_estimate(&self.network, upper_bound, &self.estimate);
        let (mut offers, mut dense) = (vec![None; priced.arcs.len()], vec![0; priced.node_count()]);
        rules.capacities.iter().for_each(|it| offers[it.arc as usize] = Some(Vec::new()));
        for (commodity, terminal) in priced.terminals.iter().enumerate().filter(|(_, it)| it.demand > 0) {
            dual.payments(commodity, &mut dense, |arc, payment| {
                if let Some(offers) = offers[arc as usize].as_mut().filter(|_| payment > 0) {
                    offers.push(((payment >> dual.shift) / terminal.demand, terminal.demand));
                }
            });
        }
        let mut offers = rules.capacities.iter().map(|it| offers[it.arc as usize].take().unwrap_or_default());
        let tolled = with_tolls(priced, |_, capacity| {
            // The best toll is what the first demand that does not fit would pay for each of its units.
            let (mut offers, mut room) = (offers.next().unwrap_or_default(), capacity);
            offers.sort_unstable_by(|a, b| b.cmp(a));
            let is_too_much = |offer: &&(i64, i64)| {
                room -= offer.1;
                room < 0
            };
            offers.iter().find(is_too_much).map_or(0, |offer| offer.0.min(upper_bound / capacity))
        });
        (tolled, offset)
    }
}

/// Charges each unit of demand the `toll` of an arc with a capacity, and gives back that of a full load.
fn with_tolls(mut network: FlowNetwork, mut toll: impl FnMut(&Arc, i64) -> i64) -> FlowNetwork {
    for &Capacity { arc, load, overflow } in network.side_rules.iter().flat_map(|rules| &rules.capacities) {
        let arc = &mut network.arcs[arc as usize];
        let toll = toll(arc, load).min(overflow);
        (arc.fixed, arc.variable) = (arc.fixed - toll * load, arc.variable + toll);
    }
    network
}
