//! Ruin and recreate: remove an area or whole trees, insert the loose pieces again, and let annealing judge that.

mod ruin;

use std::cmp::Reverse;

use fastrand::Rng;

use super::forest::{Forest, Piece};
use super::insertion::{Inserter, Perturbation};
use super::layout::Layout;
use super::pressure::Pressure;
use super::town::{LOCAL, Town};
use super::tuning::{self, Percent};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};
use crate::limits::Watch;
use crate::support::chance::below;

/// A layout that keeps every rule, with a cost that it does not exceed.
#[derive(Clone)]
pub(super) struct Plan {
    pub layout: Layout,
    pub cost: i128,
}

impl Plan {
    /// A layout at its very cost, once what a tree lays twice is merged. `None` if it breaks a rule.
    pub fn of(town: &Town<'_>, layout: &Layout) -> Option<Self> {
        let (forest, left_over) = Forest::adopt(town, layout);
        (left_over.is_empty() && forest.excesses() == [0; 2])
            .then(|| Self { layout: forest.layout(), cost: forest.cost() })
    }
}

pub(super) struct Annealer<'a> {
    town: &'a Town<'a>,
    forest: Forest<'a>,
    /// The customers that must be served and are not.
    unserved: Vec<u32>,
    pub pressure: Pressure,
    /// In this move, how many times its revenue a customer counts for; `None` serves it at any cost.
    generosity: Option<f64>,
    /// The customers that this move has served for more than they are worth.
    suspects: Vec<u32>,
    inserter: Inserter,
    random: Rng,
    around: Dijkstra,
    /// The joints that are to go.
    selected: Vec<u32>,
    /// The concentrators that may have been left idle.
    touched: Vec<u32>,
    pieces: Vec<Piece>,
    /// What a unit of local length usually costs.
    usual_rate: i64,
}

impl<'a> Annealer<'a> {
    /// Starts from as much of `layout` as keeps the rules. The rest is laid as if the edges of `guide` were dug,
    /// for as long as there is time.
    pub fn new(town: &'a Town<'a>, layout: &Layout, guide: &[u32], seed: u64, watch: &Watch) -> Self {
        let (forest, mut left_over) = Forest::adopt(town, layout);
        let (cost, length) = town
            .edges
            .iter()
            .fold((0, 1), |sums, edge| (sums.0 + edge.trench + edge.fixed[LOCAL], sums.1 + edge.length));
        let mut annealer = Self {
            town,
            inserter: Inserter::new(&forest),
            forest,
            unserved: Vec::new(),
            pressure: Pressure::default(),
            generosity: None,
            suspects: Vec::new(),
            random: Rng::with_seed(seed),
            around: Dijkstra::new(town.node_count()),
            selected: Vec::new(),
            touched: Vec::new(),
            pieces: Vec::new(),
            usual_rate: cost / length + 1,
        };
        guide.iter().for_each(|&edge| annealer.inserter.marks[edge as usize] = 0);
        annealer.inserter.perturbation =
            Perturbation { follows_marks: true, ignores_sizes: true, ..Perturbation::default() };
        for (node, _) in town.site_nodes().filter(|(_, site)| site.is_required) {
            if !annealer.forest.is_open(node) {
                annealer.inserter.seed(&mut annealer.forest, node);
            }
        }
        left_over.sort_by_key(|&node| Reverse(town.from_centre[node as usize]));
        while let Some(node) = left_over.pop_if(|_| annealer.inserter.work < tuning::UNTIMED_WORK || !watch.expired()) {
            annealer.add_single(node);
            annealer.recreate(|| false);
        }
        annealer.unserved.extend(left_over.into_iter().filter(|&node| town.waiver(node).is_none()));
        annealer.suspects.clear();
        annealer.forest.commit();
        annealer
    }

    /// How far it is from a design, and then its cost. Less is better.
    pub fn objective(&self) -> (i128, i128) {
        let mean = self.town.total_demand / self.town.customers.len().max(1) as i64;
        (
            self.unserved.iter().map(|&node| i128::from(self.town.demands[node as usize] + mean)).sum(),
            self.forest.cost() + self.pressure.penalty(&self.forest),
        )
    }

    pub fn layout(&self) -> Layout {
        self.forest.layout()
    }

    /// About a customer's share of the cost.
    pub fn usual_cost(&self) -> f64 {
        let served = self.town.customers.iter().filter(|&&node| !self.forest.is_left_out(node)).count();
        self.forest.totals.cost as f64 / served.max(1) as f64
    }

    fn is_a_design(&self) -> bool {
        self.unserved.is_empty() && self.forest.excesses() == [0; 2]
    }

    pub fn plan(&self) -> Option<Plan> {
        let plan = self.is_a_design().then(|| Plan { layout: self.forest.layout(), cost: self.forest.cost() })?;
        if self.town.has_any_cables() { Plan::of(self.town, &plan.layout) } else { Some(plan) }
    }

    /// Makes moves for about so much `work`. One that costs `temperature` more is kept about one time in three.
    /// `best` is replaced by any better plan that is met if `keeps_the_best`, and otherwise by the last.
    pub fn run(&mut self, work: u64, temperature: f64, best: &mut Option<Plan>, keeps_the_best: bool, watch: &Watch) {
        let (until, mut objective) = (self.inserter.work + work, self.objective());
        let offer = |annealer: &Self, best: &mut Option<Plan>| {
            let is_better = |cost: i128| best.as_ref().is_none_or(|best| cost < best.cost);
            let is_promising = annealer.is_a_design() && is_better(annealer.forest.cost());
            if let Some(plan) = is_promising.then(|| annealer.plan()).flatten().filter(|plan| is_better(plan.cost)) {
                *best = Some(plan);
            }
            is_promising
        };
        // Under pressure the last state may be no design, so some are kept on the way.
        let (is_pressed, mut next_offer) = (Pressure::is_in_force(self.town), 0);
        offer(self, best);
        while self.inserter.work < until && !self.town.customers.is_empty() && !watch.expired() {
            let unserved = self.unserved.clone();
            self.ruin();
            // A move at a hub may have as many pieces as there are customers.
            if !self.recreate(|| watch.expired()) {
                (self.pieces, self.touched, self.suspects, self.unserved) =
                    (Vec::new(), Vec::new(), Vec::new(), unserved);
                self.forest.undo();
                break;
            }
            self.drop_suspects();
            let (new, slack) = (self.objective(), (-temperature * libm::log(1.0 - self.random.f64())) as i128);
            // A packing that leaves somebody out may have to get worse before it can get better.
            let may_stray =
                objective.0 > 0 && self.unserved.len() <= unserved.len() && self.chance(tuning::KEEP_ANY_MOVE);
            if new <= (objective.0, objective.1 + slack) || may_stray {
                self.forest.commit();
                objective = new;
                if (keeps_the_best || (is_pressed && self.inserter.work >= next_offer)) && offer(self, best) {
                    next_offer = self.inserter.work + tuning::WORK_BETWEEN_PLANS * self.town.node_count() as u64;
                }
            } else {
                self.forest.undo();
                self.unserved = unserved;
            }
            if is_pressed {
                self.pressure.adapt(&self.forest);
                objective = self.objective();
            }
        }
        offer(self, best);
    }

    fn chance(&mut self, percent: Percent) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick(&mut self, count: usize) -> usize {
        below(&mut self.random, count)
    }

    fn add_single(&mut self, node: u32) {
        let top = self.forest.add_joint(node, LOCAL);
        self.forest.set_serving(top, true);
        let waiver = self.town.waiver(node);
        self.pieces.push(Piece {
            top,
            load: self.town.demands[node as usize],
            allowance: self.town.allowances[node as usize],
            revenue: waiver.map(|waiver| waiver.revenue),
            outlay: waiver.map_or(0, |waiver| waiver.drop),
        });
    }

    fn perturb(&mut self) {
        self.inserter.perturbation = Perturbation {
            noise: if self.chance(tuning::ADD_NOISE) { self.random.i64(tuning::NOISE) } else { 0 },
            salt: self.random.u32(1..NONE),
            length_penalty: if self.town.limits_paths && self.chance(tuning::PENALISE_LENGTH) {
                self.random.i64(0..=self.usual_rate)
            } else {
                0
            },
            ignores_sizes: self.chance(tuning::IGNORE_SIZES),
            follows_marks: self.chance(tuning::FOLLOW_OLD_TRENCHES),
        };
        if self.town.has_waivers() {
            self.generosity = tuning::GENEROSITIES[self.pick(tuning::GENEROSITIES.len())];
        }
    }

    /// Inserts the loose pieces. Returns false if it was stopped first.
    fn recreate(&mut self, is_stopped: impl Fn() -> bool) -> bool {
        let began = self.inserter.work;
        while let Some(piece) = self.pieces.pop() {
            if self.inserter.work - began > tuning::LONG_MOVE && is_stopped() {
                return false;
            }
            let (node, is_single) =
                (self.forest.joints[piece.top].node, self.forest.joints[piece.top].first_child == NONE);
            // A piece that fails is taken apart, which is too much work to do on a whim.
            let generosity = self.generosity.map(|times| if is_single { times } else { times.max(1.0) });
            let cutoff = generosity.and_then(|times| self.pressure.worth(piece, times));
            if let Some(cost) = self.inserter.insert(&mut self.forest, piece, cutoff.unwrap_or(UNREACHED)) {
                let is_suspect = is_single && self.pressure.worth(piece, 1.0).is_some_and(|worth| cost > worth);
                self.suspects.extend(is_suspect.then_some(node));
                continue;
            }
            if !is_single {
                self.selected.push(piece.top);
                self.remove_selected(LOCAL);
                continue;
            }
            // The cheapest paths may all be too long, where a dearer one is not.
            let perturbation = self.inserter.perturbation;
            self.inserter.perturbation.length_penalty = self.usual_rate.saturating_mul(tuning::LAST_LENGTH_PENALTY);
            let may_be_too_long = self.town.limits_paths && cutoff.is_none();
            if !may_be_too_long || self.inserter.insert(&mut self.forest, piece, UNREACHED).is_none() {
                self.unserved.extend(piece.revenue.is_none().then_some(node));
                self.forest.remove_joint(piece.top);
            }
            self.inserter.perturbation = perturbation;
        }
        self.touched.drain(..).for_each(|site| self.forest.close_if_idle(site));
        true
    }

    /// Leaves out again each customer that still does not pay, now that its neighbours have had their turn.
    fn drop_suspects(&mut self) {
        while let Some(node) = self.suspects.pop() {
            let Some(joint) = self.forest.serving(node) else { continue };
            let (checkpoint, before) = (self.forest.checkpoint(), self.objective());
            self.forest.leave_out(joint);
            self.inserter.work += 4;
            if self.objective() >= before {
                self.forest.restore(checkpoint);
            }
        }
    }
}
