//! The search where the streets have no cycle, by dynamic programming.
//!
//! A rent on each site stands for the limit on them. Where no rent gives a proof, a last pass counts the sites, in those
//! designs alone that are nearly the cheapest at the best rent.

mod envelope;
mod places;
mod program;
#[cfg(test)]
mod tests;

use self::envelope::{Line, Sieve};
use self::places::Places;
use self::program::Program;
use super::context::Context;
use super::heuristic::shortest_path_tree;
use super::incumbent::Found;
use super::layers::Layers;
use super::network::{COST_LIMIT, FlowNetwork};
use crate::limits::Effort;

/// How many times as much slack each counting pass has as the one before.
const SLACK_GROWTH: i64 = 8;

struct Search<'a> {
    program: Program<'a>,
    found: Found,
    /// The rent with the best bound, and that bound.
    best_rent: (i64, i64),
}

/// `None` unless the streets are a tree with one centre.
pub(super) fn solve(layers: &Layers<'_>, network: &FlowNetwork, context: &Context) -> Option<Found> {
    let places = Places::new(&layers.outline, network).filter(|_| context.tuning.max_lines > 0)?;
    let mut search = Search::new(&places, context)?;
    search.find_the_rent().and_then(|()| search.count_the_sites());
    Some(search.found)
}

impl<'a> Search<'a> {
    /// `None` if the rents, which are at most the cost of a first design, could add up to more than a cost may.
    fn new(places: &'a Places<'a>, context: &'a Context) -> Option<Self> {
        let first = shortest_path_tree(places.network)?.solution()?;
        first.cost.checked_mul(places.order.len() as i64 + 2).filter(|&most| most < COST_LIMIT)?;
        Some(Self {
            program: Program { places, context, history: Default::default(), work: 0 },
            found: Found::new(first, places.network.offset, Effort { subproblems: 1, iterations: 0 }),
            best_rent: (0, i64::MIN),
        })
    }

    /// Returns the cheapest design with its rents, and keeps the best one that has few enough sites. `None` ends the search.
    fn pass(&mut self, rent: i64, slack: Option<i64>) -> Option<Option<Line>> {
        let (places, most_sites) = (self.program.places, self.most_sites() as u32);
        (!self.found.is_enough(self.program.context)).then_some(())?;
        let lines = self.program.run(rent, Sieve { slack, most_sites })?;
        self.found.effort.iterations += 1;
        let allowed = lines.iter().filter(|line| line.count <= most_sites);
        let best = allowed.min_by_key(|line| line.cost - rent * i64::from(line.count));
        let solution = best.and_then(|line| places.tree(&self.program.history.areas(line.areas[0])).solution());
        if let Some(better) = solution.filter(|solution| solution.cost < self.found.best.cost) {
            self.found.best = better;
        }
        Some(lines.into_iter().min_by_key(|line| line.cost))
    }

    fn most_sites(&self) -> i64 {
        self.program.places.network.max_sites.min(self.program.places.order.len()) as i64
    }

    /// Each trial is at the rent that makes two designs cost the same: the latest with too many sites, and with too few.
    fn find_the_rent(&mut self) -> Option<()> {
        let (network, most_sites) = (self.program.places.network, self.most_sites());
        let mut too_few = (self.found.best.cost - network.offset, self.found.best.sites(network).len() as i64);
        let (mut too_many, mut rent, mut range) = (None, 0, 0..too_few.0 + 1);
        while range.contains(&rent) {
            let line = self.pass(rent, None)??;
            let (count, bound) = (i64::from(line.count), network.offset + line.cost - rent * most_sites);
            self.best_rent = if bound > self.best_rent.1 { (rent, bound) } else { self.best_rent };
            self.found.bound = self.found.bound.max(bound);
            if count > most_sites {
                (too_many, range.start) = (Some((line.cost - rent * count, count)), rent + 1);
            } else {
                (too_few, range.end) = ((line.cost - rent * count, count), rent);
            }
            let Some((cost, count)) = too_many.filter(|_| !range.is_empty()) else { break };
            rent = ((too_few.0 - cost) / (count - too_few.1)).max(range.start);
        }
        Some(())
    }

    /// A pass with some slack misses only designs that cost more than the rent's bound and that slack.
    fn count_the_sites(&mut self) -> Option<()> {
        let ((rent, bound), mut slack) = (self.best_rent, 0);
        loop {
            self.pass(rent, Some(slack))?;
            let cost = self.found.best.cost;
            self.found.bound = self.found.bound.max(cost.min(bound + slack + 1));
            slack = slack.saturating_mul(SLACK_GROWTH).max((cost - bound) / SLACK_GROWTH.pow(3) + 1).min(cost - bound);
        }
    }
}
