//! Dual ascent on the directed cuts: a lower bound, and what each arc adds to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{FAR, Graph};
use super::nearest::{self, Near};
use super::tuning::{ASCENT_WORK, TURN_DIVISOR};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;

/// A tree that leads away from `root` costs at least the graph's offset, what is paid, and the slacks of its arcs.
pub(super) struct Dual {
    pub root: u32,
    /// Prices and slacks count this many to a unit of cost, so that small costs can be shared.
    pub unit: i64,
    /// The prices of all cuts.
    pub paid: i64,
    pub slacks: Vec<i64>,
}

/// Hears of each cut that gets a price: its nodes, its arcs and the price.
type Recorder<'a> = &'a mut dyn FnMut(&[u32], &mut dyn Iterator<Item = u32>, i64);

/// The nodes that lead to one terminal by arcs without slack.
struct Region<'a> {
    graph: &'a Graph,
    nodes: Vec<u32>,
    inside: Vec<bool>,
    /// The arcs that have entered it, each with its tail and the radius at which it began to.
    entries: Vec<(u32, u32, i64)>,
    /// How many arcs enter it now.
    cut: usize,
}

impl Region<'_> {
    fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.inside[node as usize] = false);
        self.entries.clear();
        self.cut = 0;
    }

    /// `entering` is shown the tail and number of each new arc into the region, and says whether it has slack.
    fn add(&mut self, node: u32, radius: i64, mut entering: impl FnMut(u32, u32) -> bool) {
        self.inside[node as usize] = true;
        self.nodes.push(node);
        for link in self.graph.links(node) {
            if self.inside[link.to as usize] {
                self.cut -= 1;
            } else {
                self.cut += 1;
                if entering(link.to, link.arc ^ 1) {
                    self.entries.push((link.to, link.arc ^ 1, radius));
                }
            }
        }
    }
}

impl Dual {
    /// No cut has a price yet.
    pub fn new(graph: &Graph, root: u32) -> Self {
        let unit = (FAR / (graph.total_cost() + 1)).clamp(1, 1 << 16);
        let slacks = (0..2 * graph.edge_numbers() as u32).map(|arc| graph.edge(arc / 2).cost * unit).collect();
        Self { root, unit, paid: 0, slacks }
    }

    pub fn bound(&self, graph: &Graph) -> i64 {
        graph.offset + (self.paid + self.unit - 1) / self.unit
    }

    /// The least slack that takes a tree to `upper_bound`.
    pub fn gap(&self, graph: &Graph, upper_bound: i64) -> i64 {
        ((upper_bound - 1 - graph.offset).clamp(-1, graph.total_cost()) * self.unit - self.paid + 1).max(0)
    }

    /// Gives a cut as much of `price` as its arcs have slack, and returns that.
    pub fn charge(&mut self, arcs: &[u32], price: i64) -> i64 {
        let price = arcs.iter().fold(price.max(0), |price, &arc| price.min(self.slacks[arc as usize]));
        arcs.iter().for_each(|&arc| self.slacks[arc as usize] -= price);
        self.paid += price;
        price
    }

    /// Raises prices until the root reaches every terminal without slack. Small cuts go first, as they use up the least
    /// slack. A stop leaves a weaker bound that still holds. Returns the work done.
    pub fn ascend(&mut self, graph: &Graph, watch: &Watch, record: Recorder<'_>) -> u64 {
        let (count, root, slacks) = (graph.node_count(), self.root, &mut self.slacks);
        let mut active: Vec<bool> = graph.nodes().map(|node| graph.is_terminal(node)).collect();
        let others = graph.terminals().filter(|&terminal| terminal != root);
        let mut queue: BinaryHeap<_> =
            others.map(|terminal| Reverse((graph.links(terminal).len(), terminal))).collect();
        let mut region = Region { graph, nodes: Vec::new(), inside: vec![false; count], entries: Vec::new(), cut: 0 };
        let (mut frontier, mut pending, mut work) = (Dijkstra::new(count), Vec::new(), 0);
        'terminals: while let Some(Reverse((score, terminal))) = queue.pop() {
            let before = work;
            work += 50 + 10 * (region.nodes.len() + region.entries.len()) as u64;
            if work > ASCENT_WORK * graph.edge_count() as u64 || work >> 16 != before >> 16 && watch.expired() {
                break;
            }
            region.clear();
            pending.clear();
            pending.push(terminal);
            // Once the root or another active terminal reaches this one, its cuts are theirs.
            active[terminal as usize] = false;
            while let Some(node) = pending.pop() {
                if active[node as usize] {
                    continue 'terminals;
                }
                if !region.inside[node as usize] {
                    region.add(node, 0, |tail, arc| {
                        pending.extend((slacks[arc as usize] == 0).then_some(tail));
                        slacks[arc as usize] > 0
                    });
                }
            }
            let allowed = queue.peek().map_or(usize::MAX, |next| {
                let rival = next.0.0.max(score);
                rival + rival / TURN_DIVISOR
            });
            let mut is_reached = false;
            if region.cut <= allowed {
                region.entries.retain(|entry| !region.inside[entry.0 as usize]);
                region.entries.iter().for_each(|&(tail, arc, _)| frontier.offer(tail, slacks[arc as usize], NONE));
                let mut radius = 0;
                is_reached = true;
                while let Some((node, distance)) = frontier.settle() {
                    if distance > radius && region.cut > allowed {
                        is_reached = false;
                        break;
                    }
                    if distance > radius {
                        let entering = region.entries.iter().filter(|entry| !region.inside[entry.0 as usize]);
                        record(&region.nodes, &mut entering.map(|entry| entry.1), distance - radius);
                    }
                    radius = distance;
                    if active[node as usize] {
                        break;
                    }
                    region.add(node, radius, |tail, arc| {
                        frontier.offer(tail, radius + slacks[arc as usize], NONE);
                        true
                    });
                }
                for &(tail, arc, since) in &region.entries {
                    slacks[arc as usize] -= frontier.label(tail).min(radius) - since;
                }
                self.paid += radius;
                frontier.clear();
            }
            if !is_reached {
                active[terminal as usize] = true;
                queue.push(Reverse((region.cut, terminal)));
            }
        }
        work
    }
}

/// What a tree must add to a dual's bound to get to a node, and to go on from there to a terminal.
pub(super) struct Surcharges {
    /// A tree that adds this much is of no interest.
    pub gap: i64,
    pub slacks: Vec<i64>,
    pub from_root: Vec<i64>,
    pub onward: Vec<[Near; 2]>,
}

impl Surcharges {
    pub fn new(graph: &Graph, dual: Dual, upper_bound: i64, watch: &Watch) -> Option<Self> {
        let (gap, Dual { root, slacks, .. }) = (dual.gap(graph, upper_bound), dual);
        let mut frontier = Dijkstra::new(graph.node_count());
        frontier.offer(root, 0, NONE);
        while let Some((node, distance)) = frontier.settle().filter(|&(_, distance)| distance < gap) {
            for link in graph.links(node) {
                frontier.offer(link.to, distance + slacks[link.arc as usize], NONE);
            }
        }
        let from_root = frontier.into_labels().into_iter().map(|distance| distance.min(gap)).collect();
        let onward = nearest::terminals(graph, root, gap, watch, |link| slacks[link.arc as usize ^ 1])?;
        Some(Self { gap, slacks, from_root, onward })
    }
}
