//! Moves that open or close a concentrator, which pay only once the trees around it have followed.

use super::Improver;
use super::reattach::Prices;
use crate::design::shared::NONE;
use crate::graph::UNREACHED;

/// Prices at which no site opens.
const FROZEN: Prices<'static> = Prices {
    guide: None,
    penalty: 0,
    discount: 0,
    flow_growth: 0,
    max_sites: 0,
    must_open: false,
    shuns_waivers: false,
};

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Close,
    /// At the limit, another site closes in exchange.
    Open,
    Move,
}

impl Improver<'_> {
    /// Tries one change. `None` leaves the tree in pieces.
    pub(super) fn change_sites(&mut self) -> Option<()> {
        let change = [Change::Close, Change::Open, Change::Move][self.draw(3)];
        let usual = &self.context.tuning.site_area;
        let area = 2 * (self.tree.network.terminals.len() / self.tree.sites()).clamp(*usual.start(), *usual.end());
        let terminal = self.pick_terminal();
        let site = self.site_above(terminal)?;
        let mut changed = Vec::new();
        if change != Change::Close {
            let node = if change == Change::Open && self.tree.sites() >= self.tree.network.max_sites {
                self.pick_terminal()
            } else {
                let nearby = self.key_nodes_near(terminal, area);
                *nearby.get(self.draw(nearby.len().max(1)))?
            };
            self.open_site_for(node)?;
            changed.push(node);
        }
        let pinned = changed.first().copied().unwrap_or(NONE);
        if change != Change::Open || self.tree.sites() > self.tree.network.max_sites {
            changed.push(self.close_site(site)?);
        }
        self.settle_around(&changed, area, pinned);
        Some(())
    }

    /// The head of the site arc above `node`.
    fn site_above(&self, mut node: u32) -> Option<u32> {
        loop {
            let arc = self.tree.arc_into(node)?;
            if arc.site {
                return Some(node);
            }
            node = arc.tail;
        }
    }

    /// Gives the subtree at `node` a concentrator of its own.
    fn open_site_for(&mut self, node: u32) -> Option<()> {
        self.site_above(node)?;
        self.tree.cut(node);
        let prices = Prices { max_sites: usize::MAX, discount: 8 + self.draw(8) as i64, must_open: true, ..FROZEN };
        self.router.reattach(&mut self.tree, node, prices, UNREACHED).map(drop)
    }

    /// Hands the main branches below a site to its neighbours, and returns the node where they forked.
    fn close_site(&mut self, site: u32) -> Option<u32> {
        self.tree.arc_into(site).filter(|arc| arc.site)?;
        let top = self.key_below(site);
        let (least, most) = self.context.tuning.closing_cuts.clone().into_inner();
        let (mut keys, mut next, count) = (vec![top], 0, least + self.draw(most - least + 1));
        while let Some(&key) = keys.get(next).filter(|_| keys.len() < count) {
            next += 1;
            keys.extend(self.tree.children(key).take(count).map(|(_, arc)| self.key_below(arc.head)));
        }
        self.rebuild(keys, FROZEN).map(|()| top)
    }

    /// Lets the `area` key paths around each changed node follow, before the sites themselves may move again.
    fn settle_around(&mut self, changed: &[u32], area: usize, pinned: u32) {
        for &centre in changed {
            self.key_nodes_near(centre, area).into_iter().for_each(|key| self.schedule(key));
        }
        self.pinned = pinned;
        self.descend(FROZEN, false);
        self.pinned = NONE;
        for &centre in changed {
            if let Some(site) = self.site_above(centre) {
                self.schedule(self.key_below(site));
            }
        }
        self.descend(self.true_prices(), false);
    }
}
