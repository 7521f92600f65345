//! The first half of a move: what is removed, which sites open or close, and in what order the pieces go back.

use std::cmp::Reverse;

use super::Annealer;
use crate::design::planned::forest::{CENTRE, LOOSE, Piece};
use crate::design::planned::town::{INTERCONNECT, LOCAL};
use crate::design::planned::tuning::{self, InsertionOrder, SiteChances};
use crate::design::shared::NONE;
use crate::graph::UNREACHED;
use crate::support::chance::shuffle;

impl Annealer<'_> {
    /// Up to `count` nodes, the nearest to `middle` first.
    fn area(&mut self, middle: u32, count: usize) -> Vec<u32> {
        self.around.clear();
        self.around.offer(middle, 0, NONE);
        let nodes: Vec<u32> =
            self.town.nearest_first(&mut self.around, |_, _| true).take(count).map(|(node, _)| node).collect();
        self.inserter.work += 2 + nodes.len() as u64;
        nodes
    }

    /// A node of the design, or more often a customer that it leaves out.
    fn choose_middle(&mut self) -> u32 {
        match self.random.u32(..self.forest.joints.len()) {
            _ if !self.unserved.is_empty() && self.chance(tuning::AROUND_UNSERVED) => {
                let at = self.pick(self.unserved.len());
                self.unserved[at]
            }
            joint
                if self.forest.is_in_use(joint)
                    && !(self.town.has_waivers() && self.chance(tuning::AROUND_ANY_CUSTOMER)) =>
            {
                self.forest.joints[joint].node
            }
            _ => {
                let at = self.pick(self.town.customers.len());
                self.town.customers[at]
            }
        }
    }

    fn is_small(&self) -> bool {
        self.town.customers.len() < tuning::FEW_CUSTOMERS
    }

    /// Removes the local trees in an area or whole, moves some concentrators, and lists the loose pieces.
    pub(super) fn ruin(&mut self) {
        self.perturb();
        let middle = self.choose_middle();
        let area = self.choose_area(middle);
        let reroutes = self.chance(tuning::REROUTE_INTERCONNECTION);
        let is_whole = self.chance(if self.is_small() { tuning::SMALL_TOWN_WHOLE_TREES } else { tuning::WHOLE_TREES });
        self.select(&area, LOCAL);
        let cleared = if is_whole { self.select_whole_trees() } else { area.clone() };
        self.remove_selected(LOCAL);

        let chances = if is_whole { tuning::AFTER_WHOLE_TREES } else { tuning::AFTER_AN_AREA };
        let closed = self.close_idle_sites(chances);
        if reroutes {
            self.reroute_interconnection(&area);
        }
        let wanted = closed + usize::from(self.chance(chances.open_one_more));
        let wanted = wanted.saturating_sub(usize::from(self.chance(chances.open_one_fewer)));
        let mut sites = self.sites_among(cleared);
        if wanted > 0 && (sites.is_empty() || self.is_small()) {
            let wider = self.area(middle, 4 * area.len() + 8);
            sites = self.sites_among(wider);
        }
        let hub = self.open_sites(&sites, wanted).unwrap_or(middle);

        let is_near = |node: &&u32| self.is_small() || area.contains(node) || sites.contains(node);
        let (near, far): (Vec<u32>, _) = self.unserved.iter().partition(is_near);
        self.unserved = far;
        near.into_iter().for_each(|node| self.add_single(node));
        self.recruit(&area);
        self.order_pieces(hub);
    }

    /// Makes pieces of the customers in an area that are left out, and in a small town of some others too.
    fn recruit(&mut self, area: &[u32]) {
        let town = self.town;
        let others =
            town.customers.iter().filter(|_| town.has_waivers() && town.customers.len() < tuning::FEW_CUSTOMERS);
        for (at, &node) in area.iter().chain(others).enumerate() {
            if self.forest.is_left_out(node) && (at < area.len() || self.chance(tuning::RECRUIT_FROM_AFAR)) {
                self.add_single(node);
            }
        }
    }

    /// Small areas are the likelier.
    fn choose_area(&mut self, middle: u32) -> Vec<u32> {
        let widest = 1 << self.random.u32(1..=tuning::WIDEST_AREA.min(2 * self.town.node_count() as u32).ilog2());
        let count = self.random.u32(1..=widest) as usize;
        self.area(middle, count)
    }

    /// Returns how many it closed.
    fn close_idle_sites(&mut self, chances: SiteChances) -> usize {
        let before = self.forest.totals.open;
        for site in self.touched.clone() {
            if self.chance(chances.close_idle) {
                self.forest.close_if_idle(site);
            }
        }
        before - self.forest.totals.open
    }

    fn sites_among(&self, mut nodes: Vec<u32>) -> Vec<u32> {
        nodes.retain(|&node| self.town.sites[node as usize].is_some());
        nodes
    }

    /// Draws so many of the `sites`, opens those that it may, and returns the last of them.
    fn open_sites(&mut self, sites: &[u32], draws: usize) -> Option<u32> {
        let mut last = None;
        for _ in (0..draws).filter(|_| !sites.is_empty()) {
            let node = sites[self.pick(sites.len())];
            if !self.forest.is_open(node) && self.forest.totals.open < self.town.limit {
                self.inserter.seed(&mut self.forest, node);
                self.touched.push(node);
                last = Some(node);
            }
        }
        last
    }

    fn reroute_interconnection(&mut self, area: &[u32]) {
        self.select(area, INTERCONNECT);
        let first = self.pieces.len();
        self.remove_selected(INTERCONNECT);
        shuffle(&mut self.random, &mut self.pieces[first..]);
        for piece in self.pieces.split_off(first) {
            self.inserter.insert(&mut self.forest, piece, UNREACHED);
        }
    }

    /// Lists the joints of one level in an area.
    fn select(&mut self, area: &[u32], level: usize) {
        let joints = area.iter().flat_map(|&node| self.forest.joints_at(node));
        self.selected.extend(joints.filter(|&joint| usize::from(self.forest.joints[joint].level) == level));
    }

    /// Lists instead all the joints of the first few trees that are listed, and returns their nodes.
    fn select_whole_trees(&mut self) -> Vec<u32> {
        let (mut owners, most) = (Vec::new(), tuning::TREE_COUNTS[self.pick(tuning::TREE_COUNTS.len())]);
        for owner in self.selected.drain(..).map(|joint| self.forest.joints[joint].owner) {
            owners.extend((owners.len() < most && !owners.contains(&owner)).then_some(owner));
        }
        owners.into_iter().for_each(|owner| self.forest.subtree(self.forest.nodes[owner].root, &mut self.selected));
        self.selected.iter().map(|&joint| self.forest.joints[joint].node).collect()
    }

    /// Removes the edges at the selected joints, marks them, and lists what that leaves loose as pieces.
    pub(super) fn remove_selected(&mut self, level: usize) {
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
                forest.set_serving(joint, false);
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

    fn choose_order(&mut self) -> InsertionOrder {
        let mut draw = self.random.u32(..100);
        for (order, chance) in tuning::INSERTION_ORDERS {
            match draw.checked_sub(chance) {
                Some(rest) => draw = rest,
                None => return order,
            }
        }
        InsertionOrder::Random
    }

    /// The last piece is inserted first.
    fn order_pieces(&mut self, hub: u32) {
        let order = self.choose_order();
        shuffle(&mut self.random, &mut self.pieces);
        if matches!(order, InsertionOrder::FarthestFirst | InsertionOrder::NearestFirst) {
            self.area(hub, 3 * self.pieces.len() + 8);
        }
        let distance = |piece: &Piece| self.around.label(self.forest.joints[piece.top].node);
        match order {
            InsertionOrder::Random => {}
            InsertionOrder::HeaviestFirst => self.pieces.sort_by_key(|piece| piece.load),
            InsertionOrder::ShallowestFirst => {
                self.pieces.sort_by_key(|piece| Reverse(self.forest.joints[piece.top].depth))
            }
            InsertionOrder::FarthestFirst => self.pieces.sort_by_key(distance),
            InsertionOrder::NearestFirst => self.pieces.sort_by_key(|piece| Reverse(distance(piece))),
        }
    }
}
