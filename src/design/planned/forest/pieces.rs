//! Taking a subtree off a forest, and putting it back somewhere else.

use super::{Forest, Joint, LOOSE};
use crate::design::planned::town::{INTERCONNECT, LOCAL, UNLIMITED};
use crate::design::shared::NONE;

/// A subtree that hangs from nothing.
#[derive(Clone, Copy)]
pub(in crate::design::planned) struct Piece {
    pub top: u32,
    pub load: i64,
    /// How deep its top may be.
    pub allowance: i64,
    /// What its customers bring; `None` if any must be served.
    pub revenue: Option<i64>,
    /// What it costs already, or will in drops.
    pub outlay: i64,
}

impl Piece {
    /// One that has only a top, with nothing to serve yet.
    pub fn at(top: u32) -> Self {
        Self { top, load: 0, allowance: UNLIMITED, revenue: Some(0), outlay: 0 }
    }
}

impl Forest<'_> {
    /// Marks a joint and all below it as loose, and stops serving them. Their cables stay.
    pub fn loosen(&mut self, top: u32) {
        let (mut stack, owner, mut load) = (std::mem::take(&mut self.stack), self.joints[top].owner, 0);
        stack.push(top);
        while let Some(joint) = stack.pop() {
            if self.joints[joint].owner != LOOSE {
                if self.joints[joint].serves {
                    load += self.charge_alone(joint, -1);
                }
                self.joints.edit(joint).owner = LOOSE;
                stack.extend(self.children(joint));
            }
        }
        self.add_load(owner, load);
        self.stack = stack;
    }

    /// The piece below a loose joint with no parent, less the stem that leads to its first stop or fork.
    pub fn piece(&mut self, mut top: u32) -> Piece {
        while let Joint { serves: false, first_child, .. } = self.joints[top]
            && self.joints[first_child].next_sibling == NONE
        {
            self.unlink(first_child);
            self.remove_joint(std::mem::replace(&mut top, first_child));
        }
        let (mut piece, mut joints) = (Piece::at(top), std::mem::take(&mut self.stack));
        self.subtree(top, &mut joints);
        if self.town.has_waivers() {
            piece.outlay = joints[1..].iter().map(|&joint| self.own_cost(joint)).fold(0, i64::saturating_add);
        }
        for joint in joints.drain(..).map(|joint| &self.joints[joint]).filter(|joint| joint.serves) {
            piece.load += self.load_of(joint);
            let waiver = self.town.waiver(joint.node).filter(|_| usize::from(joint.level) == LOCAL);
            piece.revenue = piece.revenue.zip(waiver).map(|(sum, waiver)| sum + waiver.revenue);
            piece.outlay = piece.outlay.saturating_add(waiver.map_or(0, |waiver| waiver.drop));
            if usize::from(joint.level) == LOCAL {
                piece.allowance = piece
                    .allowance
                    .min(self.town.allowances[joint.node as usize] - (joint.depth - self.joints[top].depth));
            }
        }
        self.stack = joints;
        piece
    }

    /// What the link into a joint costs, but for its flow.
    fn own_cost(&self, joint: u32) -> i64 {
        let Joint { edge, level, .. } = self.joints[joint];
        let (street, level) = (&self.town.edges[edge as usize], usize::from(level));
        let cables = self.town.cable_price(level, self.flows[joint]) * street.length;
        street.fixed[level] + cables + if self.uses[edge] == 1 { street.trench } else { 0 }
    }

    /// Moves all that a piece's top holds to a joint at the same node, and serves it from there.
    pub fn graft(&mut self, top: u32, host: u32) {
        let (Joint { owner, depth, .. }, Joint { node, serves, depth: before, level, .. }) =
            (self.joints[host], self.joints[top]);
        let (mut joints, mut load) = (std::mem::take(&mut self.stack), 0);
        self.subtree(top, &mut joints);
        for joint in joints.drain(..).skip(1) {
            let moved = self.joints.edit(joint);
            (moved.owner, moved.depth) = (owner, moved.depth - before + depth);
            if moved.serves {
                load += self.charge_alone(joint, 1);
            }
        }
        self.stack = joints;
        while let child = self.joints[top].first_child
            && child != NONE
        {
            let edge = self.joints[child].edge;
            self.unlink(child);
            self.link(child, host, edge);
        }
        self.remove_joint(top);
        if serves {
            self.set_serving(host, true);
            if usize::from(level) == INTERCONNECT {
                self.nodes.edit(node).feed = host;
            }
            load += self.charge_alone(host, 1);
        }
        self.add_load(owner, load);
    }
}
