//! One pass from the leaves of the streets to the centre, at one rent for each site.

use super::envelope::{Line, Sieve, add_servings, add_sums};
use super::places::Places;
use crate::design::plain::context::Context;
use crate::design::plain::network::Arc;
use crate::design::shared::{History, NONE};

/// The lines of a subtree.
struct Subtree {
    /// Those whose top area has no site yet, and those in which it has.
    wants: Vec<Line>,
    offers: Vec<Line>,
}

pub(super) struct Program<'a> {
    pub places: &'a Places<'a>,
    pub context: &'a Context,
    pub history: History,
    /// How many lines have been made.
    pub work: u64,
}

impl Program<'_> {
    /// The cheapest designs in each class of the `sieve`, with their rents. `None` if it ran out of time or of room.
    pub fn run(&mut self, rent: i64, sieve: Sieve) -> Option<Vec<Line>> {
        let (places, tuning) = (self.places, &self.context.tuning);
        self.history.clear();
        let mut subtrees: Vec<Option<Subtree>> = places.order.iter().map(|_| None).collect();
        for &place in places.order.iter().rev() {
            if self.context.expired() || self.work > tuning.max_lines || self.history.len() > tuning.max_history {
                break;
            }
            let mut whole = subtrees[place as usize].take().unwrap_or_else(|| self.alone(place));
            self.add_site(place, &mut whole, rent, sieve);
            let finished = self.finished(place, &whole, sieve);
            let Some(parent) = places.parent(place) else { return Some(finished) };
            self.lift(place, &mut whole, finished, sieve);
            let known = subtrees[parent as usize].take().unwrap_or_else(|| self.alone(parent));
            subtrees[parent as usize] = Some(self.joined(&known, &whole, sieve));
        }
        None
    }

    fn alone(&mut self, place: u32) -> Subtree {
        let (places, slope) = (self.places, self.places.demands[place as usize]);
        let mut wants = vec![Line { slope, ..Line::IDLE }];
        if let Some([drop, waiver]) = places.drop_and_waiver(place).map(|arcs| arcs.map(|arc| places.network.arc(arc)))
        {
            let [served, lost] = [drop, waiver].map(|arc| arc.fixed.saturating_add(arc.variable.saturating_mul(slope)));
            wants = vec![Line { cost: lost, areas: [self.history.with_area(NONE, place, NONE), NONE], ..Line::IDLE }];
            wants.extend((served < lost).then_some(Line { slope, cost: served, ..Line::IDLE }));
        }
        Subtree { wants, offers: Vec::new() }
    }

    fn add_site(&mut self, place: u32, Subtree { wants, offers }: &mut Subtree, rent: i64, sieve: Sieve) {
        let Some(arc) = self.places.site(place) else { return };
        let cost = arc.fixed.saturating_add(if arc.site { rent } else { 0 });
        let site = Line { slope: arc.variable, cost, is_fed: true, count: arc.site.into(), site: place, ..Line::IDLE };
        sieve.classes(wants).for_each(|wants| add_servings(&[site], wants, offers));
        if !arc.site {
            wants.iter_mut().for_each(|want| want.is_fed = true);
            sieve.sift(wants);
        }
        self.settle(offers, sieve);
    }

    /// Those that need no local street from above.
    fn finished(&mut self, place: u32, Subtree { wants, offers }: &Subtree, sieve: Sieve) -> Vec<Line> {
        let cheapest = sieve.classes(offers).map(|class| Line { slope: 0, ..class[class.len() - 1] });
        let mut lines = wants.iter().filter(|want| want.slope == 0).copied().chain(cheapest).collect();
        sieve.sift(&mut lines);
        for line in lines.iter_mut().filter(|line| line.site != NONE) {
            line.areas[0] = self.history.with_area(line.areas[0], place, std::mem::replace(&mut line.site, NONE));
        }
        lines
    }

    /// Makes the place's parent the top of its subtree.
    fn lift(&self, place: u32, Subtree { wants, offers }: &mut Subtree, finished: Vec<Line>, sieve: Sieve) {
        let [feed, down, up] = self.places.roads(place).map(|arc| arc.map(|arc| self.places.network.arc(arc)));
        let pay =
            |line: &mut Line, arc: Option<&Arc>| line.cost = line.cost.saturating_add(arc.map_or(0, |it| it.fixed));
        wants.retain(|want| want.slope > 0);
        for want in wants.iter_mut() {
            want.cost = want.at(down.map_or(0, |arc| arc.variable));
            pay(want, down);
        }
        wants.splice(..0, finished);
        offers.retain(|_| up.is_some());
        for offer in offers.iter_mut() {
            offer.slope = offer.slope.saturating_add(up.map_or(0, |arc| arc.variable));
            pay(offer, up);
        }
        wants.iter_mut().chain(offers).filter(|line| line.is_fed).for_each(|line| pay(line, feed));
        sieve.sift(wants);
    }

    /// Two subtrees with the same top, as one.
    fn joined(&mut self, a: &Subtree, b: &Subtree, sieve: Sieve) -> Subtree {
        let (mut wants, mut offers) = (Vec::new(), Vec::new());
        for x in sieve.classes(&a.wants) {
            sieve.classes(&b.wants).for_each(|y| add_sums(x, y, &mut wants));
            sieve.classes(&b.offers).for_each(|y| add_servings(y, x, &mut offers));
        }
        for x in sieve.classes(&a.offers) {
            sieve.classes(&b.wants).for_each(|y| add_servings(x, y, &mut offers));
        }
        self.settle(&mut wants, sieve);
        self.settle(&mut offers, sieve);
        Subtree { wants, offers }
    }

    /// Sifts new lines, and leaves each with one entry of the history.
    fn settle(&mut self, lines: &mut Vec<Line>, sieve: Sieve) {
        self.work += lines.len() as u64;
        sieve.sift(lines);
        lines.iter_mut().for_each(|line| line.areas = [self.history.both(line.areas), NONE]);
    }
}
