//! How far a fold may underprice its sites. The search tightens this where it matters, until the fold is exact there.

use crate::design::plain::outline::Outline;
use crate::graph::{Dijkstra, Streets};
use crate::model::Node;

/// A site that carries little flow may be discounted this many times as much, since good designs have few of them.
const SMALL_DISCOUNTS: i64 = 32;

pub(in crate::design::plain) struct Allowance {
    /// Every site costs this much more, and the limit's worth of it is taken off the total. A design at the limit
    /// costs the same, but far fewer places can pay for a concentrator of their own.
    pub surcharge: i64,
    pub max_discount: i64,
    /// The most flow that counts as little.
    pub max_small_flow: i64,
    /// The places that get no discount.
    is_exact: Vec<bool>,
}

/// The least that a site may come to cost, with much flow and with little.
#[derive(Clone, Copy, Default)]
pub(super) struct Floors {
    pub plain: i64,
    pub small: i64,
}

impl Allowance {
    pub fn new(outline: &Outline, surcharge: i64, max_discount: i64, max_small_flow: i64) -> Self {
        Self { surcharge, max_discount, max_small_flow, is_exact: vec![false; outline.places.len()] }
    }

    pub(super) fn floors(&self, place: usize, cost: i64) -> Floors {
        let discount = if self.is_exact[place] { 0 } else { self.max_discount };
        let [plain, small] = [1, SMALL_DISCOUNTS].map(|times| cost - discount.saturating_mul(times).min(cost / 4));
        Floors { plain, small }
    }

    /// Allows no discount at the `count` places nearest to each of `nodes`.
    pub fn exempt_around(&mut self, outline: &Outline, nodes: impl Iterator<Item = u32>, count: usize) {
        let streets = Streets::new(outline.places.len(), &outline.roads);
        let mut frontier = Dijkstra::new(outline.places.len());
        for node in nodes {
            frontier.clear();
            frontier.offer(node / outline.levels, 0, 0);
            for _ in 0..count {
                let Some((place, distance)) = frontier.settle() else { break };
                self.is_exact[place as usize] = true;
                for (far, road) in streets.around(Node::from_index(place as usize)) {
                    frontier.offer(far.index() as u32, distance.saturating_add(road.length.0), 0);
                }
            }
        }
    }
}
