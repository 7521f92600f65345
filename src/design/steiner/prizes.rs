//! Several centres and optional customers, as a plain Steiner tree in a graph with a few more nodes.
//!
//! A new root has an edge to each centre. An optional customer gets a twin, which is a terminal, with one edge to the
//! customer and a dearer one to the root. `docs/model.md` has the proofs.

use super::branching;
use super::graph::{FAR, Graph, Tree};
use crate::Result;
use crate::design::shared::{NONE, SearchResult, Waiver, stranded};
use crate::graph::{Adjacency, ShortestPaths, Streets, feasible_nodes};
use crate::limits::Watch;
use crate::model::{self, Arc, Demand, Design, Length, Link, Node, Problem};
use crate::support::sets::Sets;

/// The prize of a node that every tree has.
const REQUIRED: i64 = 4 * FAR;
/// Merging goes on while a pass removes more than one edge in this many.
const LEAST_MERGED_DIVISOR: usize = 100;

pub(in crate::design) struct PrizeCollecting<'a> {
    problem: &'a Problem,
    /// The streets that a centre reaches and then the root's edges, each with its cost as its length.
    edges: Vec<Arc>,
    /// What is gained by having a node in the tree. The root comes last.
    prizes: Vec<i64>,
    /// What every design pays besides its edges and the prizes that it lacks.
    constant: i64,
    /// The edges within merged nodes, those behind the graph's first edges, and then all, the cheapest first.
    merged: Vec<u32>,
    origins: Vec<u32>,
    by_cost: Vec<u32>,
    graph: Graph,
    /// What a design costs more than its tree in the graph.
    offset: i64,
}

/// Each node of a tree after its parent, with that parent. The root is left out.
type Rooted = Vec<(u32, u32)>;

impl<'a> PrizeCollecting<'a> {
    /// `None` if the problem is of another kind, or its costs leave too little room for sums.
    pub fn of(problem: &'a Problem) -> Result<Option<Self>> {
        let (given, root) = (&problem.parameters, Node::from_index(problem.node_count()));
        if given.max_concentrators > 0 || given.local.variable != 0 {
            return Ok(None);
        }
        let reached = feasible_nodes(problem, &Streets::of(problem))?;
        let priced =
            |arc: &Arc| Arc::new(arc.from, arc.to, Length(given.local.fixed.saturating_mul(arc.unpaid_length().0)));
        let streets = problem.arcs.iter().filter(|arc| arc.from != arc.to && reached[arc.from.index()]).map(priced);
        let entrances = problem.centres().map(|centre| Arc::new(root, centre, Length(problem.centre_cost(centre).0)));
        let edges: Vec<Arc> = streets.chain(entrances).collect();
        let (mut prizes, mut constant) = (vec![0; root.index() + 1], stranded(problem, &reached).1);
        let mut sum = edges.iter().fold(constant, |sum, edge| sum.saturating_add(edge.length.0));
        for node in problem.demanding_nodes().filter(|node| reached[node.index()]) {
            let waiver = Waiver::of(problem, node);
            prizes[node.index()] = waiver.map_or(REQUIRED, |it| (it.revenue - it.drop).max(0));
            constant += waiver.map_or(0, |it| it.revenue.min(it.drop));
            sum = sum.saturating_add(waiver.map_or(0, |it| it.revenue));
        }
        prizes[root.index()] = REQUIRED;
        if sum >= FAR {
            return Ok(None);
        }
        let mut merger = Merger::new(&edges, &prizes);
        while merger.pass() * LEAST_MERGED_DIVISOR > merger.edges.len() {}
        let Some((graph, twins)) = merger.with_twins(root.index() as u32) else { return Ok(None) };
        let mut by_cost: Vec<u32> = (0..edges.len() as u32).collect();
        by_cost.sort_by_key(|&edge| edges[edge as usize].length);
        let (origins, offset) = (merger.edges.iter().map(|edge| edge.origin).collect(), constant + merger.paid - twins);
        Ok(Some(Self { problem, edges, prizes, constant, merged: merger.merged, origins, by_cost, graph, offset }))
    }

    /// Stops after about as much work as the plain search does in `max_rounds`.
    pub fn solve(&self, watch: &Watch, max_rounds: u64) -> SearchResult {
        let (best, cost, bound, effort) =
            branching::search(&self.graph, self.offset, watch, max_rounds, |tree| self.pruned(&tree));
        SearchResult { design: self.design(&best), cost, bound, effort }
    }

    /// Completes a tree of the graph to one that spans the streets, and returns its best part with that part's cost.
    fn pruned(&self, tree: &Tree) -> (i64, Rooted) {
        let (count, root) = (self.prizes.len(), self.prizes.len() as u32 - 1);
        let own = tree.edges.iter().filter_map(|&edge| self.origins.get(edge as usize));
        let (offered, mut sets) = (self.merged.iter().chain(own).chain(&self.by_cost), Sets::new(count));
        let mut spanning: Vec<Arc> = offered.map(|&edge| self.edges[edge as usize]).collect();
        spanning.retain(|edge| sets.join(edge.from.index() as u32, edge.to.index() as u32));
        let (streets, mut order, mut next) = (Streets::new(count, &spanning), vec![(root, NONE, 0)], 0);
        while let Some(&(node, parent, _)) = order.get(next) {
            let around = streets.around(Node::from_index(node as usize)).filter(|way| way.0.index() as u32 != parent);
            order.extend(around.map(|(far, edge)| (far.index() as u32, node, edge.length.0)));
            next += 1;
        }
        let mut gains = self.prizes.clone();
        for &(node, parent, cost) in order[1..].iter().rev() {
            gains[parent as usize] = (gains[parent as usize] + (gains[node as usize] - cost).max(0)).min(REQUIRED);
        }
        let (mut is_in, mut kept, mut total) = (vec![false; count], Vec::new(), self.constant);
        is_in[root as usize] = true;
        for &(node, parent, cost) in &order[1..] {
            is_in[node as usize] = is_in[parent as usize] && gains[node as usize] > cost;
            kept.extend(is_in[node as usize].then_some((node, parent)));
            total += if is_in[node as usize] { cost } else { self.prizes[node as usize] };
        }
        (total, kept)
    }

    fn design(&self, tree: &Rooted) -> Design {
        let (problem, node) = (self.problem, |index: u32| Node::from_index(index as usize));
        let mut flows = vec![0; self.prizes.len()];
        for at in tree.iter().map(|it| it.0 as usize) {
            let pays = Waiver::of(problem, Node::from_index(at)).is_none_or(|it| it.revenue >= it.drop);
            flows[at] = if pays { problem.demands[at].0 } else { 0 };
        }
        let left_out = problem.demanding_nodes().filter(|it| flows[it.index()] == 0).collect();
        tree.iter().rev().for_each(|&(at, parent)| flows[parent as usize] += flows[at as usize]);
        let (mut local, mut owners) = (Vec::<model::Tree>::new(), vec![0; self.prizes.len()]);
        for &(at, parent) in tree {
            let flow = Demand(flows[at as usize]);
            if parent as usize == problem.node_count() {
                owners[at as usize] = local.len();
                local.push(model::Tree::new(node(at), flow, Vec::new()));
            } else {
                owners[at as usize] = owners[parent as usize];
                local[owners[at as usize]].links.push(Link::new(node(parent), node(at), flow));
            }
        }
        Design::fed(problem, Vec::new(), local, left_out)
    }
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [u32; 2],
    cost: i64,
    origin: u32,
}

/// Merges neighbours wherever that keeps the optimum, which the twins would hide from the tests for plain trees.
struct Merger {
    edges: Vec<Edge>,
    prizes: Vec<i64>,
    sets: Sets,
    /// The origins of the edges within merged nodes.
    merged: Vec<u32>,
    /// What every tree pays for the merging.
    paid: i64,
}

impl Merger {
    fn new(arcs: &[Arc], prizes: &[i64]) -> Self {
        let edge = |(origin, arc): (u32, &Arc)| Edge {
            ends: [arc.from, arc.to].map(|end| end.index() as u32),
            cost: arc.length.0,
            origin,
        };
        let (edges, sets) = ((0..).zip(arcs).map(edge).collect(), Sets::new(prizes.len()));
        let mut merger = Self { edges, prizes: prizes.to_vec(), sets, merged: Vec::new(), paid: 0 };
        merger.tidy();
        merger
    }

    /// Names each end by its merged node, and drops loops and the dearer of parallel edges.
    fn tidy(&mut self) {
        for edge in &mut self.edges {
            let [a, b] = edge.ends.map(|end| self.sets.find(end));
            edge.ends = [a.min(b), a.max(b)];
        }
        self.edges.retain(|edge| edge.ends[0] != edge.ends[1]);
        self.edges.sort_unstable_by_key(|edge| (edge.ends, edge.cost, edge.origin));
        self.edges.dedup_by_key(|edge| edge.ends);
    }

    fn arcs(&self) -> Vec<Arc> {
        let node = |index: u32| Node::from_index(index as usize);
        self.edges.iter().map(|edge| Arc::new(node(edge.ends[0]), node(edge.ends[1]), Length(edge.cost))).collect()
    }

    /// Merges each node into a neighbour where it can, and returns how many it merged.
    fn pass(&mut self) -> usize {
        let (arcs, count, before) = (self.arcs(), self.prizes.len(), self.merged.len());
        let (streets, mut has_changed) = (Streets::new(count, &arcs), vec![false; count]);
        for node in 0..count {
            let (ways, prize) = (streets.indexed(Node::from_index(node)), self.prizes[node]);
            let cost = |edge: u32| self.edges[edge as usize].cost;
            let cheapest = ways.iter().min_by_key(|way| (cost(way.1), -self.prizes[way.0.index()]));
            let Some(&(far, edge)) = cheapest.filter(|way| !has_changed[node] && !has_changed[way.0.index()]) else {
                continue;
            };
            let (least, far) = (cost(edge), far.index());
            let paid = match *ways {
                [_] if prize < REQUIRED => prize.min(least),
                [a, b] if prize == 0 => {
                    self.edges[(a.1 ^ b.1 ^ edge) as usize].cost += least;
                    0
                }
                [_] if self.sets.leader(count - 1) != node => least,
                _ if least <= prize.min(self.prizes[far]) => least,
                _ => continue,
            };
            let is_required = prize.max(self.prizes[far]) == REQUIRED;
            self.prizes[far] = if is_required { REQUIRED } else { self.prizes[far] + prize - paid };
            (self.prizes[node], has_changed[node], has_changed[far]) = (0, true, true);
            self.paid += paid;
            self.sets.join(node as u32, far as u32);
            self.merged.push(self.edges[edge as usize].origin);
        }
        self.tidy();
        self.merged.len() - before
    }

    /// The graph with a twin for each node that may be left out, and what every tree pays for the twins. `None` if its
    /// edges together cost too much.
    fn with_twins(&mut self, root: u32) -> Option<(Graph, i64)> {
        let (arcs, count, root) = (self.arcs(), self.prizes.len(), self.sets.find(root));
        let adjacency = Adjacency::new(&Streets::new(count, &arcs));
        let mut terminal: Vec<bool> = self.prizes.iter().map(|&prize| prize == REQUIRED).collect();
        let distances = |is_source: &dyn Fn(usize) -> bool| {
            let (mut search, mut distances) = (ShortestPaths::new(&adjacency), vec![0; count]);
            search.start((0..count).filter(|&node| is_source(node)).map(Node::from_index));
            while let Ok(Some((node, distance))) = search.settle() {
                distances[node.index()] = distance.0;
            }
            distances
        };
        let (from_root, from_required) = (distances(&|node| node == root as usize), distances(&|node| terminal[node]));
        let mut edges: Vec<([u32; 2], i64)> = self.edges.iter().map(|edge| (edge.ends, edge.cost)).collect();
        let mut twins = 0_i64;
        for (node, &prize) in (0..).zip(&self.prizes).filter(|it| *it.1 > 0) {
            // A way through the twin then costs more than the way along the streets.
            let toll = from_root[node as usize] + 1;
            if prize > from_required[node as usize] {
                terminal[node as usize] = true;
            } else {
                let twin = terminal.len() as u32;
                terminal.push(true);
                edges.extend([([node, twin], toll), ([root, twin], toll + prize)]);
                twins = twins.saturating_add(toll);
            }
        }
        let total = edges.iter().fold(0_i64, |sum, edge| sum.saturating_add(edge.1));
        (total < FAR).then(|| (Graph::new(terminal, edges.into_iter()), twins))
    }
}
