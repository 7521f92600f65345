//! Cheapest insertion: joining a loose piece to a tree that can take it, or to a new concentrator.

use super::forest::{CENTRE, Forest, LOOSE, Piece};
use super::town::{INTERCONNECT, LOCAL};
use super::upgrades::Upgrades;
use crate::design::shared::NONE;
use crate::graph::{Dijkstra, UNREACHED};

/// How one attempt sees the costs. Varying this gives other designs; what they cost is always reckoned truly.
#[derive(Clone, Copy, Default)]
pub(super) struct Perturbation {
    /// Each edge's cost is raised by up to this many 256ths, by a hash with `salt`.
    pub noise: i64,
    pub salt: u32,
    /// A price on each unit of local length, which favours short paths over cheap ones.
    pub length_penalty: i64,
    pub ignores_sizes: bool,
    /// Whether the marked edges count as dug.
    pub follows_marks: bool,
}

pub(super) struct Inserter {
    /// Over twice a node, plus its level.
    search: Dijkstra,
    lengths: Vec<i64>,
    /// The last tree that the way to each state has passed, where cables come in sizes.
    passed: Vec<u32>,
    upgrades: Upgrades,
    pub perturbation: Perturbation,
    /// An edge is marked if it has the perturbation's salt here.
    pub marks: Vec<u32>,
    /// How many nodes have been looked at.
    pub work: u64,
}

impl Inserter {
    pub fn new(forest: &Forest<'_>) -> Self {
        let states = 2 * forest.town.node_count();
        Self {
            search: Dijkstra::new(states),
            lengths: vec![0; states],
            passed: vec![NONE; if forest.town.has_any_cables() { states } else { 0 }],
            upgrades: Upgrades::default(),
            perturbation: Perturbation::default(),
            marks: vec![NONE; forest.town.edges.len()],
            work: 0,
        }
    }

    /// Returns about what it cost, if there was a way for less than `cutoff`. With `UNREACHED` there always is for a
    /// piece of the interconnection.
    pub fn insert(&mut self, forest: &mut Forest<'_>, piece: Piece, cutoff: i64) -> Option<i64> {
        let (cost, (mut state, mut joint)) = self.cheapest_way(forest, piece, cutoff)?;
        let start = 2 * forest.joints[piece.top].node + u32::from(forest.joints[piece.top].level);
        while state != start {
            (joint, state) = match self.search.via(state) {
                NONE => (forest.open(joint), state - 1),
                edge => (forest.extend(joint, edge), 2 * forest.town.across(edge, state / 2) + state % 2),
            };
        }
        forest.graft(piece.top, joint);
        Some(cost)
    }

    /// Opens a concentrator that serves nothing yet.
    pub fn seed(&mut self, forest: &mut Forest<'_>, node: u32) {
        let top = forest.add_joint(node, INTERCONNECT);
        forest.open(top);
        self.insert(forest, Piece::at(top), UNREACHED);
    }

    /// The cost, the state in which the search meets a tree, and the joint there.
    fn cheapest_way(&mut self, forest: &Forest<'_>, piece: Piece, cutoff: i64) -> Option<(i64, (u32, u32))> {
        let (town, perturbation, Piece { top, load, allowance, .. }) = (forest.town, self.perturbation, piece);
        let is_local = usize::from(forest.joints[top].level) == LOCAL;
        // By level: the flow along a new path, and its price for a unit of length there without and with its cables.
        let flows = [load, if is_local { town.uplink(load) } else { load }];
        let rates = [LOCAL, INTERCONNECT].map(|level| town.variable[level] * flows[level]);
        let new_rates = [LOCAL, INTERCONNECT].map(|level| rates[level] + town.cable_price(level, flows[level]));
        // The flow must still come from the centre, which steers the search there. A splitter may have room for some.
        let spare = town.splitter.filter(|_| is_local).map_or(0, |it| town.variable[INTERCONNECT] * it.fibre);
        let least_rate = rates[LOCAL].min(rates[INTERCONNECT] - spare);
        let ahead = |node: u32| least_rate * town.from_centre[node as usize];
        let has_cables = town.has_any_cables();
        self.upgrades.begin(forest, flows);
        let size_cost = |site, load| if perturbation.ignores_sizes { 0 } else { town.size_cost(site, load) };
        let (node, mut best) = (forest.joints[top].node, (cutoff, None));
        let start = 2 * node + u32::from(forest.joints[top].level);
        self.search.clear();
        self.search.offer(start, ahead(node), NONE);
        self.lengths[start as usize] = 0;
        self.passed.get_mut(start as usize).into_iter().for_each(|passed| *passed = NONE);
        while let Some((state, label)) = self.search.settle().filter(|&(_, label)| label < best.0) {
            self.work += 1;
            let (node, level, length) = (state / 2, state as usize % 2, self.lengths[state as usize]);
            let spent = label - ahead(node);
            // A tree that visits a node twice would have its visits merged, and its cables might then cost more.
            let avoided = self.passed.get(state as usize).copied().filter(|_| perturbation.length_penalty == 0);
            let mut passed = avoided.unwrap_or(NONE);
            for index in forest.joints_at(node) {
                let joint = &forest.joints[index];
                passed = if usize::from(joint.level) == level && joint.owner != LOOSE { joint.owner } else { passed };
                let rest = match joint.owner {
                    owner if Some(owner) == avoided => continue,
                    CENTRE if level == INTERCONNECT => 0,
                    CENTRE | LOOSE => continue,
                    site => {
                        let (here, capacity) =
                            (&forest.nodes[site], town.sites[site as usize].map_or(0, |site| site.capacity));
                        if level == INTERCONNECT || here.load + load > capacity || joint.depth + length > allowance {
                            continue;
                        }
                        (town.variable[INTERCONNECT] * (town.uplink(here.load + load) - town.uplink(here.load)))
                            .saturating_mul(forest.joints[here.feed].depth)
                            .saturating_add(size_cost(site, here.load + load) - size_cost(site, here.load))
                    }
                };
                let mut total = spent.saturating_add(rest).saturating_add(rates[level].saturating_mul(joint.depth));
                if has_cables && total < best.0 {
                    total = total.saturating_add(self.upgrades.above(forest, index, &mut self.work));
                }
                if total < best.0 {
                    best = (total, Some((state, index)));
                }
            }
            let may_open =
                level == LOCAL && length <= allowance && forest.totals.open < town.limit && !forest.is_open(node);
            if let Some(site) = town.sites[node as usize].filter(|site| may_open && load <= site.capacity) {
                self.search.offer(state + 1, label.saturating_add(site.cost + town.size_cost(node, load)), NONE);
                self.passed.get_mut(state as usize + 1).into_iter().for_each(|passed| *passed = NONE);
            }
            // A hub is as much work as many nodes.
            self.work += town.degree(node) as u64 / 8;
            let entrance = town.entrance(node).filter(|_| level == INTERCONNECT).map(|edge| (town.root, edge));
            for (far, index) in town.around(node).chain(entrance) {
                let (edge, next) = (&town.edges[index as usize], 2 * far + level as u32);
                if level == LOCAL && length + edge.length > allowance {
                    continue;
                }
                let is_dug = forest.uses[index] > 0
                    || (perturbation.follows_marks && self.marks[index as usize] == perturbation.salt);
                let mut cost =
                    edge.fixed[level] + if is_dug { 0 } else { edge.trench } + new_rates[level] * edge.length;
                cost += (cost >> 8)
                    * ((i64::from((index ^ perturbation.salt).wrapping_mul(0x9e37_79b1) >> 24) * perturbation.noise)
                        >> 8);
                let length_penalty =
                    if level == LOCAL { perturbation.length_penalty.saturating_mul(edge.length) } else { 0 };
                let label = spent.saturating_add(cost).saturating_add(length_penalty).saturating_add(ahead(far));
                if label < self.search.label(next).min(best.0) {
                    self.search.offer(next, label, index);
                    self.lengths[next as usize] = length + edge.length;
                    self.passed.get_mut(next as usize).into_iter().for_each(|next| *next = passed);
                }
            }
        }
        Some((best.0, best.1?))
    }
}
