//! A tree under repair: subtrees can be cut loose and hung elsewhere, and every change can be undone.

use crate::design::plain::network::{Arc, COST_LIMIT, FlowNetwork};
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

#[derive(Clone, Copy)]
struct Branch {
    /// The arc from the parent; `NONE` at the root, at the top of a loose subtree and outside the tree.
    arc: u32,
    parent: u32,
    /// How many terminals are served at or below this node. Demand cannot tell, as it may be zero.
    terminals: u32,
    flow: i64,
    /// A copy of the arc's variable cost, which spares the walks to the root a cache miss at each step.
    variable: i64,
}

const OUTSIDE: Branch = Branch { arc: NONE, parent: NONE, terminals: 0, flow: 0, variable: 0 };

/// A state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    changes: usize,
    cost: i128,
    sites: usize,
}

/// A complete tree, as its arcs' origins.
#[derive(Clone, Debug)]
pub(in crate::design::plain) struct Solution {
    pub cost: i64,
    pub arcs: Vec<u32>,
}

impl Solution {
    /// `network` must be one whose arcs are their own origins, as must that of [`Solution::sites`].
    pub fn tree<'a>(&self, network: &'a FlowNetwork) -> Tree<'a> {
        Tree::from_arcs(network, self.arcs.iter().copied())
    }

    /// Its site arcs, sorted.
    pub fn sites(&self, network: &FlowNetwork) -> Vec<u32> {
        let mut sites: Vec<u32> = self.arcs.iter().copied().filter(|&arc| network.arc(arc).site).collect();
        sites.sort_unstable();
        sites
    }
}

#[derive(Clone)]
pub(in crate::design::plain) struct Tree<'a> {
    pub network: &'a FlowNetwork,
    branches: Vec<Branch>,
    cost: i128,
    sites: usize,
    journal: Vec<(u32, Branch)>,
    /// Nodes visited so far, as a measure of effort that does not depend on the clock.
    pub(super) work: u64,
}

impl<'a> Tree<'a> {
    /// Only the root.
    pub fn new(network: &'a FlowNetwork) -> Self {
        let branches = vec![OUTSIDE; network.node_count()];
        Self { network, branches, cost: network.offset.into(), sites: 0, journal: Vec::new(), work: 0 }
    }

    /// The part of `arcs` that serves the terminals. They must hold a path from the root to each, and of two that
    /// enter one node the later counts.
    pub fn from_arcs(network: &'a FlowNetwork, arcs: impl IntoIterator<Item = u32>) -> Self {
        let mut tree = Self::new(network);
        for index in arcs {
            let arc = network.arc(index);
            tree.branches[arc.head as usize] =
                Branch { arc: index, parent: arc.tail, variable: arc.variable, ..OUTSIDE };
        }
        for terminal in &network.terminals {
            let branch = &mut tree.branches[terminal.node as usize];
            (branch.terminals, branch.flow) = (1, terminal.demand);
        }
        for node in tree.preorder().into_iter().skip(1).rev() {
            let branch = tree.branches[node as usize];
            if branch.terminals > 0 {
                let (arc, parent) = (network.arc(branch.arc), &mut tree.branches[branch.parent as usize]);
                parent.terminals += branch.terminals;
                parent.flow += branch.flow;
                tree.cost += i128::from(arc.fixed) + i128::from(arc.variable) * i128::from(branch.flow);
                tree.sites += usize::from(arc.site);
            }
        }
        for branch in tree.branches.iter_mut().filter(|branch| branch.terminals == 0) {
            *branch = OUTSIDE;
        }
        tree
    }

    /// Shortest paths from the root through no site arcs but the open ones, if those lead to every terminal.
    pub fn through(
        network: &'a FlowNetwork,
        is_open: impl Fn(u32, &Arc) -> bool,
        length: impl Fn(u32, &Arc) -> i64,
    ) -> Option<Self> {
        let is_closed = |index, arc: &Arc| arc.site && !is_open(index, arc);
        let paths =
            network.paths_from_root(|index, arc| if is_closed(index, arc) { UNREACHED } else { length(index, arc) });
        Self::along(network, &paths)
    }

    /// The `paths` from the root, if they lead to every terminal.
    pub fn along(network: &'a FlowNetwork, paths: &Dijkstra) -> Option<Self> {
        let arcs = paths.touched().iter().filter(|&&node| node != network.root).map(|&node| paths.via(node));
        network.terminals.iter().all(|it| paths.label(it.node) < UNREACHED).then(|| Self::from_arcs(network, arcs))
    }

    /// The paths of `self` to the `kept` terminals, and the paths of `other` from there to the rest.
    pub fn graft(&self, kept: &[u32], other: &Self) -> Self {
        let mut arcs = vec![NONE; self.branches.len()];
        let rest = self.network.terminals.iter().map(|terminal| (other, terminal.node));
        for (source, mut node) in kept.iter().map(|&node| (self, node)).chain(rest) {
            while node != NONE && arcs[node as usize] == NONE {
                let branch = source.branches[node as usize];
                arcs[node as usize] = branch.arc;
                node = branch.parent;
            }
        }
        Self::from_arcs(self.network, arcs.into_iter().filter(|&arc| arc != NONE))
    }

    pub fn cost(&self) -> i128 {
        self.cost
    }

    pub fn sites(&self) -> usize {
        self.sites
    }

    pub fn site_heads(&self) -> impl Iterator<Item = u32> {
        (0..self.branches.len() as u32).filter(|&node| self.arc_into(node).is_some_and(|arc| arc.site))
    }

    pub fn has_arc(&self, index: u32) -> bool {
        self.branches[self.network.arc(index).head as usize].arc == index
    }

    pub fn flow(&self, node: u32) -> i64 {
        self.branches[node as usize].flow
    }

    pub(super) fn terminals_below(&self, node: u32) -> u32 {
        self.branches[node as usize].terminals
    }

    /// Whether `node` is in the tree or in a loose subtree.
    pub(super) fn contains(&self, node: u32) -> bool {
        self.terminals_below(node) > 0 || node == self.network.root
    }

    pub(super) fn arc_into(&self, node: u32) -> Option<&'a Arc> {
        self.network.arcs.get(self.branches[node as usize].arc as usize)
    }

    /// The node above, and the variable cost from there.
    pub(super) fn parent(&self, node: u32) -> Option<(u32, i64)> {
        let Branch { parent, variable, .. } = self.branches[node as usize];
        (parent != NONE).then_some((parent, variable))
    }

    pub fn children(&self, node: u32) -> impl Iterator<Item = (u32, &'a Arc)> {
        self.network.leaving(node).filter(|&(index, arc)| self.branches[arc.head as usize].arc == index)
    }

    /// The only child of a node that serves nothing else.
    pub(super) fn heir(&self, node: u32) -> Option<u32> {
        let (_, first) = self.children(node).next()?;
        (self.terminals_below(first.head) == self.terminals_below(node)).then_some(first.head)
    }

    /// Whether `node` is a terminal or a fork, and so the lower end of a key path.
    pub(super) fn is_key(&self, node: u32) -> bool {
        self.branches[node as usize].arc != NONE && self.heir(node).is_none()
    }

    /// The nodes that hang from the root, each before its children.
    pub fn preorder(&self) -> Vec<u32> {
        let (mut order, mut pending) = (Vec::new(), vec![self.network.root]);
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(self.children(node).map(|(_, arc)| arc.head));
        }
        order
    }

    pub fn terminals_in_preorder(&self) -> Vec<u32> {
        let below = |node| self.children(node).map(|(_, arc)| self.terminals_below(arc.head)).sum::<u32>();
        self.preorder().into_iter().filter(|&node| self.terminals_below(node) > below(node)).collect()
    }

    /// The tree, if it keeps to the limit on sites and its cost is in range. It must serve every terminal.
    pub fn solution(&self) -> Option<Solution> {
        (self.sites <= self.network.max_sites && self.cost < COST_LIMIT.into()).then(|| {
            let arcs = (0..self.branches.len() as u32).filter_map(|node| self.arc_into(node));
            Solution { cost: self.cost as i64, arcs: arcs.map(|arc| arc.origin).collect() }
        })
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { changes: self.journal.len(), cost: self.cost, sites: self.sites }
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        for (node, branch) in self.journal.drain(checkpoint.changes..).rev() {
            self.branches[node as usize] = branch;
        }
        (self.cost, self.sites) = (checkpoint.cost, checkpoint.sites);
    }

    /// Gives up all checkpoints.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
    }

    fn edit(&mut self, node: u32) -> &mut Branch {
        let branch = &mut self.branches[node as usize];
        self.journal.push((node, *branch));
        branch
    }

    /// Adds to what `node` and all above it serve. Nodes left with nothing to serve drop out.
    pub(super) fn serve(&mut self, mut node: u32, terminals: i32, flow: i64) {
        let mut depth = 0_i128;
        while node != NONE {
            self.work += 1;
            let branch = self.edit(node);
            branch.terminals = branch.terminals.wrapping_add_signed(terminals);
            branch.flow += flow;
            let Branch { arc, parent, terminals: left, variable, .. } = *branch;
            depth += i128::from(variable);
            if left == 0
                && let Some(arc) = self.network.arcs.get(arc as usize)
            {
                self.branches[node as usize] = OUTSIDE;
                self.cost -= i128::from(arc.fixed);
                self.sites -= usize::from(arc.site);
            }
            node = parent;
        }
        self.cost += depth * i128::from(flow);
    }

    /// Cuts the subtree at `node` loose, and removes the path that led only to it.
    pub(super) fn cut(&mut self, node: u32) {
        let Some(arc) = self.arc_into(node) else { return };
        let branch = self.edit(node);
        (branch.arc, branch.parent, branch.variable) = (NONE, NONE, 0);
        let Branch { terminals, flow, .. } = *branch;
        self.cost -= i128::from(arc.fixed) + i128::from(arc.variable) * i128::from(flow);
        self.sites -= usize::from(arc.site);
        self.serve(arc.tail, -(terminals as i32), -flow);
    }

    /// Hangs the loose subtree at an arc's head from its tail.
    pub(super) fn join(&mut self, index: u32) {
        let arc = self.network.arc(index);
        let branch = self.edit(arc.head);
        (branch.arc, branch.parent, branch.variable) = (index, arc.tail, arc.variable);
        let Branch { terminals, flow, .. } = *branch;
        self.cost += i128::from(arc.fixed) + i128::from(arc.variable) * i128::from(flow);
        self.sites += usize::from(arc.site);
        self.serve(arc.tail, terminals as i32, flow);
    }
}
