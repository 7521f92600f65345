//! An undirected graph that shrinks, and remembers which of the edges that it began with each of its own stands for.

use super::tuning::HUB;
use crate::design::shared::NONE;

/// All edges together cost less than this. It also stands for "no way", and dozens of it still add up safely.
pub(super) const FAR: i64 = 1 << 57;

/// An edge as one of its ends sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub to: u32,
    /// Edge `e` has the arcs `2e` and `2e + 1`, so `arc ^ 1` leads back.
    pub arc: u32,
    pub cost: i64,
}

impl Link {
    pub fn edge(self) -> u32 {
        self.arc / 2
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub cost: i64,
    /// A hint that the best tree known uses it.
    pub favoured: bool,
    /// A hint of how far the relaxation builds each of its arcs.
    built: [f32; 2],
    origin: u32,
    /// Where each end lists it; `NONE` once it is gone.
    places: [u32; 2],
}

/// A node's part of the links.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

/// A tree, or a connected set of edges that holds one.
#[derive(Clone, Default)]
pub(super) struct Tree {
    pub cost: i64,
    pub edges: Vec<u32>,
}

/// It has no loops. It is *compact* when it is connected, has no parallel edges, and node 0 is a terminal.
#[derive(Clone, Default)]
pub(super) struct Graph {
    /// What every tree pays besides its edges.
    pub offset: i64,
    terminal: Vec<bool>,
    terminal_count: usize,
    /// Numbers for the nodes that compacting leaves alone. A merged node has the lower of its parts'.
    names: Vec<u32>,
    spans: Vec<Span>,
    links: Vec<Link>,
    edges: Vec<Edge>,
    edge_count: usize,
    total_cost: i64,
    /// An origin below this is a first edge. Any other is a pair of `joins`.
    first_edges: u32,
    joins: Vec<[u32; 2]>,
    /// The origins of the contracted edges.
    fixed: Vec<u32>,
}

impl Graph {
    /// From the ends and costs of edges. Its trees, and those of its reduced copies, unfold to its own edges.
    pub fn new(terminal: Vec<bool>, edges: impl Iterator<Item = ([u32; 2], i64)>) -> Self {
        let edges = edges.map(|(ends, cost)| Edge { ends, cost, ..Edge::default() });
        let mut edges: Vec<Edge> = edges.filter(|edge| edge.ends[0] != edge.ends[1]).collect();
        (0..).zip(&mut edges).for_each(|(origin, edge)| edge.origin = origin);
        let mut graph = Self { first_edges: edges.len() as u32, ..Self::default() };
        graph.lay_out(terminal, edges);
        graph
    }

    fn lay_out(&mut self, terminal: Vec<bool>, edges: Vec<Edge>) {
        self.names = (0..terminal.len() as u32).collect();
        self.spans = vec![Span::default(); terminal.len()];
        edges.iter().flat_map(|edge| edge.ends).for_each(|end| self.spans[end as usize].room += 1);
        let mut start = 0;
        for span in &mut self.spans {
            span.start = start;
            start += span.room;
        }
        self.links = vec![Link::default(); start as usize];
        self.terminal_count = terminal.iter().filter(|&&is| is).count();
        (self.terminal, self.edges, self.edge_count, self.total_cost) = (terminal, edges, 0, 0);
        (0..self.edges.len() as u32).for_each(|edge| self.attach(edge));
    }

    /// The graph of some edges alone. Its trees unfold to edges of this one.
    pub fn part(&self, edges: &[u32]) -> Self {
        let mut nodes: Vec<u32> = edges.iter().flat_map(|&edge| self.edge(edge).ends).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let copy = |&origin: &u32| {
            let edge = self.edge(origin);
            Edge { ends: edge.ends.map(|end| nodes.partition_point(|&node| node < end) as u32), origin, ..*edge }
        };
        let mut part = Self { first_edges: self.edges.len() as u32, ..Self::default() };
        part.lay_out(nodes.iter().map(|&node| self.is_terminal(node)).collect(), edges.iter().map(copy).collect());
        part
    }

    /// Keeps what a terminal reaches, and renumbers it so that neighbours are close. False if that misses a terminal.
    pub fn compact(&mut self) -> bool {
        let mut order: Vec<u32> = self.terminals().take(1).collect();
        let mut numbers = vec![NONE; self.node_count()];
        order.iter().for_each(|&first| numbers[first as usize] = 0);
        let (mut edges, mut next) = (Vec::<Edge>::with_capacity(self.edge_count), 0);
        let mut last_edges = vec![usize::MAX; self.node_count()];
        while let Some(&node) = order.get(next as usize) {
            for link in self.links(node) {
                let number = &mut numbers[link.to as usize];
                if *number == NONE {
                    *number = order.len() as u32;
                    order.push(link.to);
                }
                if *number > next {
                    let built = [self.built(link.arc), self.built(link.arc ^ 1)];
                    let edge = Edge { ends: [next, *number], built, ..*self.edge(link.edge()) };
                    let last = &mut last_edges[*number as usize];
                    match edges.get_mut(*last).filter(|rival| rival.ends == edge.ends) {
                        Some(rival) => *rival = if rival.cost <= edge.cost { *rival } else { edge },
                        None => {
                            *last = edges.len();
                            edges.push(edge);
                        }
                    }
                }
            }
            next += 1;
        }
        let (terminals, names) = (self.terminal_count, order.iter().map(|&node| self.name(node)).collect());
        self.lay_out(order.iter().map(|&node| self.is_terminal(node)).collect(), edges);
        self.names = names;
        self.terminal_count == terminals
    }

    pub fn node_count(&self) -> usize {
        self.spans.len()
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.spans.len() as u32
    }

    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// One more than the highest number that an edge has had.
    pub fn edge_numbers(&self) -> usize {
        self.edges.len()
    }

    pub fn edges(&self) -> impl Iterator<Item = u32> {
        (0..self.edges.len() as u32).filter(|&edge| self.has(edge))
    }

    pub fn edge(&self, edge: u32) -> &Edge {
        &self.edges[edge as usize]
    }

    pub fn has(&self, edge: u32) -> bool {
        self.edge(edge).places[0] != NONE
    }

    pub fn tail(&self, arc: u32) -> u32 {
        self.edge(arc / 2).ends[arc as usize % 2]
    }

    pub fn total_cost(&self) -> i64 {
        self.total_cost
    }

    #[inline]
    pub fn links(&self, node: u32) -> &[Link] {
        let span = self.spans[node as usize];
        &self.links[span.start as usize..(span.start + span.len) as usize]
    }

    pub fn is_terminal(&self, node: u32) -> bool {
        self.terminal[node as usize]
    }

    pub fn terminal_count(&self) -> usize {
        self.terminal_count
    }

    pub fn terminals(&self) -> impl Iterator<Item = u32> {
        self.nodes().filter(|&node| self.is_terminal(node))
    }

    pub fn set_terminal(&mut self, node: u32, is_terminal: bool) {
        let was = std::mem::replace(&mut self.terminal[node as usize], is_terminal);
        self.terminal_count = self.terminal_count + usize::from(is_terminal) - usize::from(was);
    }

    pub fn favour(&mut self, tree: &Tree) {
        self.edges.iter_mut().for_each(|edge| edge.favoured = false);
        tree.edges.iter().for_each(|&edge| self.edges[edge as usize].favoured = true);
    }

    pub fn built(&self, arc: u32) -> f32 {
        self.edge(arc / 2).built[arc as usize % 2]
    }

    pub fn set_built(&mut self, built: &[f32]) {
        self.edges.iter_mut().zip(built.as_chunks().0).for_each(|(edge, built)| edge.built = *built);
    }

    pub fn name(&self, node: u32) -> u32 {
        self.names[node as usize]
    }

    /// Names `root` 0 and the other terminals next, so that theirs are the names that merged nodes keep.
    pub fn rename(&mut self, root: u32) {
        let mut order: Vec<u32> = self.nodes().collect();
        order.sort_by_key(|&node| (node != root, !self.is_terminal(node)));
        (0..).zip(order).for_each(|(name, node)| self.names[node as usize] = name);
    }

    fn attach(&mut self, edge: u32) {
        let Edge { ends, cost, .. } = *self.edge(edge);
        for side in 0..2 {
            let span = &mut self.spans[ends[side] as usize];
            if span.len == span.room {
                let start = self.links.len();
                self.links.extend_from_within(span.start as usize..(span.start + span.len) as usize);
                (span.start, span.room) = (start as u32, 2 * span.len + 1);
                self.links.resize(start + span.room as usize, Link::default());
            }
            self.links[(span.start + span.len) as usize] =
                Link { to: ends[1 - side], arc: 2 * edge + side as u32, cost };
            self.edges[edge as usize].places[side] = span.len;
            span.len += 1;
        }
        self.edge_count += 1;
        self.total_cost += cost;
    }

    pub fn delete(&mut self, edge: u32) {
        let Edge { ends, cost, places, .. } = *self.edge(edge);
        for (end, place) in ends.into_iter().zip(places) {
            let span = &mut self.spans[end as usize];
            span.len -= 1;
            let last = self.links[(span.start + span.len) as usize];
            self.links[(span.start + place) as usize] = last;
            self.edges[last.edge() as usize].places[last.arc as usize % 2] = place;
        }
        self.edges[edge as usize].places = [NONE; 2];
        self.edge_count -= 1;
        self.total_cost -= cost;
    }

    pub fn isolate(&mut self, node: u32) {
        while let Some(link) = self.links(node).last() {
            self.delete(link.edge());
        }
    }

    /// An edge between two nodes. It may miss one between two hubs.
    pub fn between(&self, a: u32, b: u32) -> Option<Link> {
        let (near, far) = if self.links(a).len() <= self.links(b).len() { (a, b) } else { (b, a) };
        self.links(near).iter().take(HUB).find(|link| link.to == far).copied()
    }

    /// Of two parallel edges the cheaper stays. It gets a new number, since what was proved of either no longer holds.
    fn add(&mut self, mut edge: Edge) {
        if edge.ends[0] == edge.ends[1] {
            return;
        }
        if let Some(rival) = self.between(edge.ends[0], edge.ends[1]) {
            let old = *self.edge(rival.edge());
            edge = Edge { favoured: edge.favoured || old.favoured, ..if old.cost <= edge.cost { old } else { edge } };
            self.delete(rival.edge());
        }
        self.edges.push(edge);
        self.attach(self.edges.len() as u32 - 1);
    }

    /// Adds an edge that stands for two links of one node.
    pub fn bypass(&mut self, a: Link, b: Link) {
        let [first, second] = [a, b].map(|link| *self.edge(link.edge()));
        let origin = self.first_edges + self.joins.len() as u32;
        self.joins.push([first.origin, second.origin]);
        let favoured = first.favoured && second.favoured;
        let built = [(a, b), (b, a)].map(|(from, to)| self.built(from.arc ^ 1).min(self.built(to.arc)));
        self.add(Edge { ends: [a.to, b.to], cost: a.cost + b.cost, favoured, built, origin, places: [0; 2] });
    }

    /// Puts an edge into every tree and merges its ends. Returns the one that is left, a terminal if either was.
    pub fn contract(&mut self, edge: u32) -> u32 {
        let Edge { ends: [a, b], cost, origin, .. } = *self.edge(edge);
        let (kept, gone) = if self.links(a).len() >= self.links(b).len() { (a, b) } else { (b, a) };
        self.offset += cost;
        self.fixed.push(origin);
        self.delete(edge);
        while let Some(&link) = self.links(gone).last() {
            self.delete(link.edge());
            self.edges[link.edge() as usize].ends[link.arc as usize % 2] = kept;
            if link.to == kept || self.between(kept, link.to).is_some() {
                self.add(*self.edge(link.edge()));
            } else {
                self.attach(link.edge());
            }
        }
        self.set_terminal(kept, self.is_terminal(a) || self.is_terminal(b));
        self.set_terminal(gone, false);
        self.names[kept as usize] = self.name(a).min(self.name(b));
        kept
    }

    /// Moves `amount` from every edge of `node` into the offset, once.
    pub fn discount(&mut self, node: u32, amount: i64) {
        for link in self.links(node).to_vec() {
            self.delete(link.edge());
            self.edges[link.edge() as usize].cost -= amount;
            self.attach(link.edge());
        }
        self.offset += amount;
    }

    /// A tree of this graph with the contracted edges, in the numbers that the graph began with.
    pub fn unfold(&self, tree: &Tree) -> Tree {
        let mut pending: Vec<u32> = tree.edges.iter().map(|&edge| self.edge(edge).origin).collect();
        pending.extend(&self.fixed);
        let (mut edges, mut seen) = (Vec::new(), vec![false; self.joins.len()]);
        while let Some(origin) = pending.pop() {
            match origin.checked_sub(self.first_edges) {
                None => edges.push(origin),
                Some(join) if !std::mem::replace(&mut seen[join as usize], true) => {
                    pending.extend(self.joins[join as usize]);
                }
                Some(_) => {}
            }
        }
        edges.sort_unstable();
        edges.dedup();
        Tree { cost: self.offset + tree.cost, edges }
    }
}
