//! Folds a dead end with demand into the place that it hangs from.

use super::Folder;
use crate::design::plain::outline::Site;
use crate::graph::Dijkstra;
use crate::model::Arc;

/// How many places are looked at for a customer who could take over from a dead end's concentrator.
const NEIGHBOURS: usize = 12;

impl Folder<'_> {
    pub(super) fn fold_dead_ends(&mut self) {
        let mut frontier = Dijkstra::new(self.places.len());
        // The farthest places come first, so that a branch tends to be whole when it is folded.
        for mut leaf in (1..self.places.len() as u32).rev() {
            while self.is_alive[leaf as usize] && self.is_tap(leaf) {
                let mut around = self.around(leaf);
                let (Some((stem, road)), None) = (around.next(), around.next()) else { break };
                drop(around);
                let street = &self.outline.roads[road as usize];
                let Some(site) = self.site_after_folding(leaf, stem, street, &mut frontier) else { break };
                let demand = self.places[leaf as usize].demand;
                self.offset += self.outline.local.fixed * street.unpaid_length().0
                    + self.outline.local.variable * street.length.0 * demand;
                self.places[stem as usize].demand += demand;
                self.places[stem as usize].site = site;
                self.remove(leaf, stem, road);
                leaf = stem;
            }
        }
    }

    /// A site at `stem` that also stands for the one at `leaf`, if the allowance has room for it.
    fn site_after_folding(&self, leaf: u32, stem: u32, street: &Arc, frontier: &mut Dijkstra) -> Option<Site> {
        let (outer, inner) = (self.places[leaf as usize], self.places[stem as usize]);
        let Site::Optional(at_leaf) = outer.site else { return Some(inner.site) };
        let at_stem = match inner.site {
            Site::Forbidden => return None,
            Site::Optional(cost) => cost,
            Site::Required => 0,
        };
        let (local, upper) = (self.outline.local, self.outline.interconnect);
        let (length, unpaid) = (street.length.0, street.unpaid_length().0);
        // What moving the concentrator inwards adds, if it serves others too, and if it serves the leaf alone.
        let shorter_feed = (local.variable - upper.variable) * length * outer.demand - upper.fixed * unpaid;
        let shared = shorter_feed - (local.variable + upper.variable) * length * inner.demand.max(1);
        let alone = shorter_feed + local.fixed * unpaid;

        let mut cost = at_stem.min(at_leaf - shared);
        if at_leaf - alone < cost && !self.has_heir(leaf, stem, alone - at_leaf, cost, frontier) {
            cost = at_leaf - alone;
        }
        match inner.site {
            Site::Required => (cost == 0).then_some(Site::Required),
            _ => (cost >= self.floors[stem as usize].plain).then_some(Site::Optional(cost)),
        }
    }

    /// Whether a concentrator for `leaf` alone is needless: it pays either to close it, which adds `closing`, and feed
    /// the leaf from a customer nearby, or to move it to `stem`, where it costs `at_stem`, and feed that customer too.
    fn has_heir(&self, leaf: u32, stem: u32, closing: i64, at_stem: i64, frontier: &mut Dijkstra) -> bool {
        let (local, own) = (self.outline.local, i128::from(self.places[leaf as usize].demand));
        frontier.clear();
        frontier.offer(stem, 0, 0);
        for _ in 0..NEIGHBOURS {
            let Some((place, distance)) = frontier.settle() else { break };
            let other = i128::from(self.places[place as usize].demand);
            let weighed = (own + other) * i128::from(closing + local.fixed * distance)
                + own * i128::from(at_stem)
                + 2 * own * other * i128::from(local.variable * distance);
            if other > 0 && weighed <= 0 {
                return true;
            }
            for (far, road) in self.around(place).filter(|&(far, _)| far != leaf) {
                frontier.offer(far, distance + self.outline.roads[road as usize].length.0, 0);
            }
        }
        false
    }
}
