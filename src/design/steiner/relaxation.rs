//! The linear relaxation over directed cuts, approached by the method of multipliers, one cut at a time.
//!
//! Floating point only proposes the cuts' prices. [`Relaxation::dual`] makes a bound of them in integers.

use std::rc::Rc;

use fastrand::Rng;

use super::ascent::Dual;
use super::cut::{Cut, Share};
use super::graph::Graph;
use super::separation::Separator;
use super::tuning::{FIRST_TOLERANCE, GIVE, MOST_CUT_ENTRIES, SWEEPS};
use crate::design::shared::NONE;
use crate::limits::Watch;
use crate::support::chance;

/// The cuts that a relaxation leaves to the next, as their nodes' names and their prices.
pub(super) type Prices = Vec<(Rc<[u32]>, f64)>;

pub(super) struct Relaxation<'a> {
    graph: &'a Graph,
    watch: &'a Watch,
    root: u32,
    cuts: Vec<Cut>,
    shares: Vec<Share>,
    /// How far each arc was built before the last sweep.
    anchors: Vec<f64>,
    steps: u32,
    pub work: u64,
}

impl<'a> Relaxation<'a> {
    /// Starts from the prices for an earlier form of the graph, and an ascent on what they leave. The node named 0 is
    /// the root.
    pub fn new(graph: &'a Graph, prices: Prices, watch: &'a Watch) -> Self {
        let mut nodes = vec![NONE; graph.nodes().map(|node| graph.name(node) as usize + 1).max().unwrap_or(1)];
        graph.nodes().for_each(|node| nodes[graph.name(node) as usize] = node);
        let (root, mut cuts) = (nodes[0], inherited(graph, &nodes, prices, watch));
        let mut dual = Dual::new(graph, root);
        let unit = dual.unit as f64;
        for cut in &mut cuts {
            cut.price = dual.charge(&cut.arcs, (cut.price * unit) as i64) as f64 / unit;
        }
        let mut size: usize = cuts.iter().map(Cut::size).sum();
        let mut record = |nodes: &[u32], arcs: &mut dyn Iterator<Item = u32>, price: i64| {
            if size < MOST_CUT_ENTRIES / 2 {
                let names = nodes.iter().map(|&node| graph.name(node)).collect();
                let cut = Cut { names, arcs: arcs.collect(), price: price as f64 / unit };
                size += cut.size();
                cuts.push(cut);
            }
        };
        dual.ascend(graph, watch, &mut record);

        let arcs = 0..2 * graph.edge_numbers() as u32;
        let anchors: Vec<f64> = arcs.clone().map(|arc| graph.built(arc).into()).collect();
        let mut costs: Vec<i64> = graph.edges().map(|edge| graph.edge(edge).cost).collect();
        let typical = *costs.select_nth_unstable(graph.edge_count() / 2).1 as f64;
        let share = |arc: u32| {
            let cost = graph.edge(arc / 2).cost as f64;
            // Dear arcs see large prices, so they give less.
            let give = GIVE / (typical * cost).sqrt();
            Share { level: anchors[arc as usize] - give * cost, give }
        };
        let mut shares: Vec<Share> = arcs.map(share).collect();
        for cut in &cuts {
            cut.arcs.iter().for_each(|&arc| shares[arc as usize].level += cut.price * shares[arc as usize].give);
        }
        Self { graph, watch, root, cuts, shares, anchors, steps: 0, work: 10 * size as u64 }
    }

    /// Adds the cuts that are built too little, moves all prices, and drops the cuts that are left without one.
    pub fn step(&mut self, random: &mut Rng) {
        self.steps += 1;
        let mut terminals: Vec<u32> = self.graph.terminals().filter(|&terminal| terminal != self.root).collect();
        chance::shuffle(random, &mut terminals);
        let (mut separator, tolerance) =
            (Separator::new(self.graph, self.root), FIRST_TOLERANCE / f64::from(self.steps));
        let mut size: usize = self.cuts.iter().map(Cut::size).sum();
        for (turn, terminal) in terminals.into_iter().enumerate() {
            if size >= MOST_CUT_ENTRIES || turn % 8 == 0 && self.watch.expired() {
                break;
            }
            let known = self.cuts.len();
            separator.separate(terminal, tolerance, &mut self.shares, &mut self.cuts);
            size += self.cuts[known..].iter().map(Cut::size).sum::<usize>();
        }
        self.work += separator.work;
        for _ in (0..SWEEPS).take_while(|_| !self.watch.expired()) {
            for (share, anchor) in self.shares.iter_mut().zip(&mut self.anchors) {
                let built = share.level.max(0.0);
                share.level += built - *anchor;
                *anchor = built;
            }
            self.work += self.shares.len() as u64;
            for cut in &mut self.cuts {
                cut.balance(&mut self.shares);
                self.work += 10 + 2 * cut.arcs.len() as u64;
            }
        }
        self.cuts.retain(|cut| cut.price > 0.0);
    }

    /// The prices as far as the arcs' costs allow them, and an ascent on what they leave.
    pub fn dual(&mut self) -> Dual {
        let mut dual = Dual::new(self.graph, self.root);
        let mut cuts: Vec<&Cut> = self.cuts.iter().collect();
        cuts.sort_by_key(|cut| cut.arcs.len());
        for cut in cuts {
            dual.charge(&cut.arcs, (cut.price * dual.unit as f64) as i64);
        }
        self.work += dual.ascend(self.graph, self.watch, &mut |_, _, _| {});
        dual
    }

    /// How far each arc is built, and the prices.
    pub fn finish(self) -> (Vec<f32>, Prices) {
        let built =
            self.shares.iter().map(|share| if share.level > 0.0 { share.level.min(1.0) as f32 } else { 0.0 }).collect();
        (built, self.cuts.into_iter().map(|cut| (cut.names, cut.price)).collect())
    }
}

/// The sets that still hold a terminal, as cuts of `graph`. Those that have become equal are merged.
fn inherited(graph: &Graph, nodes: &[u32], prices: Prices, watch: &Watch) -> Vec<Cut> {
    let (mut cuts, mut inside, mut members) = (Vec::new(), vec![false; graph.node_count()], Vec::new());
    for (names, price) in prices.into_iter().take_while(|_| !watch.expired()) {
        members.extend(names.iter().filter_map(|&name| nodes.get(name as usize)).filter(|&&node| node != NONE));
        if members.iter().any(|&node| graph.is_terminal(node)) {
            members.iter().for_each(|&node| inside[node as usize] = true);
            let links = members.iter().flat_map(|&node| graph.links(node));
            let mut arcs: Box<[u32]> = links.filter(|link| !inside[link.to as usize]).map(|it| it.arc ^ 1).collect();
            arcs.sort_unstable();
            let is_whole = 2 * members.len() > names.len();
            let names = if is_whole { names } else { members.iter().map(|&node| graph.name(node)).collect() };
            cuts.push(Cut { names, arcs, price });
        }
        members.drain(..).for_each(|node| inside[node as usize] = false);
    }
    cuts.sort_by(|a, b| (a.arcs.len(), &a.arcs).cmp(&(b.arcs.len(), &b.arcs)));
    cuts.dedup_by(|later, earlier| {
        let is_equal = later.arcs == earlier.arcs;
        earlier.price += if is_equal { later.price } else { 0.0 };
        is_equal
    });
    cuts
}
