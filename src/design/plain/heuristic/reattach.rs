//! The one move behind every heuristic: hang a loose subtree from the tree by the cheapest path.
//!
//! The path may end at any node of the subtree, which is then turned to hang from there. So this one move exchanges a
//! key path, and opens, closes or moves a concentrator.

use super::tree::Tree;
use crate::design::plain::network::Arc;
use crate::design::plain::tuning::Tuning;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

/// The fixed costs that a search goes by, which need not be the true ones.
#[derive(Clone, Copy, Default)]
pub(super) struct Prices<'p> {
    /// A fixed cost for each arc, penalties included.
    pub guide: Option<&'p [i64]>,
    /// A surcharge on each site, which stands in for the limit on their number.
    pub penalty: i64,
    /// How many sixteenths of each fixed cost are waived, in the hope that others will share the path.
    pub discount: i64,
    /// How many times its own flow a path is expected to gain later.
    pub flow_growth: i64,
    /// No site is opened once this many are.
    pub max_sites: usize,
    /// The path must end in a site arc.
    pub must_open: bool,
    /// No customer is left out that can be served, since the first in a street seldom pays for it alone.
    pub shuns_waivers: bool,
}

impl Prices<'_> {
    fn fixed(&self, index: u32, arc: &Arc) -> i64 {
        let full = match self.guide {
            Some(guide) => guide[index as usize],
            None => arc.fixed.saturating_add(if arc.site { self.penalty } else { 0 }),
        };
        if arc.waiver { full } else { full - (full >> 4) * self.discount }
    }
}

pub(super) struct Router<'a> {
    tuning: &'a Tuning,
    frontier: Dijkstra,
    /// Nodes of the subtree, each with the cost of turning it there.
    tops: Vec<(u32, i64)>,
    /// The variable cost from the root along the tree, valid where the stamp is this search's.
    depths: Vec<(u64, i64)>,
    stamp: u64,
    /// While nothing is cut, depths stay valid from one search to the next.
    pub only_growing: bool,
    path: Vec<u32>,
}

impl<'a> Router<'a> {
    pub fn new(node_count: usize, tuning: &'a Tuning) -> Self {
        let depths = vec![(0, 0); node_count];
        Self {
            tuning,
            frontier: Dijkstra::new(node_count),
            tops: Vec::new(),
            depths,
            stamp: 1,
            only_growing: false,
            path: Vec::new(),
        }
    }

    /// Hangs the loose subtree at `top`, if that can be done for less than `limit`. Returns the node it now hangs from.
    pub fn reattach(&mut self, tree: &mut Tree<'_>, top: u32, prices: Prices<'_>, limit: i64) -> Option<u32> {
        self.find_tops(tree, top);
        let first = self.search(tree, top, prices, limit);
        let first = first.or_else(|| Some(tree.network.waiver(top).filter(|_| prices.shuns_waivers)?.0))?;
        let network = tree.network;
        self.path.clear();
        let onward = |&index: &u32| Some(self.frontier.via(network.arc(index).head)).filter(|&next| next != NONE);
        self.path.extend(std::iter::successors(Some(first), onward));
        turn(tree, network.arc(*self.path.last()?).head);
        self.path.iter().rev().for_each(|&index| tree.join(index));
        Some(network.arc(first).tail)
    }

    fn find_tops(&mut self, tree: &mut Tree<'_>, top: u32) {
        let total = tree.flow(top);
        self.tops.clear();
        self.tops.push((top, 0));
        let mut next = 0;
        while let Some(&(node, cost)) = self.tops.get(next).filter(|_| self.tops.len() < self.tuning.max_tops) {
            next += 1;
            for (_, down) in tree.children(node).take(self.tuning.max_tops) {
                let Some((_, up)) = opposite(tree, down) else { continue };
                let below = tree.flow(down.head);
                let saved = down.fixed.saturating_add(down.variable.saturating_mul(below));
                let added = up.fixed.saturating_add(up.variable.saturating_mul(total - below));
                if added < UNREACHED {
                    self.tops.push((down.head, cost.saturating_add(added - saved)));
                }
            }
        }
        tree.work += 4 * self.tops.len() as u64;
    }

    /// Searches backwards from the subtree, and returns the first arc of the best path to it.
    fn search(&mut self, tree: &mut Tree<'_>, top: u32, prices: Prices<'_>, mut limit: i64) -> Option<u32> {
        self.frontier.clear();
        self.stamp += u64::from(!self.only_growing);
        for &(node, cost) in self.tops.iter().filter(|&&(_, cost)| cost < limit) {
            self.frontier.offer(node, cost, NONE);
        }
        let (flow, patience) =
            (tree.flow(top).saturating_mul(1 + prices.flow_growth), patience(tree, top, self.tuning) + self.tops.len());
        let may_open = tree.sites() < prices.max_sites;
        let (mut best, mut settled) = (None, 0);
        while let Some((node, label)) = self.frontier.settle() {
            if label >= limit || (settled > patience && limit < UNREACHED) {
                break;
            }
            settled += 1;
            for (index, arc) in tree.network.entering(node) {
                let cost =
                    label.saturating_add(prices.fixed(index, arc).saturating_add(arc.variable.saturating_mul(flow)));
                if cost >= limit || (arc.site && !may_open) || (arc.waiver && prices.shuns_waivers) {
                    continue;
                }
                if prices.must_open && !arc.site && self.frontier.via(node) == NONE {
                    continue;
                }
                if !tree.contains(arc.tail) {
                    self.frontier.offer(arc.tail, cost, index);
                } else if let Some(depth) = self.depth(tree, arc.tail) {
                    let total = cost.saturating_add(depth.saturating_mul(flow));
                    if total < limit {
                        (limit, best) = (total, Some(index));
                    }
                }
            }
        }
        tree.work += 12 * settled as u64;
        best
    }

    /// The variable cost from the root to `node` along the tree; `None` in a loose subtree.
    fn depth(&mut self, tree: &mut Tree<'_>, node: u32) -> Option<i64> {
        const LOOSE: i64 = -1;
        self.path.clear();
        let mut above = node;
        let mut depth = loop {
            match (self.depths[above as usize], tree.parent(above)) {
                ((stamp, depth), _) if stamp == self.stamp => break depth,
                (_, Some((parent, _))) => self.path.push(std::mem::replace(&mut above, parent)),
                (_, None) => break if above == tree.network.root { 0 } else { LOOSE },
            }
        };
        tree.work += self.path.len() as u64;
        for &below in self.path.iter().rev() {
            if depth != LOOSE {
                depth = depth.saturating_add(tree.parent(below).map_or(0, |(_, variable)| variable));
            }
            self.depths[below as usize] = (self.stamp, depth);
        }
        (depth != LOOSE).then_some(depth)
    }
}

/// A large subtree is worth a longer search.
fn patience(tree: &Tree<'_>, top: u32, tuning: &Tuning) -> usize {
    let spacing = tree.network.node_count() / tree.network.terminals.len().max(1) + 5;
    (tuning.patience * spacing * tree.terminals_below(top).isqrt() as usize).min(tuning.max_patience)
}

fn opposite<'a>(tree: &Tree<'a>, arc: &Arc) -> Option<(u32, &'a Arc)> {
    tree.network.leaving(arc.head).find(|(_, back)| back.head == arc.tail && !back.site && !arc.site)
}

/// Makes `node` the top of its loose subtree.
fn turn(tree: &mut Tree<'_>, node: u32) {
    let upwards: Vec<&Arc> = std::iter::successors(tree.arc_into(node), |arc| tree.arc_into(arc.tail)).collect();
    for down in upwards.into_iter().rev() {
        tree.cut(down.head);
        if let Some((up, _)) = opposite(tree, down).filter(|_| tree.contains(down.tail)) {
            tree.join(up);
        }
    }
}
