//! Finds the cuts that are built less than once, by maximum flows.

use super::cut::{Cut, Share};
use super::graph::Graph;
use super::tuning::{FIRST_LEAST_ROOM, HUB, MOST_CUTS, MOST_PATHS};
use crate::design::shared::NONE;

/// Less than this is rounding error.
const NOISE: f64 = 1e-6;

pub(super) struct Separator<'a> {
    graph: &'a Graph,
    /// The root, and the terminals that have had their turn. A cut that holds one of those was found for it.
    is_source: Vec<bool>,
    /// The flow on an arc is the negative of that on its reverse.
    flows: Vec<f64>,
    used: Vec<u32>,
    /// The nodes that can still send to the terminal, and for each node the arc by which it does.
    region: Vec<u32>,
    onward: Vec<u32>,
    pub work: u64,
}

impl<'a> Separator<'a> {
    pub fn new(graph: &'a Graph, root: u32) -> Self {
        Self {
            graph,
            is_source: graph.nodes().map(|node| node == root).collect(),
            flows: vec![0.0; 2 * graph.edge_numbers()],
            used: Vec::new(),
            region: Vec::new(),
            onward: vec![NONE; graph.node_count()],
            work: 0,
        }
    }

    /// Sends all but `tolerance` of a unit to `terminal`. Where it is stuck there is a cut, whose price opens the way.
    pub fn separate(&mut self, terminal: u32, tolerance: f64, shares: &mut [Share], cuts: &mut Vec<Cut>) {
        let (mut missing, most_cuts) = (1.0, cuts.len() + MOST_CUTS);
        let mut least = FIRST_LEAST_ROOM;
        for _ in 0..MOST_PATHS {
            match self.find_source(terminal, least, shares) {
                Some(source) => missing -= self.send(source, terminal, missing, shares),
                None => {
                    let mut cut = self.cut(shares);
                    cut.balance(shares);
                    if cut.price > 0.0 {
                        cuts.push(cut);
                    } else {
                        least /= 4.0;
                    }
                }
            }
            self.work += 12 * self.region.len() as u64;
            self.region.drain(..).for_each(|node| self.onward[node as usize] = NONE);
            if missing < tolerance || cuts.len() >= most_cuts {
                break;
            }
        }
        self.is_source[terminal as usize] = true;
        self.used.drain(..).for_each(|arc| (self.flows[arc as usize], self.flows[arc as usize ^ 1]) = (0.0, 0.0));
    }

    fn room(&self, arc: u32, shares: &[Share]) -> f64 {
        shares[arc as usize].level.max(0.0) - self.flows[arc as usize]
    }

    fn is_outside(&self, node: u32) -> bool {
        self.onward[node as usize] == NONE
    }

    fn take_in(&mut self, node: u32, arc: u32) {
        self.onward[node as usize] = arc;
        self.region.push(node);
    }

    /// Grows the region over the arcs with more than the `least` room, until it holds a source.
    fn find_source(&mut self, terminal: u32, least: f64, shares: &[Share]) -> Option<u32> {
        self.take_in(terminal, 0);
        let mut next = 0;
        while let Some(&node) = self.region.get(next) {
            next += 1;
            for link in self.graph.links(node) {
                if self.is_outside(link.to) && self.room(link.arc ^ 1, shares) > least {
                    self.take_in(link.to, link.arc ^ 1);
                    if self.is_source[link.to as usize] {
                        return Some(link.to);
                    }
                }
            }
        }
        None
    }

    /// Returns how much the path from `node` has room for, up to `most`.
    fn send(&mut self, mut node: u32, terminal: u32, most: f64, shares: &[Share]) -> f64 {
        let first = self.used.len();
        while node != terminal {
            self.used.push(self.onward[node as usize]);
            node = self.graph.tail(self.onward[node as usize] ^ 1);
        }
        let amount = self.used[first..].iter().fold(most, |least, &arc| least.min(self.room(arc, shares)));
        for &arc in &self.used[first..] {
            self.flows[arc as usize] += amount;
            self.flows[arc as usize ^ 1] -= amount;
        }
        amount
    }

    /// The region, with the neighbours that add neither arcs nor built ones to its cut. Fewer arcs make a stronger cut.
    fn cut(&mut self, shares: &[Share]) -> Cut {
        let (graph, mut next) = (self.graph, 0);
        while let Some(&node) = self.region.get(next) {
            next += 1;
            for link in graph.links(node) {
                if self.is_outside(link.to) && !self.is_source[link.to as usize] && graph.links(link.to).len() <= HUB {
                    let (mut built, mut arcs) = (0.0, 0);
                    for beyond in graph.links(link.to) {
                        let (arc, sign) =
                            if self.is_outside(beyond.to) { (beyond.arc ^ 1, 1) } else { (beyond.arc, -1) };
                        built += f64::from(sign) * shares[arc as usize].level.max(0.0);
                        arcs += sign;
                    }
                    self.work += 2 * graph.links(link.to).len() as u64;
                    if built <= NOISE && arcs <= 0 {
                        self.take_in(link.to, link.arc ^ 1);
                    }
                }
            }
        }
        let links = self.region.iter().flat_map(|&node| graph.links(node));
        let arcs = links.filter(|link| self.is_outside(link.to)).map(|link| link.arc ^ 1).collect();
        Cut { names: self.region.iter().map(|&node| graph.name(node)).collect(), arcs, price: 0.0 }
    }
}
