//! Ruin and recreate: cut all the key paths in a small area, hang the pieces again, and keep the result if no worse.

use rustc_hash::FxHashSet;

use super::Improver;
use super::reattach::Prices;
use crate::graph::UNREACHED;

impl Improver<'_> {
    /// Tries one area after another until `work` more is spent. A share of it goes to changing sites.
    pub fn ruin_and_recreate(&mut self, work: u64) {
        let (start, mut on_sites) = (self.tree.work, 0);
        while self.tree.work - start < work && !self.focus.is_empty() && !self.context.expired() {
            let (checkpoint, before, spent) = (self.tree.checkpoint(), self.tree.cost(), self.tree.work);
            let whole =
                if self.tree.sites() > 0 && 10 * on_sites < self.context.tuning.site_work_tenths * (spent - start) {
                    let whole = self.change_sites();
                    on_sites += self.tree.work - spent + 1;
                    whole
                } else if let Some(terminal) = self.pick_left_out() {
                    self.recruit(terminal)
                } else {
                    self.rebuild_area(before)
                };
            if whole.is_none() || self.tree.cost() > before || self.tree.sites() > self.tree.network.max_sites {
                self.tree.restore(checkpoint);
            }
            self.tree.commit();
        }
        self.drop_all_losses();
    }

    fn rebuild_area(&mut self, before: i128) -> Option<()> {
        let (centre, count) = (self.pick_centre(), 2 + self.draw(self.context.tuning.max_cuts - 1));
        let keys = self.key_nodes_near(centre, count);
        self.rebuild(keys, self.true_prices())?;
        // The same cost nearly always means the same tree, which has been descended already.
        if self.tree.cost() == before {
            self.agenda.drain(..).for_each(|node| self.on_agenda[node as usize] = false);
        }
        self.descend(self.true_prices(), false);
        Some(())
    }

    /// Cuts the key paths above `keys` and hangs the pieces again. `None` leaves some of them loose.
    pub(super) fn rebuild(&mut self, keys: Vec<u32>, prices: Prices<'_>) -> Option<()> {
        let pieces = self.cut_all(keys);
        self.recreate(pieces, prices)
    }

    pub(super) fn pick_terminal(&mut self) -> u32 {
        let position = self.draw(self.focus.len());
        self.focus[position]
    }

    /// A terminal, or one of the forks above it.
    fn pick_centre(&mut self) -> u32 {
        let mut node = self.pick_terminal();
        while self.draw(3) > 0 && node != self.tree.network.root && !self.is_left_out(node) {
            node = self.fork_above(node);
        }
        node
    }

    /// The first `count` key nodes found by spreading from `centre` over the network.
    pub(super) fn key_nodes_near(&mut self, centre: u32, count: usize) -> Vec<u32> {
        let network = self.tree.network;
        let (mut area, mut seen) = (vec![centre], FxHashSet::from_iter([centre]));
        let (mut keys, mut next) = (Vec::new(), 0);
        while let Some(&node) = area.get(next).filter(|_| keys.len() < count && next < self.context.tuning.max_area) {
            next += 1;
            if self.tree.arc_into(node).is_some() {
                keys.extend(Some(self.key_below(node)).filter(|key| !keys.contains(key)));
            }
            let around = network.entering(node).chain(network.leaving(node)).filter(|(_, arc)| !arc.waiver);
            area.extend(around.map(|(_, arc)| arc.tail ^ arc.head ^ node).filter(|&far| seen.insert(far)));
        }
        self.tree.work += 8 * area.len() as u64;
        keys
    }

    /// Returns the tops of the loose subtrees.
    fn cut_all(&mut self, mut tops: Vec<u32>) -> Vec<u32> {
        tops.iter().for_each(|&node| self.tree.cut(node));
        tops.retain(|&node| self.tree.contains(node));
        for top in &mut tops {
            *top = self.key_below(*top);
            self.tree.cut(*top);
        }
        tops
    }

    fn recreate(&mut self, mut tops: Vec<u32>, prices: Prices<'_>) -> Option<()> {
        self.shuffle(&mut tops);
        if self.draw(2) == 0 {
            tops.sort_by_key(|&top| std::cmp::Reverse(self.tree.terminals_below(top)));
        }
        // A lone terminal leaves the tree altogether, so that paths may pass through it.
        let lone = |top| self.tree.children(top).next().is_none().then(|| self.tree.flow(top));
        let mut pieces: Vec<(u32, Option<i64>)> = tops.iter().map(|&top| (top, lone(top))).collect();
        for &(top, demand) in &pieces {
            demand.into_iter().for_each(|demand| self.tree.serve(top, -1, -demand));
        }
        let mut prices = Prices { discount: self.draw(15) as i64, ..prices };
        let mut anchors = Vec::new();
        // A piece may be walled in by another that is still loose, so it gets a second try.
        for _ in 0..2 {
            pieces.retain(|&(top, demand)| {
                let anchor = self.insert(top, demand, prices);
                anchors.extend(anchor);
                prices.discount /= 2;
                anchor.is_none()
            });
        }
        pieces.is_empty().then(|| {
            tops.into_iter().chain(anchors).for_each(|node| self.schedule(node));
        })
    }

    /// Hangs a loose subtree, or a lone terminal with its `demand`, and returns the node that it hangs from.
    pub(super) fn insert(&mut self, top: u32, demand: Option<i64>, prices: Prices<'_>) -> Option<u32> {
        let checkpoint = self.tree.checkpoint();
        if let Some(demand) = demand {
            let on_tree = self.tree.contains(top);
            self.tree.serve(top, 1, demand);
            if on_tree {
                return Some(top);
            }
        }
        let anchor = self.router.reattach(&mut self.tree, top, prices, UNREACHED);
        if anchor.is_none() {
            self.tree.restore(checkpoint);
        }
        anchor
    }
}
