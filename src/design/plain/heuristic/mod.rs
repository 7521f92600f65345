//! Good trees, quickly: insertion, descent, and ruin and recreate.

mod build;
mod reattach;
mod ruin;
mod sites;
mod tree;
mod waivers;

use std::collections::VecDeque;

pub(super) use self::build::{paths_through, shortest_path_tree};
use self::reattach::{Prices, Router};
pub(super) use self::tree::{Solution, Tree};
use super::network::COST_LIMIT;
use crate::design::plain::context::Context;
use crate::design::shared::NONE;

/// A tree with all that is needed to improve it.
pub(super) struct Improver<'a> {
    pub tree: Tree<'a>,
    /// The terminals around which it works; all of them, unless narrowed.
    pub focus: Vec<u32>,
    router: Router<'a>,
    random: fastrand::Rng,
    context: &'a Context,
    /// Nodes whose key path may be worth another look.
    agenda: VecDeque<u32>,
    on_agenda: Vec<bool>,
    /// A node whose key path is left alone.
    pinned: u32,
}

impl<'a> Improver<'a> {
    pub fn new(tree: Tree<'a>, seed: u64, context: &'a Context) -> Self {
        let node_count = tree.network.node_count();
        Self {
            focus: tree.network.terminals.iter().map(|terminal| terminal.node).collect(),
            tree,
            router: Router::new(node_count, &context.tuning),
            random: fastrand::Rng::with_seed(seed),
            context,
            agenda: VecDeque::new(),
            pinned: NONE,
            on_agenda: vec![false; node_count],
        }
    }

    fn true_prices(&self) -> Prices<'static> {
        Prices { max_sites: self.tree.network.max_sites, ..Prices::default() }
    }

    fn draw(&mut self, count: usize) -> usize {
        crate::support::chance::below(&mut self.random, count)
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        crate::support::chance::shuffle(&mut self.random, items);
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
    pub fn descend_everywhere(&mut self) {
        let prices = self.true_prices();
        loop {
            let before = self.tree.cost();
            self.tree.preorder().into_iter().rev().for_each(|node| self.schedule(node));
            self.descend(prices, true);
            self.drop_all_losses();
            let gain = before - self.tree.cost();
            if gain * self.context.tuning.least_gain_divisor <= before - i128::from(self.tree.network.offset) {
                break;
            }
        }
    }

    /// Moves the sites, and whatever follows from that.
    pub fn descend_at_sites(&mut self) {
        let heads: Vec<u32> = self.tree.site_heads().collect();
        heads.into_iter().for_each(|head| self.schedule_around(self.key_below(head)));
        self.descend(self.true_prices(), true);
    }

    /// Works through the agenda. Unless the changes are `lasting`, they can still be undone afterwards.
    fn descend(&mut self, prices: Prices<'_>, lasting: bool) {
        while let Some(node) = self.agenda.pop_front() {
            self.on_agenda[node as usize] = false;
            if node != self.pinned && self.tree.is_key(node) && !self.context.expired() {
                self.reroute(node, prices);
            }
            if lasting {
                self.tree.commit();
            }
        }
    }

    /// Moves the subtree at `node` if it is cheaper elsewhere.
    fn reroute(&mut self, node: u32, prices: Prices<'_>) {
        let penalised = |tree: &Tree<'_>| tree.cost() + i128::from(prices.penalty) * tree.sites() as i128;
        let (checkpoint, before) = (self.tree.checkpoint(), penalised(&self.tree));
        let fork = self.fork_above(node);
        self.tree.cut(node);
        let saved = (before - penalised(&self.tree)).min(COST_LIMIT.into()) as i64;
        match self.router.reattach(&mut self.tree, node, prices, saved) {
            Some(anchor) if penalised(&self.tree) < before => {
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
        // The customers that are left out all hang from the root, but are not near each other.
        if node == self.tree.network.root && self.tree.network.has_waivers {
            return;
        }
        let children: Vec<u32> = self.tree.children(node).map(|(_, arc)| self.key_below(arc.head)).collect();
        children.into_iter().for_each(|child| self.schedule(child));
    }
}
