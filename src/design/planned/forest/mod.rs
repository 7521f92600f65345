//! A design under change: a tree for each concentrator and one that feeds them, with a count of the cables in each street.
//!
//! A *joint* is a tree's visit to a node. Several trees may visit one node, and so may one tree twice, which only
//! overstates the cost: a [`Layout`] merges such visits. The variable cost is the sum of each demand times its depth, so
//! flows are kept only where cables come in sizes. There a second visit may understate the cost, too.

mod pieces;

pub(super) use self::pieces::Piece;
use super::journal::Journal;
use super::layout::{Area, Layout, TreeFinder};
use super::town::{INTERCONNECT, LOCAL, Town};
use crate::design::shared::NONE;

/// A joint's owner is its concentrator's node, or else one of these. The centre owns the interconnection.
pub(super) const CENTRE: u32 = NONE - 1;
pub(super) const LOOSE: u32 = NONE - 2;
const SPARE: u32 = NONE;

#[derive(Clone, Copy)]
pub(super) struct Joint {
    pub node: u32,
    pub owner: u32,
    pub parent: u32,
    /// The edge from its parent.
    pub edge: u32,
    pub first_child: u32,
    pub next_sibling: u32,
    /// The next joint at its node, or the next spare one.
    pub next_here: u32,
    pub level: u8,
    /// Whether its node's customer, or on the interconnection its concentrator, is served from here.
    pub serves: bool,
    /// The length of the path from its root.
    pub depth: i64,
}

const BLANK: Joint = Joint {
    node: NONE,
    owner: SPARE,
    parent: NONE,
    edge: NONE,
    first_child: NONE,
    next_sibling: NONE,
    next_here: NONE,
    level: 0,
    serves: false,
    depth: 0,
};

/// What is at one node.
#[derive(Clone, Copy)]
pub(super) struct NodeState {
    pub first_joint: u32,
    /// The root of its concentrator's tree, if it has one.
    pub root: u32,
    /// The joint of the interconnection that feeds that.
    pub feed: u32,
    pub load: i64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The investment.
    pub cost: i128,
    /// The revenue and the demand of the customers that are served.
    pub earned: i64,
    pub served: i64,
    pub open: usize,
    first_spare: u32,
    /// The joints from this one on have never been used.
    first_fresh: u32,
}

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    totals: Totals,
    marks: [usize; 4],
}

#[derive(Clone)]
pub(super) struct Forest<'a> {
    pub town: &'a Town<'a>,
    pub joints: Journal<Joint>,
    pub nodes: Journal<NodeState>,
    /// How many cables run along each edge.
    pub uses: Journal<u32>,
    /// What is served at or below each joint, on a level whose cables come in sizes.
    pub flows: Journal<i64>,
    pub totals: Totals,
    committed: Totals,
    stack: Vec<u32>,
}

impl<'a> Forest<'a> {
    /// The root of the interconnection is joint 0.
    pub fn new(town: &'a Town<'a>) -> Self {
        let (here, totals) = (
            NodeState { first_joint: NONE, root: NONE, feed: NONE, load: 0 },
            Totals { first_spare: NONE, ..Totals::default() },
        );
        let (nodes, uses) = (Journal::new(here, town.node_count()), Journal::new(0, town.edges.len()));
        let (joints, flows) = (Journal::new(BLANK, 0), Journal::new(0, 0));
        let mut forest = Self { town, joints, nodes, uses, flows, totals, committed: totals, stack: Vec::new() };
        let root = forest.add_joint(town.root, INTERCONNECT);
        forest.joints.edit(root).owner = CENTRE;
        forest
    }

    /// As much of a layout as keeps the rules, and the customers that are left over.
    pub fn adopt(town: &'a Town<'a>, layout: &Layout) -> (Self, Vec<u32>) {
        let (mut forest, mut finder) = (Self::new(town), TreeFinder::new(town));
        let (mut at, mut is_served) = (vec![NONE; town.node_count()], vec![false; town.node_count()]);
        let grow = |forest: &mut Self, at: &mut [u32], root: u32, tree: &[(u32, u32)]| {
            at[tree[0].0 as usize] = root;
            for &(node, edge) in &tree[1..] {
                at[node as usize] = forest.extend(at[town.across(edge, node) as usize], edge);
            }
            tree.iter().map(|&(node, _)| at[node as usize]).collect::<Vec<u32>>()
        };
        let (mut upper, mut is_needed) = (finder.tree(town.root, &layout.interconnect), vec![false; town.node_count()]);
        layout.areas.iter().for_each(|area| is_needed[area.site as usize] = true);
        for &(node, edge) in upper[1..].iter().rev() {
            is_needed[town.across(edge, node) as usize] |= is_needed[node as usize];
        }
        upper.retain(|&(node, _)| is_needed[node as usize] || node == town.root);
        let mut joints = grow(&mut forest, &mut at, 0, &upper);
        let (feeds, mut wanted) = (at.clone(), vec![NONE; town.node_count()]);
        let is_required = |site: u32| town.sites[site as usize].is_some_and(|site| site.is_required);
        let mut room = town.limit - town.required_site_count();
        for area in layout.areas.iter().filter(|area| feeds[area.site as usize] != NONE) {
            let Some(site) = town.sites[area.site as usize].filter(|_| is_required(area.site) || room > 0) else {
                continue;
            };
            room -= usize::from(!site.is_required);
            area.customers.iter().for_each(|&node| wanted[node as usize] = area.site);
            let root = forest.open(feeds[area.site as usize]);
            for joint in grow(&mut forest, &mut at, root, &finder.tree(area.site, &area.edges)) {
                let (node, depth) = (forest.joints[joint].node as usize, forest.joints[joint].depth);
                let fits = depth <= town.allowances[node]
                    && forest.nodes[area.site].load + town.demands[node] <= site.capacity;
                if wanted[node] == area.site && fits && !std::mem::replace(&mut is_served[node], true) {
                    forest.set_serving(joint, true);
                    forest.charge(joint, 1);
                }
                joints.push(joint);
            }
        }
        joints.into_iter().rev().for_each(|joint| forest.prune(joint));
        layout.areas.iter().for_each(|area| forest.close_if_idle(area.site));
        layout.left_out.iter().for_each(|&node| is_served[node as usize] |= town.waiver(node).is_some());
        (forest, town.customers.iter().copied().filter(|&node| !is_served[node as usize]).collect())
    }

    pub fn layout(&self) -> Layout {
        let (mut layout, mut places) = (Layout::default(), vec![NONE; self.town.node_count()]);
        for site in (0..self.nodes.len()).filter(|&node| self.is_open(node)) {
            places[site as usize] = layout.areas.len() as u32;
            layout.areas.push(Area { site, ..Area::default() });
        }
        for joint in (0..self.joints.len()).map(|joint| self.joints[joint]).filter(|joint| joint.owner != SPARE) {
            let edge = (joint.parent != NONE).then_some(joint.edge);
            if joint.owner == CENTRE {
                layout.interconnect.extend(edge);
            } else {
                let area = &mut layout.areas[places[joint.owner as usize] as usize];
                area.edges.extend(edge);
                area.customers.extend(joint.serves.then_some(joint.node));
            }
        }
        layout.left_out = self.town.customers.iter().copied().filter(|&node| self.is_left_out(node)).collect();
        layout
    }

    /// The joint that serves the customer at `node`, even if it is loose.
    pub fn serving(&self, node: u32) -> Option<u32> {
        self.joints_at(node).find(|&joint| self.joints[joint].serves && usize::from(self.joints[joint].level) == LOCAL)
    }

    pub fn is_left_out(&self, node: u32) -> bool {
        self.town.waiver(node).is_some() && self.serving(node).is_none()
    }

    /// The investment and the revenue that is lost.
    pub fn cost(&self) -> i128 {
        self.totals.cost + i128::from(self.town.revenue - self.totals.earned)
    }

    /// How far the investment is over the budget, and how much demand the cover lacks.
    pub fn excesses(&self) -> [i128; 2] {
        let over_budget = self.town.budget.map_or(0, |budget| self.totals.cost - i128::from(budget));
        [over_budget, (self.town.least_served - self.totals.served).into()].map(|excess| excess.max(0))
    }

    pub fn commit(&mut self) {
        self.committed = self.totals;
        self.joints.commit();
        self.nodes.commit();
        self.uses.commit();
        self.flows.commit();
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        self.restore(Checkpoint { totals: self.committed, ..Checkpoint::default() });
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            totals: self.totals,
            marks: [self.joints.mark(), self.nodes.mark(), self.uses.mark(), self.flows.mark()],
        }
    }

    pub fn restore(&mut self, Checkpoint { totals, marks }: Checkpoint) {
        self.totals = totals;
        self.joints.undo(marks[0]);
        self.nodes.undo(marks[1]);
        self.uses.undo(marks[2]);
        self.flows.undo(marks[3]);
    }

    pub fn is_open(&self, node: u32) -> bool {
        self.nodes[node].root != NONE
    }

    pub fn is_in_use(&self, joint: u32) -> bool {
        self.joints[joint].owner != SPARE
    }

    #[inline]
    pub fn joints_at(&self, node: u32) -> impl Iterator<Item = u32> {
        let some = |joint: u32| (joint != NONE).then_some(joint);
        std::iter::successors(some(self.nodes[node].first_joint), move |&joint| some(self.joints[joint].next_here))
    }

    pub fn children(&self, joint: u32) -> impl Iterator<Item = u32> {
        let some = |joint: u32| (joint != NONE).then_some(joint);
        std::iter::successors(some(self.joints[joint].first_child), move |&child| some(self.joints[child].next_sibling))
    }

    /// Lists a joint and all below it, each after its parent.
    pub fn subtree(&self, top: u32, joints: &mut Vec<u32>) {
        let mut next = joints.len();
        joints.push(top);
        while let Some(&joint) = joints.get(next) {
            joints.extend(self.children(joint));
            next += 1;
        }
    }

    /// A loose joint with no parent.
    pub fn add_joint(&mut self, node: u32, level: usize) -> u32 {
        let joint = if self.totals.first_spare == NONE {
            if self.totals.first_fresh == self.joints.len() {
                self.joints.push(BLANK);
                self.flows.push(0);
            }
            self.totals.first_fresh += 1;
            self.totals.first_fresh - 1
        } else {
            let spare = self.totals.first_spare;
            self.totals.first_spare = self.joints[spare].next_here;
            spare
        };
        if self.town.has_any_cables() {
            *self.flows.edit(joint) = 0;
        }
        let next_here = std::mem::replace(&mut self.nodes.edit(node).first_joint, joint);
        *self.joints.edit(joint) = Joint { node, owner: LOOSE, next_here, level: level as u8, ..BLANK };
        joint
    }

    /// Removes a joint that has no parent and no children.
    pub fn remove_joint(&mut self, joint: u32) {
        let Joint { node, next_here, .. } = self.joints[joint];
        let before = self.joints_at(node).take_while(|&other| other != joint).last();
        match before {
            Some(before) => self.joints.edit(before).next_here = next_here,
            None => self.nodes.edit(node).first_joint = next_here,
        }
        *self.joints.edit(joint) = Joint { next_here: std::mem::replace(&mut self.totals.first_spare, joint), ..BLANK };
    }

    /// A new child of `parent`, across `edge`.
    pub fn extend(&mut self, parent: u32, edge: u32) -> u32 {
        let Joint { node, owner, level, depth, .. } = self.joints[parent];
        let child = self.add_joint(self.town.across(edge, node), level.into());
        self.link(child, parent, edge);
        let joint = self.joints.edit(child);
        (joint.owner, joint.depth) = (owner, depth + self.town.edges[edge as usize].length);
        child
    }

    fn link(&mut self, child: u32, parent: u32, edge: u32) {
        let next_sibling = std::mem::replace(&mut self.joints.edit(parent).first_child, child);
        let (joint, street) = (self.joints.edit(child), &self.town.edges[edge as usize]);
        (joint.parent, joint.edge, joint.next_sibling) = (parent, edge, next_sibling);
        self.totals.cost +=
            i128::from(street.fixed[usize::from(joint.level)] + if self.uses[edge] == 0 { street.trench } else { 0 });
        *self.uses.edit(edge) += 1;
        self.hang_flow(child, 1);
    }

    /// Adds the cables into a joint to the cost and its flow to all above it, or with `sign` -1 takes them away.
    #[inline]
    fn hang_flow(&mut self, child: u32, sign: i64) {
        let Joint { parent, edge, level, .. } = self.joints[child];
        if self.town.has_cables(level.into()) {
            let (flow, length) = (self.flows[child], self.town.edges[edge as usize].length);
            self.totals.cost += i128::from(sign * self.town.cable_price(level.into(), flow) * length);
            self.carry(parent, sign * flow);
        }
    }

    /// Adds to the flow into a joint and into all above it.
    fn carry(&mut self, mut joint: u32, more: i64) {
        let (town, level) = (self.town, usize::from(self.joints[joint].level));
        while joint != NONE && more != 0 && town.has_cables(level) {
            let (Joint { parent, edge, .. }, flow) = (self.joints[joint], self.flows[joint]);
            *self.flows.edit(joint) += more;
            if parent != NONE {
                let dearer = town.cable_price(level, flow + more) - town.cable_price(level, flow);
                self.totals.cost += i128::from(dearer * town.edges[edge as usize].length);
            }
            joint = parent;
        }
    }

    /// Says whether a joint serves what is at its node. [`Self::charge`] sees to all but the cables.
    pub fn set_serving(&mut self, joint: u32, serves: bool) {
        self.joints.edit(joint).serves = serves;
        self.carry(joint, if serves { 1 } else { -1 } * self.load_of(&self.joints[joint]));
    }

    /// Takes a joint from its parent, if it has one.
    pub fn unlink(&mut self, child: u32) {
        let Joint { parent, edge, next_sibling, level, .. } = self.joints[child];
        if parent == NONE {
            return;
        }
        self.hang_flow(child, -1);
        let before = self.children(parent).take_while(|&other| other != child).last();
        match before {
            Some(before) => self.joints.edit(before).next_sibling = next_sibling,
            None => self.joints.edit(parent).first_child = next_sibling,
        }
        let (joint, street) = (self.joints.edit(child), &self.town.edges[edge as usize]);
        (joint.parent, joint.next_sibling) = (NONE, NONE);
        *self.uses.edit(edge) -= 1;
        self.totals.cost -=
            i128::from(street.fixed[usize::from(level)] + if self.uses[edge] == 0 { street.trench } else { 0 });
    }

    /// Removes a joint that leads to nothing, and so on upwards. Roots stay.
    pub fn prune(&mut self, mut joint: u32) {
        while joint != NONE && self.is_in_use(joint) {
            let Joint { parent, owner, first_child, serves, .. } = self.joints[joint];
            if serves || first_child != NONE || (parent == NONE && owner != LOOSE) {
                return;
            }
            self.unlink(joint);
            self.remove_joint(joint);
            joint = parent;
        }
    }

    fn load_of(&self, joint: &Joint) -> i64 {
        if usize::from(joint.level) == LOCAL {
            self.town.demands[joint.node as usize]
        } else {
            self.town.uplink(self.nodes[joint.node].load)
        }
    }

    /// Adds what a joint serves to the cost and to its concentrator's load, or with `sign` -1 takes it away.
    pub fn charge(&mut self, joint: u32, sign: i64) {
        let load = self.charge_alone(joint, sign);
        self.add_load(self.joints[joint].owner, load);
    }

    /// The same but for the concentrator's load, to which the caller must add what this returns.
    fn charge_alone(&mut self, joint: u32, sign: i64) -> i64 {
        let (town, joint) = (self.town, self.joints[joint]);
        let load = sign * self.load_of(&joint);
        self.totals.cost += i128::from(load * town.variable[usize::from(joint.level)]) * i128::from(joint.depth);
        if let Some(waiver) = town.waiver(joint.node).filter(|_| joint.owner != CENTRE) {
            self.totals.cost += i128::from(sign * waiver.drop);
            self.totals.earned += sign * waiver.revenue;
        }
        load
    }

    fn add_load(&mut self, owner: u32, load: i64) {
        if load == 0 || owner == CENTRE {
            return;
        }
        let (town, NodeState { load: before, feed, .. }) = (self.town, self.nodes[owner]);
        self.nodes.edit(owner).load += load;
        self.totals.served += load;
        let more = town.uplink(before + load) - town.uplink(before);
        self.totals.cost += i128::from(town.size_cost(owner, before + load) - town.size_cost(owner, before))
            + i128::from(more * town.variable[INTERCONNECT]) * i128::from(self.joints[feed].depth);
        self.carry(feed, more);
    }

    /// Stops serving the customer at a joint, and removes what led only to it.
    pub fn leave_out(&mut self, joint: u32) {
        let site = self.joints[joint].owner;
        self.charge(joint, -1);
        self.set_serving(joint, false);
        self.prune(joint);
        self.close_if_idle(site);
    }

    fn empty_cost(&self, node: u32) -> i128 {
        i128::from(self.town.sites[node as usize].map_or(0, |site| site.cost) + self.town.size_cost(node, 0))
    }

    /// Puts a concentrator at a joint of the interconnection, and returns the root of its tree.
    pub fn open(&mut self, feed: u32) -> u32 {
        let node = self.joints[feed].node;
        let root = self.add_joint(node, LOCAL);
        (self.joints.edit(root).owner, self.joints.edit(feed).serves) = (node, true);
        let here = self.nodes.edit(node);
        (here.root, here.feed) = (root, feed);
        self.totals.open += 1;
        self.totals.cost += self.empty_cost(node);
        root
    }

    /// Removes a concentrator that serves nothing and is not required, with the interconnection that leads only to it.
    pub fn close_if_idle(&mut self, node: u32) {
        let NodeState { root, feed, load, .. } = self.nodes[node];
        if root == NONE || load > 0 || self.town.sites[node as usize].is_some_and(|site| site.is_required) {
            return;
        }
        self.remove_joint(root);
        self.nodes.edit(node).root = NONE;
        self.joints.edit(feed).serves = false;
        self.prune(feed);
        self.totals.open -= 1;
        self.totals.cost -= self.empty_cost(node);
    }
}
