//! Good trees, quickly: insertion, descent, and ruin and recreate.

mod reattach;
mod ruin;
mod tree;

use std::collections::VecDeque;

use self::reattach::{Prices, Router};
pub(super) use self::tree::{Solution, Tree};
use super::frontier::UNREACHED;
use super::network::{COST_LIMIT, Network};
use crate::anytime::Watch;

/// A tree with all that is needed to improve it.
pub(super) struct Improver<'a> {
    pub tree: Tree<'a>,
    router: Router,
    random: fastrand::Rng,
    watch: &'a Watch,
    /// Nodes whose key path may be worth another look.
    agenda: VecDeque<u32>,
    on_agenda: Vec<bool>,
}

/// The plainest design, to fall back on: shortest paths through a single site, where one is needed.
pub(super) fn shortest_path_tree(network: &Network) -> Option<Solution> {
    let length = |arc: &super::network::Arc| arc.fixed.saturating_add(arc.variable).min(COST_LIMIT >> 30);
    let mut paths = network.paths_from_root(|_, arc| if arc.site { UNREACHED } else { length(arc) });
    if network.terminals.iter().any(|terminal| paths.label(terminal.node) == UNREACHED) {
        let sites = (0..).zip(&network.arcs).filter(|(_, arc)| arc.site);
        let (only, _) = sites.min_by_key(|(_, arc)| paths.label(arc.tail).saturating_add(arc.fixed))?;
        paths = network.paths_from_root(|index, arc| if arc.site && index != only { UNREACHED } else { length(arc) });
    }
    let reached = paths.touched().iter().filter(|&&node| node != network.root);
    Tree::from_arcs(network, reached.map(|&node| paths.arc(node))).solution()
}

impl<'a> Improver<'a> {
    pub fn new(tree: Tree<'a>, seed: u64, watch: &'a Watch) -> Self {
        let node_count = tree.network.node_count();
        Self {
            tree,
            router: Router::new(node_count),
            random: fastrand::Rng::with_seed(seed),
            watch,
            agenda: VecDeque::new(),
            on_agenda: vec![false; node_count],
        }
    }

    /// Builds a tree from nothing. Returns it with the toll on sites that kept their number within the limit.
    pub fn from_scratch(network: &'a Network, seed: u64, watch: &'a Watch) -> Option<(Self, i64)> {
        let mut improver = Self::new(Tree::new(network), seed, watch);
        let unlimited = Prices { max_sites: usize::MAX, ..Prices::default() };
        improver.insert_terminals(Prices { discount: 8, ..unlimited })?;
        let toll = improver.meet_site_limit()?;
        improver.descend_everywhere(improver.true_prices());
        Some((improver, toll))
    }

    /// Builds a tree by the fixed costs in `guide`, and improves it by the true ones.
    pub fn guided(network: &'a Network, guide: &[i64], seed: u64, watch: &'a Watch) -> Option<Self> {
        let mut improver = Self::new(Tree::new(network), seed, watch);
        let prices = Prices { guide: Some(guide), max_sites: usize::MAX, ..Prices::default() };
        improver.insert_terminals(prices)?;
        improver.meet_site_limit()?;
        improver.descend_everywhere(improver.true_prices());
        Some(improver)
    }

    pub fn work(&self) -> u64 {
        self.tree.work
    }

    fn true_prices(&self) -> Prices<'static> {
        Prices { max_sites: self.tree.network.max_sites, ..Prices::default() }
    }

    /// A number below `count`, drawn the same way on every platform.
    fn draw(&mut self, count: usize) -> usize {
        self.random.u32(..count as u32) as usize
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.draw(last + 1));
        }
    }

    fn insert_terminals(&mut self, prices: Prices<'_>) -> Option<()> {
        let mut terminals = self.tree.network.terminals.clone();
        self.shuffle(&mut terminals);
        for terminal in terminals {
            let on_tree = self.tree.contains(terminal.node);
            self.tree.serve(terminal.node, 1, terminal.demand);
            if !on_tree {
                self.router.reattach(&mut self.tree, terminal.node, prices, UNREACHED)?;
            }
            self.tree.commit();
            if self.watch.expired() {
                return None;
            }
        }
        Some(())
    }

    /// Raises a toll on sites until few enough stay open, and returns it.
    fn meet_site_limit(&mut self) -> Option<i64> {
        let network = self.tree.network;
        let spent = (self.tree.cost() - i128::from(network.offset)).min(COST_LIMIT.into()) as i64;
        let mut toll = 0;
        while self.tree.sites() > network.max_sites {
            if toll >= COST_LIMIT || self.watch.expired() {
                return None;
            }
            toll = (toll + toll / 3 + 1).max(spent / (16 * self.tree.sites() as i64));
            let mut tops: Vec<u32> = self.site_heads().collect();
            tops.sort_by_key(|&node| self.tree.flow(node));
            for top in tops {
                if self.tree.sites() > network.max_sites {
                    self.schedule(self.key_below(top));
                    self.descend(Prices { toll, max_sites: usize::MAX, ..Prices::default() }, true);
                }
            }
        }
        Some(toll)
    }

    fn site_heads(&self) -> impl Iterator<Item = u32> {
        (0..self.tree.network.node_count() as u32).filter(|&node| self.tree.arc_into(node).is_some_and(|arc| arc.site))
    }

    /// The lower end of the key path through `node`.
    fn key_below(&self, mut node: u32) -> u32 {
        while let Some(heir) = self.tree.heir(node) {
            node = heir;
        }
        node
    }

    fn schedule(&mut self, node: u32) {
        if !std::mem::replace(&mut self.on_agenda[node as usize], true) {
            self.agenda.push_back(node);
        }
    }

    /// Moves subtrees until a pass over all of them gains next to nothing.
    fn descend_everywhere(&mut self, prices: Prices<'_>) {
        loop {
            let before = self.tree.cost();
            self.tree.preorder().into_iter().rev().for_each(|node| self.schedule(node));
            self.descend(prices, true);
            if (before - self.tree.cost()) * 500 <= before - i128::from(self.tree.network.offset) {
                break;
            }
        }
    }

    /// Works through the agenda. Unless the changes are `lasting`, they can still be undone afterwards.
    fn descend(&mut self, prices: Prices<'_>, lasting: bool) {
        while let Some(node) = self.agenda.pop_front() {
            self.on_agenda[node as usize] = false;
            if self.tree.is_key(node) && !self.watch.expired() {
                self.reroute(node, prices);
            }
            if lasting {
                self.tree.commit();
            }
        }
    }

    /// Moves the subtree at `node` if it is cheaper elsewhere.
    fn reroute(&mut self, node: u32, prices: Prices<'_>) {
        let tolled = |tree: &Tree<'_>| tree.cost() + i128::from(prices.toll) * tree.sites() as i128;
        let (checkpoint, before) = (self.tree.checkpoint(), tolled(&self.tree));
        let fork = self.fork_above(node);
        self.tree.cut(node);
        let saved = (before - tolled(&self.tree)).min(COST_LIMIT.into()) as i64;
        match self.router.reattach(&mut self.tree, node, prices, saved) {
            Some(anchor) if tolled(&self.tree) < before => {
                for changed in [fork, anchor, node] {
                    self.schedule_around(changed);
                }
            }
            _ => self.tree.restore(checkpoint),
        }
    }

    /// The upper end of the key path above `node`.
    fn fork_above(&self, node: u32) -> u32 {
        let mut above = node;
        while let Some(arc) = self.tree.arc_into(above)
            && self.tree.terminals_below(above) == self.tree.terminals_below(node)
        {
            above = arc.tail;
        }
        above
    }

    fn schedule_around(&mut self, node: u32) {
        self.schedule(node);
        let children: Vec<u32> = self.tree.children(node).map(|(_, arc)| self.key_below(arc.head)).collect();
        children.into_iter().for_each(|child| self.schedule(child));
    }
}
