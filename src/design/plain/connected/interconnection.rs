//! The cheapest tree that joins a few places to the centre, by Dreyfus and Wagner's recursion over their subsets.

use std::rc::Rc;

use crate::graph::{Dijkstra, Streets};
use crate::locate::connected::Connection;
use crate::model::Node;

#[derive(Clone)]
pub(super) struct Interconnection<'a> {
    /// Their lengths are costs, and they are connected.
    streets: &'a Streets<'a>,
    /// The place of each site.
    places: &'a [u32],
    sites: Vec<usize>,
    /// How many more places it can take.
    room: usize,
    /// For each set of its places but the empty one, and each other place, the cost of the tree that joins them all.
    tables: Vec<Rc<[i64]>>,
}

impl<'a> Interconnection<'a> {
    /// The centre alone.
    pub fn new(streets: &'a Streets<'a>, place_count: usize, places: &'a [u32], room: usize) -> Self {
        let mut centre = Self { streets, places, sites: Vec::new(), room, tables: vec![vec![0; place_count].into()] };
        centre.double(0);
        centre
    }

    pub fn through(&self, place: u32) -> Option<Self> {
        let mut grown = Self { room: self.room.checked_sub(1)?, ..self.clone() };
        grown.double(place);
        Some(grown)
    }

    /// Adds the sets that have `place`.
    fn double(&mut self, place: u32) {
        let (new, count) = (self.tables.len(), self.tables[0].len());
        let mut frontier = Dijkstra::new(count);
        for old in 0..new {
            let mut forks = vec![i64::MAX; count];
            if old == 0 {
                forks[place as usize] = 0;
            }
            for part in parts(old) {
                let halves = self.tables[part].iter().zip(&*self.tables[(new | old) ^ part]);
                forks.iter_mut().zip(halves).for_each(|(fork, (one, other))| *fork = (*fork).min(one + other));
            }
            frontier.clear();
            (0..).zip(forks).for_each(|(place, cost)| frontier.offer(place, cost, 0));
            while let Some((place, cost)) = frontier.settle() {
                for (far, road) in self.streets.around(Node::from_index(place as usize)) {
                    frontier.offer(far.index() as u32, cost + road.length.0, 0);
                }
            }
            self.tables.push((0..count as u32).map(|place| frontier.label(place)).collect());
        }
    }

    /// For each place, the cost of the tree with it.
    pub fn costs_with_each(&self) -> Rc<[i64]> {
        self.tables[self.tables.len() - 1].clone()
    }

    /// The roads of the tree. No road may be free.
    pub fn roads(&self) -> Vec<u32> {
        let (mut roads, mut pending) = (Vec::new(), vec![(self.tables.len() - 1, 0)]);
        while let Some((set, place)) = pending.pop() {
            let cost = |set: usize, place: usize| self.tables[set][place];
            let forks = |part: &usize| *part != set && cost(*part, place) + cost(set ^ part, place) == cost(set, place);
            let here = Node::from_index(place);
            let mut steps = self.streets.around(here).zip(self.streets.indexed(here));
            if let Some(part) = parts(set).find(forks) {
                pending.extend([(part, place), (set ^ part, place)]);
            } else if let Some((_, &(far, road))) =
                steps.find(|((far, road), _)| cost(set, far.index()) + road.length.0 == cost(set, place))
            {
                roads.push(road);
                pending.push((set, far.index()));
            }
        }
        roads
    }
}

/// The subsets of `set` but the empty one.
fn parts(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |part| Some(part.wrapping_sub(1) & set)).take_while(|&part| part != 0)
}

impl Connection for Interconnection<'_> {
    fn sites(&self) -> &[usize] {
        &self.sites
    }

    fn cost(&self) -> i64 {
        self.tables[self.tables.len() - 1][0] >> super::TIE_BITS
    }

    fn cost_with(&self, site: usize) -> i64 {
        self.tables[self.tables.len() - 1][self.places[site] as usize] >> super::TIE_BITS
    }

    fn with(&self, site: usize) -> Option<Self> {
        let mut grown = self.through(self.places[site])?;
        grown.sites.push(site);
        Some(grown)
    }
}
