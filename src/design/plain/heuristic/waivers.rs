//! Moves that leave out a branch which does not pay, or bring in neighbours who pay only together.

use rustc_hash::FxHashMap;

use super::Improver;
use super::reattach::Prices;

impl Improver<'_> {
    pub(super) fn is_left_out(&self, terminal: u32) -> bool {
        self.tree.arc_into(terminal).is_some_and(|arc| arc.waiver)
    }

    /// A customer that is left out, now and then.
    pub(super) fn pick_left_out(&mut self) -> Option<u32> {
        let tries =
            if self.tree.network.has_waivers && self.draw(2) == 0 { self.context.tuning.recruiting_tries } else { 0 };
        (0..tries).find_map(|_| Some(self.pick_terminal()).filter(|&terminal| self.is_left_out(terminal)))
    }

    /// Serves the customers near one that is left out, whatever that costs, and then drops what does not pay.
    pub(super) fn recruit(&mut self, terminal: u32) -> Option<()> {
        let widest = 1 << self.draw(self.context.tuning.most_recruits.ilog2() as usize + 1);
        let count = 2 + self.draw(widest);
        let mut recruits = self.key_nodes_near(terminal, count);
        recruits.retain(|&node| self.is_left_out(node));
        self.rebuild(recruits.clone(), Prices { shuns_waivers: true, ..self.true_prices() })?;
        // Any descent now would leave out the first in each street again.
        self.agenda.drain(..).for_each(|node| self.on_agenda[node as usize] = false);
        let most = 2 * recruits.len() as u32;
        let is_small = |node: u32| node != self.tree.network.root && self.tree.terminals_below(node) <= most;
        let above = |&node: &u32| self.tree.parent(node).map(|it| it.0).filter(|&parent| is_small(parent));
        let mut tops: Vec<u32> =
            recruits.iter().filter_map(|&node| std::iter::successors(Some(node), above).last()).collect();
        tops.sort_unstable();
        tops.dedup();
        tops.into_iter().for_each(|top| self.drop_losses(top));
        recruits.retain(|&node| !self.is_left_out(node));
        recruits.into_iter().for_each(|node| self.schedule(node));
        self.descend(self.true_prices(), false);
        Some(())
    }

    pub(super) fn drop_all_losses(&mut self) {
        if self.tree.network.has_waivers {
            self.drop_losses(self.tree.network.root);
            self.tree.commit();
        }
    }

    /// Keeps the most profitable part of the subtree at `top`, and leaves out the customers of the rest.
    fn drop_losses(&mut self, top: u32) {
        let (tree, network) = (&self.tree, self.tree.network);
        let steps_up = std::iter::successors(tree.parent(top), |&(node, _)| tree.parent(node));
        let (mut nodes, mut next) = (vec![(top, steps_up.map(|step| i128::from(step.1)).sum::<i128>())], 0);
        while let Some(&(node, depth)) = nodes.get(next) {
            let served = tree.children(node).filter(|(_, arc)| !arc.waiver);
            nodes.extend(served.map(|(_, arc)| (arc.head, depth + i128::from(arc.variable))));
            next += 1;
        }
        // For each node, what its branches gain, and how many terminals they have.
        let mut below = FxHashMap::<u32, (i128, u32)>::default();
        let mut losers = Vec::new();
        for &(node, depth) in nodes.iter().rev() {
            let Some(arc) = tree.arc_into(node) else { continue };
            let (mut gain, terminals) = below.get(&node).copied().unwrap_or_default();
            if let Some((_, waiver)) = network.waiver(node) {
                gain = i128::from(waiver.fixed) + i128::from(tree.flow(node)) * (i128::from(waiver.variable) - depth);
            } else if tree.terminals_below(node) > terminals {
                gain += i128::from(i64::MAX) << 32;
            }
            let (gain, parent) = (gain - i128::from(arc.fixed), below.entry(arc.tail).or_default());
            *parent = (parent.0 + gain.max(0), parent.1 + tree.terminals_below(node));
            losers.extend((gain < 0).then_some(node));
        }
        self.tree.work += 4 * nodes.len() as u64;
        while let Some(node) = losers.pop() {
            losers.extend(self.tree.children(node).map(|(_, arc)| arc.head));
            if let Some((waiver, _)) = network.waiver(node).filter(|_| !self.is_left_out(node)) {
                self.tree.cut(node);
                self.tree.join(waiver);
            }
        }
    }
}
