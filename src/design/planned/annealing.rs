//! Ruin and recreate: remove an area or whole trees, insert the loose pieces again, and keep the result as annealing does.

use fastrand::Rng;

use super::forest::{CENTRE, Forest, LOOSE, Piece};
use super::insertion::{Inserter, Perturbation};
use super::layout::Layout;
use super::town::{INTERCONNECT, LOCAL, Town};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;
use crate::support::chance::{below, shuffle};

/// The most nodes in an area that is torn up.
const WIDEST_AREA: u32 = 256;
/// A town with fewer customers has trees that are cheap to rebuild whole.
pub(super) const FEW_CUSTOMERS: usize = 100;

/// A layout that serves everybody, with a cost that it does not exceed.
#[derive(Clone)]
pub(super) struct Plan {
    pub layout: Layout,
    pub cost: i128,
}

pub(super) struct Annealer<'a> {
    town: &'a Town<'a>,
    forest: Forest<'a>,
    unserved: Vec<u32>,
    inserter: Inserter,
    random: Rng,
    around: Dijkstra,
    /// The joints that are to go.
    selected: Vec<u32>,
    /// The concentrators that may have been left idle.
    touched: Vec<u32>,
    pieces: Vec<Piece>,
    /// What a unit of local length usually costs.
    usual_rate: i64,
}

impl<'a> Annealer<'a> {
    /// Starts from as much of `layout` as keeps the rules. The rest is laid as if the edges of `guide` were dug.
    pub fn new(town: &'a Town<'a>, layout: &Layout, guide: &[u32], seed: u64) -> Self {
        let (forest, left_over) = Forest::adopt(town, layout);
        let (cost, length) = town
            .edges
            .iter()
            .fold((0, 1), |sums, edge| (sums.0 + edge.trench + edge.fixed[LOCAL], sums.1 + edge.length));
        let mut annealer = Self {
            town,
            inserter: Inserter::new(&forest),
            forest,
            unserved: Vec::new(),
            random: Rng::with_seed(seed),
            around: Dijkstra::new(town.node_count()),
            selected: Vec::new(),
            touched: Vec::new(),
            pieces: Vec::new(),
            usual_rate: cost / length + 1,
        };
        guide.iter().for_each(|&edge| annealer.inserter.marks[edge as usize] = 0);
        annealer.inserter.perturbation =
            Perturbation { follows_marks: true, ignores_sizes: true, ..Perturbation::default() };
        for (node, _) in town.site_nodes().filter(|(_, site)| site.is_required) {
            if !annealer.forest.is_open(node) {
                annealer.inserter.seed(&mut annealer.forest, node);
            }
        }
        left_over.into_iter().for_each(|node| annealer.add_single(node));
        annealer
            .pieces
            .sort_by_key(|piece| std::cmp::Reverse(town.from_centre[annealer.forest.joints[piece.top].node as usize]));
        annealer.recreate();
        annealer.forest.commit();
        annealer
    }

    /// How far it is from a design, and then its cost. Less is better.
    pub fn objective(&self) -> (i128, i128) {
        let mean = self.town.total_demand / self.town.customers.len().max(1) as i64;
        (
            self.unserved.iter().map(|&node| i128::from(self.town.demands[node as usize] + mean)).sum(),
            self.forest.totals.cost,
        )
    }

    pub fn layout(&self) -> Layout {
        self.forest.layout()
    }

    pub fn plan(&self) -> Option<Plan> {
        self.unserved.is_empty().then(|| Plan { layout: self.forest.layout(), cost: self.forest.totals.cost })
    }

    /// Makes moves for about so much `work`. One that costs `temperature` more is kept about one time in three.
    /// `best` is replaced by any better plan that is met if `keeps_the_best`, and otherwise by the last.
    pub fn run(&mut self, work: u64, temperature: f64, best: &mut Option<Plan>, keeps_the_best: bool, watch: &Watch) {
        let (until, mut objective) = (self.inserter.work + work, self.objective());
        let offer = |annealer: &Self, best: &mut Option<Plan>| {
            if annealer.unserved.is_empty() && best.as_ref().is_none_or(|best| annealer.forest.totals.cost < best.cost)
            {
                *best = annealer.plan();
            }
        };
        offer(self, best);
        while self.inserter.work < until && !self.town.customers.is_empty() && !watch.expired() {
            let unserved = self.unserved.clone();
            self.ruin();
            self.recreate();
            let (new, slack) = (self.objective(), (-temperature * libm::log(1.0 - self.random.f64())) as i128);
            // A packing that leaves somebody out may have to get worse before it can get better.
            let may_stray = objective.0 > 0 && self.unserved.len() <= unserved.len() && self.chance(5);
            if new <= (objective.0, objective.1 + slack) || may_stray {
                self.forest.commit();
                objective = new;
                if keeps_the_best {
                    offer(self, best);
                }
            } else {
                self.forest.undo();
                self.unserved = unserved;
            }
        }
        offer(self, best);
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick(&mut self, count: usize) -> usize {
        below(&mut self.random, count)
    }

    fn add_single(&mut self, node: u32) {
        let top = self.forest.add_joint(node, LOCAL);
        self.forest.joints.edit(top).serves = true;
        self.pieces.push(Piece {
            top,
            load: self.town.demands[node as usize],
            allowance: self.town.allowances[node as usize],
        });
    }

    /// Up to `count` nodes, the nearest to `middle` first.
    fn area(&mut self, middle: u32, count: usize) -> Vec<u32> {
        let mut nodes = Vec::new();
        self.around.clear();
        self.around.offer(middle, 0, NONE);
        while nodes.len() < count
            && let Some((node, distance)) = self.around.settle()
        {
            nodes.push(node);
            self.town
                .around(node)
                .for_each(|(far, edge)| self.around.offer(far, distance + self.town.edges[edge as usize].length, edge));
        }
        self.inserter.work += 2 + nodes.len() as u64;
        nodes
    }

    fn perturb(&mut self) {
        self.inserter.perturbation = Perturbation {
            noise: if self.chance(50) { self.random.i64(0..=160) } else { 0 },
            salt: self.random.u32(1..NONE),
            length_penalty: if self.town.problem.reach().is_some() && self.chance(20) {
                self.random.i64(0..=self.usual_rate)
            } else {
                0
            },
            ignores_sizes: self.chance(50),
            follows_marks: self.chance(40),
        };
    }

    /// A node of the design, or more often a customer that it leaves out.
    fn choose_middle(&mut self) -> u32 {
        match self.random.u32(..self.forest.joints.len()) {
            _ if !self.unserved.is_empty() && self.chance(70) => {
                let at = self.pick(self.unserved.len());
                self.unserved[at]
            }
            joint if self.forest.is_in_use(joint) => self.forest.joints[joint].node,
            _ => {
                let at = self.pick(self.town.customers.len());
                self.town.customers[at]
            }
        }
    }

    fn ruin(&mut self) {
        self.perturb();
        let middle = self.choose_middle();
        let widest = 1 << self.random.u32(1..=WIDEST_AREA.min(2 * self.town.node_count() as u32).ilog2());
        let count = self.random.u32(1..=widest) as usize;
        let area = self.area(middle, count);
        let (is_small, is_trunk_torn) = (self.town.customers.len() < FEW_CUSTOMERS, self.chance(25));
        let dissolves = self.chance(if is_small { 40 } else { 8 });
        self.select(&area, LOCAL);
        let mut grounds = if dissolves { self.select_whole_trees() } else { area.clone() };
        self.remove_selected(LOCAL);
        let before = self.forest.totals.open;
        for site in self.touched.clone() {
            if self.chance(if dissolves { 70 } else { 50 }) {
                self.forest.close_if_idle(site);
            }
        }
        if is_trunk_torn {
            self.reroute_interconnection(&area);
        }
        let closed = before - self.forest.totals.open;
        let wanted = (closed + usize::from(self.chance(if dissolves { 25 } else { 5 })))
            .saturating_sub(usize::from(self.chance(25)));
        grounds.retain(|&node| self.town.sites[node as usize].is_some());
        if wanted > 0 && (grounds.is_empty() || is_small) {
            grounds = self.area(middle, 4 * area.len() + 8);
            grounds.retain(|&node| self.town.sites[node as usize].is_some());
        }
        let mut hub = middle;
        for _ in (0..wanted).filter(|_| !grounds.is_empty()) {
            let node = grounds[self.pick(grounds.len())];
            if !self.forest.is_open(node) && self.forest.totals.open < self.town.limit {
                self.inserter.seed(&mut self.forest, node);
                self.touched.push(node);
                hub = node;
            }
        }
        let (near, far): (Vec<u32>, _) =
            self.unserved.iter().partition(|&&node| is_small || area.contains(&node) || grounds.contains(&node));
        self.unserved = far;
        near.into_iter().for_each(|node| self.add_single(node));
        self.order_pieces(hub);
    }

    fn reroute_interconnection(&mut self, area: &[u32]) {
        self.select(area, INTERCONNECT);
        let first = self.pieces.len();
        self.remove_selected(INTERCONNECT);
        shuffle(&mut self.random, &mut self.pieces[first..]);
        for piece in self.pieces.split_off(first) {
            self.inserter.insert(&mut self.forest, piece);
        }
    }

    /// Lists the joints of one level in an area.
    fn select(&mut self, area: &[u32], level: usize) {
        let joints = area.iter().flat_map(|&node| self.forest.joints_at(node));
        self.selected.extend(joints.filter(|&joint| usize::from(self.forest.joints[joint].level) == level));
    }

    /// Lists instead all the joints of the first one to three trees that are listed, and returns their nodes.
    fn select_whole_trees(&mut self) -> Vec<u32> {
        let (mut owners, most) = (Vec::new(), [1, 1, 2, 2, 3][self.pick(5)]);
        for owner in self.selected.drain(..).map(|joint| self.forest.joints[joint].owner) {
            owners.extend((owners.len() < most && !owners.contains(&owner)).then_some(owner));
        }
        owners.into_iter().for_each(|owner| self.forest.subtree(self.forest.nodes[owner].root, &mut self.selected));
        self.selected.iter().map(|&joint| self.forest.joints[joint].node).collect()
    }

    /// Removes the edges at the selected joints, marks them, and lists what that leaves loose as pieces.
    fn remove_selected(&mut self, level: usize) {
        let (forest, mut selected) = (&mut self.forest, std::mem::take(&mut self.selected));
        let (mut tops, mut stubs, mut singles) = (Vec::new(), Vec::new(), Vec::new());
        for &joint in &selected {
            let owner = forest.joints[joint].owner;
            if !matches!(owner, CENTRE | LOOSE) && !self.touched.contains(&owner) {
                self.touched.push(owner);
            }
        }
        for joint in selected.drain(..) {
            let (was, children) = (forest.joints[joint], tops.len());
            let is_root = was.parent == NONE && was.owner != LOOSE;
            tops.extend(forest.children(joint));
            if !is_root {
                forest.loosen(joint);
            }
            for &child in &tops[children..] {
                forest.loosen(child);
                forest.unlink(child);
            }
            if is_root && was.serves && level == LOCAL {
                forest.charge(joint, -1);
                forest.joints.edit(joint).serves = false;
                singles.push(was.node);
            } else if !is_root {
                forest.unlink(joint);
                stubs.extend([was.parent, joint]);
                tops.push(joint);
            }
        }
        stubs.into_iter().for_each(|stub| forest.prune(stub));
        tops.sort_unstable();
        tops.dedup();
        tops.retain(|&top| forest.is_in_use(top));
        self.inserter.work += tops.len() as u64;
        self.pieces.extend(tops.into_iter().map(|top| forest.piece(top)));
        for edge in forest.uses.changed() {
            self.inserter.marks[edge as usize] = self.inserter.perturbation.salt;
        }
        singles.into_iter().for_each(|node| self.add_single(node));
        self.selected = selected;
    }

    /// The last piece is inserted first.
    fn order_pieces(&mut self, hub: u32) {
        let (way, count) = (self.random.u32(..100), 3 * self.pieces.len() + 8);
        shuffle(&mut self.random, &mut self.pieces);
        if way >= 50 {
            self.area(hub, count);
        }
        let distance = |piece: &Piece| self.around.label(self.forest.joints[piece.top].node);
        match way {
            ..20 => {}
            20..35 => self.pieces.sort_by_key(|piece| piece.load),
            35..50 => self.pieces.sort_by_key(|piece| std::cmp::Reverse(self.forest.joints[piece.top].depth)),
            50..65 => self.pieces.sort_by_key(distance),
            _ => self.pieces.sort_by_key(|piece| std::cmp::Reverse(distance(piece))),
        }
    }

    fn recreate(&mut self) {
        while let Some(piece) = self.pieces.pop() {
            if self.inserter.insert(&mut self.forest, piece) {
                continue;
            }
            if self.forest.joints[piece.top].first_child != NONE {
                self.selected.push(piece.top);
                self.remove_selected(LOCAL);
                continue;
            }
            // The cheapest paths may all be too long, where a dearer one is not.
            let perturbation = self.inserter.perturbation;
            self.inserter.perturbation.length_penalty = self.usual_rate.saturating_mul(1 << 12);
            if self.town.problem.reach().is_none() || !self.inserter.insert(&mut self.forest, piece) {
                self.unserved.push(self.forest.joints[piece.top].node);
                self.forest.remove_joint(piece.top);
            }
            self.inserter.perturbation = perturbation;
        }
        self.touched.drain(..).for_each(|site| self.forest.close_if_idle(site));
    }
}
