//! What the larger cables cost that a tree needs, all the way to its centre, if it takes on more flow at some joint.

use super::forest::{CENTRE, Forest};
use super::town::{INTERCONNECT, LOCAL};
use crate::design::shared::NONE;

/// Neighbouring joints share most of their way, so each answer is kept for the rest of one search.
#[derive(Default)]
pub(super) struct Upgrades {
    /// The further flow, by level.
    flows: [i64; 2],
    /// By joint, each with the search that it is of. The second is for the lesser flow that a splitter with room needs.
    known: [Vec<(u64, i64)>; 2],
    search: u64,
    path: Vec<u32>,
}

impl Upgrades {
    pub fn begin(&mut self, forest: &Forest<'_>, flows: [i64; 2]) {
        if forest.town.has_any_cables() {
            (self.flows, self.search) = (flows, self.search + 1);
            self.known.iter_mut().for_each(|known| known.resize(forest.joints.len() as usize, (0, 0)));
        }
    }

    /// For a joint that is not loose.
    pub fn above(&mut self, forest: &Forest<'_>, joint: u32, work: &mut u64) -> i64 {
        let (town, owner) = (forest.town, forest.joints[joint].owner);
        if owner == CENTRE {
            return self.along(forest, joint, INTERCONNECT, self.flows[INTERCONNECT], work);
        }
        let site = forest.nodes[owner];
        let uplink = town.uplink(site.load + self.flows[LOCAL]) - town.uplink(site.load);
        self.along(forest, joint, LOCAL, self.flows[LOCAL], work)
            + self.along(forest, site.feed, INTERCONNECT, uplink, work)
    }

    /// Within one level's tree.
    fn along(&mut self, forest: &Forest<'_>, mut joint: u32, level: usize, more: i64, work: &mut u64) -> i64 {
        let (town, known) = (forest.town, &mut self.known[usize::from(more != self.flows[level])]);
        if more == 0 || !town.has_cables(level) {
            return 0;
        }
        while known[joint as usize].0 != self.search && forest.joints[joint].parent != NONE {
            self.path.push(joint);
            joint = forest.joints[joint].parent;
        }
        *work += self.path.len() as u64 / 4;
        let mut cost = if forest.joints[joint].parent == NONE { 0 } else { known[joint as usize].1 };
        for joint in self.path.drain(..).rev() {
            let (flow, length) = (forest.flows[joint], town.edges[forest.joints[joint].edge as usize].length);
            cost += (town.cable_price(level, flow + more) - town.cable_price(level, flow)) * length;
            known[joint as usize] = (self.search, cost);
        }
        cost
    }
}
