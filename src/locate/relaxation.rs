//! The Lagrangean relaxation of "every client is served", evaluated exactly.

use super::instance::Instance;
use super::subproblem::{State, Subproblem};

/// Stands for any bound this far below zero. It is still a bound, since no cost is negative, but fixes no site.
const USELESS_BOUND: i64 = -(1 << 61);

pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    pub(super) multipliers: Vec<i64>,
    /// Each site's cost, less what the clients would gain from it.
    pub(super) reduced: Vec<i64>,
    pub(super) bound: i64,
    /// What the bound would lose by giving up a chosen site, and gain by taking another.
    last_chosen: i64,
    first_refused: i64,
    /// The free sites of negative reduced cost, of which the first `chosen` open.
    ranking: Vec<(i64, u32)>,
    chosen: usize,
}

impl<'a> Relaxation<'a> {
    /// The relaxation at the whole multipliers below the subproblem's.
    pub(super) fn new(instance: &'a Instance, subproblem: &Subproblem) -> Self {
        let whole = |(&value, &ceiling): (&f64, &i64)| (value as i64).clamp(0, ceiling);
        let multipliers: Vec<i64> = subproblem.multipliers.iter().zip(&instance.ceilings).map(whole).collect();
        let mut reduced = instance.site_costs.clone();
        for (client, &multiplier) in multipliers.iter().enumerate() {
            for link in instance.row(client).iter().take_while(|link| link.cost < multiplier) {
                reduced[link.site as usize] -= multiplier - link.cost;
            }
        }
        let ranking = Vec::new();
        let mut relaxation =
            Self { instance, multipliers, reduced, bound: 0, last_chosen: 0, first_refused: 0, ranking, chosen: 0 };
        relaxation.choose(subproblem);
        relaxation
    }

    fn choose(&mut self, subproblem: &Subproblem) {
        let (room, reduced) = (subproblem.room(self.instance), &self.reduced);
        self.ranking.clear();
        self.ranking
            .extend(subproblem.sites(State::Free).map(|site| (reduced[site], site as u32)).filter(|it| it.0 < 0));
        self.first_refused = if self.ranking.len() > room { self.ranking.select_nth_unstable(room).1.0 } else { 0 };
        self.chosen = self.ranking.len().min(room);
        let chosen = self.ranking[..self.chosen].iter().map(|&(reduced, _)| reduced);
        self.last_chosen = chosen.clone().max().filter(|_| self.chosen == room).unwrap_or(self.first_refused);
        let sites = chosen.chain(subproblem.sites(State::Open).map(|site| reduced[site])).map(i128::from).sum::<i128>();
        let bound = sites + i128::from(self.instance.fixed_cost + self.multipliers.iter().sum::<i64>());
        self.bound = bound.max(USELESS_BOUND.into()) as i64;
    }

    /// What the room for one more site is worth.
    pub(super) fn price(&self) -> i64 {
        if self.first_refused == 0 { 0 } else { -self.last_chosen.midpoint(self.first_refused) }
    }

    /// Moves each multiplier in turn to the middle of the range in which it is best. The bound cannot fall, and the
    /// slack is spread over the sites, so that more of them can be fixed.
    pub(super) fn centre(&mut self, subproblem: &Subproblem, price: i64) {
        for (client, multiplier) in self.multipliers.iter_mut().enumerate() {
            let (row, old) = (self.instance.row(client), *multiplier);
            // The two least multipliers at which a site starts to pay for itself.
            let (mut first, mut second) = (self.instance.ceilings[client], self.instance.ceilings[client]);
            for link in row {
                let (cost, site) = (link.cost, link.site as usize);
                if cost >= second {
                    break;
                }
                let unpaid = (self.reduced[site] + (old - cost).max(0) + price).max(0);
                let state = subproblem.states[site];
                let threshold = if state == State::Closed { second } else { cost + unpaid };
                (first, second) = (first.min(threshold), second.min(first.max(threshold)));
                if state == State::Open {
                    (first, second) = (first.min(cost), second.min(cost));
                }
            }
            let new = first.midpoint(second);
            *multiplier = new;
            for link in row.iter().take_while(|link| link.cost < old.max(new)) {
                self.reduced[link.site as usize] += (old - link.cost).max(0) - (new - link.cost).max(0);
            }
        }
        self.choose(subproblem);
    }

    /// Settles each site whose other choice would lift the bound past `cutoff`.
    pub(super) fn fix_sites(&self, subproblem: &mut Subproblem, cutoff: i64) {
        if self.bound == USELESS_BOUND {
            return;
        }
        let slack = cutoff - self.bound;
        for (site, &reduced) in self.reduced.iter().enumerate() {
            if subproblem.states[site] == State::Free && reduced - self.last_chosen > slack {
                subproblem.settle(site, State::Closed);
            } else if subproblem.states[site] == State::Free && self.first_refused - reduced > slack {
                subproblem.settle(site, State::Open);
            }
        }
    }

    /// A bound on the solutions that open a free site.
    pub(super) fn bound_with(&self, site: usize) -> i64 {
        if self.bound == USELESS_BOUND { 0 } else { self.bound + (self.reduced[site] - self.last_chosen).max(0) }
    }

    /// No solution that costs at most `cutoff` has the client pay this much.
    pub(super) fn cost_limit(&self, client: usize, cutoff: i64) -> i64 {
        self.instance.round_up(self.multipliers[client] + (cutoff - self.bound).max(0) + 1)
    }
}
