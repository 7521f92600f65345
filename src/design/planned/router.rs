//! The cheapest path from a site to a customer that is no longer than its allowance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lagrangean::Model;
use super::town::UNLIMITED;
use crate::design::shared::NONE;
use crate::graph::UNREACHED;

/// A node is met again only by a shorter path, which is then the dearer.
#[derive(Default)]
pub(super) struct Router {
    /// Indices into `labels`, by the least price that a whole path through each can have.
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    labels: Vec<Label>,
    shortest: Vec<i64>,
    found: u32,
}

#[derive(Clone, Copy)]
struct Label {
    node: u32,
    price: i64,
    length: i64,
    arc: u32,
    before: u32,
}

impl Router {
    pub fn new(node_count: usize) -> Self {
        Self { shortest: vec![UNREACHED; node_count], ..Self::default() }
    }

    /// From a site to `home`, at `rate` for each unit of length, no longer than `allowance` and cheaper than `cutoff`.
    pub fn cheapest(
        &mut self,
        model: &Model<'_>,
        (home, site): (u32, usize),
        [rate, allowance, cutoff]: [i64; 3],
        price: impl Fn(usize) -> Option<i64>,
    ) -> Option<i64> {
        let (town, left) = (model.town, &model.distances[site]);
        self.labels.drain(..).for_each(|label| self.shortest[label.node as usize] = UNREACHED);
        self.queue.clear();
        self.labels.push(Label { node: home, price: 0, length: 0, arc: NONE, before: NONE });
        self.queue.push(Reverse((0, 0)));
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let label = self.labels[index as usize];
            if label.node == model.sites[site].0 {
                self.found = index;
                return Some(label.price);
            }
            if label.length >= self.shortest[label.node as usize] {
                continue;
            }
            self.shortest[label.node as usize] = if allowance == UNLIMITED { 0 } else { label.length };
            for (far, edge) in town.around(label.node) {
                let (arc, step) = (model.arc_into(edge, label.node), town.edges[edge as usize].length);
                let length = label.length + step;
                let Some(toll) = price(arc)
                    .filter(|_| length < self.shortest[far as usize] && length + left[far as usize] <= allowance)
                else {
                    continue;
                };
                let price = (label.price + toll + rate * step).min(UNLIMITED);
                if price + rate * left[far as usize] < cutoff {
                    self.queue.push(Reverse((price + rate * left[far as usize], self.labels.len() as u32)));
                    self.labels.push(Label { node: far, price, length, arc: arc as u32, before: index });
                }
            }
        }
        None
    }

    pub fn last_path(&self, arcs: &mut Vec<usize>) {
        let labels =
            std::iter::successors(self.labels.get(self.found as usize), |label| self.labels.get(label.before as usize));
        arcs.clear();
        arcs.extend(labels.filter(|label| label.arc != NONE).map(|label| label.arc as usize));
    }
}
