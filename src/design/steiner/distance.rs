//! Upper bounds on the special distance: the longest stretch between terminals that a walk between two nodes needs.

use fastrand::Rng;

use super::graph::{FAR, Graph};
use super::nearest::{self, Near};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;
use crate::support::sets::Sets;

/// How many terminals a walk may begin or end with.
pub(super) const NEAREST: usize = 3;

/// Edge costs with their ties broken at random. The lightest tree is one of the cheapest.
pub(super) fn weights(graph: &Graph, random: &mut Rng) -> Vec<i64> {
    let nodes = graph.node_count() as i64 + 1;
    let spread = (FAR / (graph.total_cost() + 1) / nodes).min(1 << 16) as u32;
    let costs = (0..graph.edge_numbers() as u32).map(|edge| graph.edge(edge).cost);
    match spread {
        0 => costs.collect(),
        // Subtracting lets a path of several edges win most ties against a single one.
        _ => costs.map(|cost| cost * nodes * i64::from(spread) - i64::from(random.u32(..spread))).collect(),
    }
}

/// It stays valid for the graph that it was made for, whatever is deleted later.
pub(super) struct Distances {
    pub weights: Vec<i64>,
    pub nearest: Vec<[Near; NEAREST]>,
    /// Each terminal's place in a row, in which the bottleneck between two is the widest gap between them.
    places: Vec<u32>,
    /// Entry `i` of level `l` is the widest of the `2ˡ` gaps from place `i`.
    gaps: Vec<Vec<i64>>,
    ball_size: usize,
    /// Where each node's nearest nodes are in `balls`; empty until they are asked for.
    ball_spans: Vec<[u32; 2]>,
    balls: Vec<(u32, i64)>,
    /// The distances from `centre` to the nodes of its ball, and `FAR` elsewhere.
    from_centre: Vec<i64>,
    centre: u32,
    frontier: Dijkstra,
    /// The answers for recent pairs.
    recent: Vec<([u32; 2], i64)>,
}

impl Distances {
    /// Walks that pass no terminal are found where the `ball_size` nearest nodes of their ends meet.
    pub fn new(graph: &Graph, weights: Vec<i64>, ball_size: usize, watch: &Watch) -> Option<Self> {
        let nearest = nearest::terminals(graph, NONE, FAR, watch, |link| weights[link.edge() as usize])?;
        let (places, gaps) = row_of_terminals(graph, &weights, &nearest);
        let (count, mut gaps) = (graph.node_count(), vec![gaps]);
        while let Some(last) = gaps.last().filter(|last| last.len() > 1 << (gaps.len() - 1)) {
            gaps.push(last.iter().zip(&last[1 << (gaps.len() - 1)..]).map(|(a, b)| *a.max(b)).collect());
        }
        Some(Self {
            weights,
            nearest,
            places,
            gaps,
            ball_size,
            ball_spans: vec![[0; 2]; count],
            balls: Vec::new(),
            from_centre: vec![FAR; count],
            centre: 0,
            frontier: Dijkstra::new(count),
            recent: vec![([NONE; 2], 0); (8 * count).next_power_of_two().min(1 << 14)],
        })
    }

    fn between_terminals(&self, a: u32, b: u32) -> i64 {
        let (a, b) = (self.places[a as usize] as usize, self.places[b as usize] as usize);
        let Some(level) = a.abs_diff(b).checked_ilog2() else { return 0 };
        let gaps = &self.gaps[level as usize];
        gaps[a.min(b)].max(gaps[a.max(b) - (1 << level)])
    }

    /// The best walk that passes a terminal, or `best` if that is less.
    pub fn through_terminals(&self, a: u32, b: u32, mut best: i64) -> i64 {
        for first in &self.nearest[a as usize] {
            for last in &self.nearest[b as usize] {
                let ends = first.distance.max(last.distance);
                if ends >= best {
                    break;
                }
                best = best.min(ends.max(self.between_terminals(first.terminal, last.terminal)));
            }
        }
        best
    }

    fn ball(&mut self, graph: &Graph, centre: u32) -> std::ops::Range<usize> {
        if self.ball_spans[centre as usize][1] == 0 {
            let start = self.balls.len();
            self.frontier.offer(centre, 0, NONE);
            while let Some((node, distance)) = self.frontier.settle() {
                self.balls.push((node, distance));
                if self.balls.len() - start >= self.ball_size {
                    break;
                }
                if node == centre || !graph.is_terminal(node) {
                    for link in graph.links(node).iter().take(self.ball_size) {
                        self.frontier.offer(link.to, distance + self.weights[link.edge() as usize], NONE);
                    }
                }
            }
            self.frontier.clear();
            self.ball_spans[centre as usize] = [start as u32, self.balls.len() as u32];
        }
        let [start, end] = self.ball_spans[centre as usize];
        start as usize..end as usize
    }

    /// It is quickest when `a` stays the same from call to call.
    pub fn between(&mut self, graph: &Graph, a: u32, b: u32) -> i64 {
        let pair = [a.min(b), a.max(b)];
        let slot = (pair[0].wrapping_mul(0x9E37_79B1) >> 12).wrapping_add(pair[1]) as usize & (self.recent.len() - 1);
        if self.recent[slot].0 != pair {
            if self.centre != a || self.from_centre[a as usize] != 0 {
                let (old, new) = (self.ball(graph, self.centre), self.ball(graph, a));
                self.balls[old].iter().for_each(|&(node, _)| self.from_centre[node as usize] = FAR);
                self.balls[new].iter().for_each(|&(node, distance)| self.from_centre[node as usize] = distance);
                self.centre = a;
            }
            let ball = self.ball(graph, b);
            let ways = self.balls[ball].iter().map(|&(node, distance)| self.from_centre[node as usize] + distance);
            self.recent[slot] = (pair, self.through_terminals(a, b, ways.fold(FAR, i64::min)));
        }
        self.recent[slot].1
    }
}

/// Kruskal's algorithm on the paths between neighbouring terminals, with each set kept as a row.
fn row_of_terminals(graph: &Graph, weights: &[i64], nearest: &[[Near; NEAREST]]) -> (Vec<u32>, Vec<i64>) {
    let across = |edge: u32| {
        let [a, b] = graph.edge(edge).ends.map(|end| nearest[end as usize][0]);
        (a.terminal != b.terminal).then(|| (a.distance + weights[edge as usize] + b.distance, a.terminal, b.terminal))
    };
    let mut paths: Vec<_> = graph.edges().filter_map(across).collect();
    paths.sort_unstable();
    // A set is named after the first of its row.
    let mut sets = Sets::new(graph.node_count());
    let (mut lasts, mut next): (Vec<u32>, _) = (graph.nodes().collect(), vec![(NONE, FAR); graph.node_count()]);
    for (length, a, b) in paths {
        let (a, b) = (sets.find(a), sets.find(b));
        if sets.join(b, a) {
            next[lasts[a as usize] as usize] = (b, length);
            lasts[a as usize] = lasts[b as usize];
        }
    }
    let (mut places, mut gaps) = (vec![NONE; graph.node_count()], Vec::new());
    for mut terminal in graph.terminals().filter(|&terminal| sets.find(terminal) == terminal) {
        while terminal != NONE {
            places[terminal as usize] = gaps.len() as u32;
            gaps.push(next[terminal as usize].1);
            terminal = next[terminal as usize].0;
        }
    }
    (places, gaps)
}
