//! Each street that a design uses, once, with all that lies in it.

use std::collections::BTreeMap;

use super::handover::Handover;
use crate::model::{Cost, Decimal, Demand, Level, Node};

pub(super) struct Trench {
    pub(super) arc: usize,
    pub(super) ends: [Node; 2],
    /// For a unit of its length that has no duct.
    pub(super) price: Decimal,
    pub(super) cost: Cost,
    /// Their indices.
    pub(super) links: Vec<usize>,
}

impl Handover<'_> {
    /// In the order of the arcs. One of no length only joins two points at one place, and is left out.
    pub(super) fn trenches(&self) -> Vec<Trench> {
        let (problem, mut by_arc) = (self.problem, BTreeMap::<usize, Vec<usize>>::new());
        for (index, priced) in self.links.iter().enumerate().filter(|(_, priced)| priced.length.0 > 0) {
            by_arc.entry(priced.arc).or_default().push(index);
        }
        let trench = |(arc, links): (usize, Vec<usize>)| {
            let (street, price) = (&problem.arcs[arc], problem.trench_price(arc));
            // It is a part of the design's cost, which fits.
            let cost = Cost(price * street.unpaid_length().0);
            Trench {
                arc,
                ends: [street.from, street.to],
                price: Decimal::new(price, problem.scale.fixed_price()),
                cost,
                links,
            }
        };
        by_arc.into_iter().map(trench).collect()
    }

    /// The sum of one level's flows in a trench.
    pub(super) fn flow_in(&self, trench: &Trench, level: Level) -> Decimal {
        let links = trench.links.iter().map(|&index| &self.links[index]).filter(|priced| priced.level == level);
        self.problem.scale.show_demand(Demand(links.map(|priced| priced.link.flow.0).sum()))
    }

    /// Such as `interconnect: 1x12; C07: 2x48`, or with flows where cables have no sizes.
    pub(super) fn contents(&self, trench: &Trench) -> String {
        let part = |&index: &usize| {
            let priced = &self.links[index];
            let owner = match (priced.level, self.labels.get(&priced.root)) {
                (Level::Interconnect, _) => "interconnect".to_owned(),
                (_, label) => label.map_or("local".to_owned(), ToString::to_string),
            };
            match self.bundles.get(index).filter(|bundle| !bundle.text.is_empty()) {
                Some(bundle) => format!("{owner}: {}", bundle.text),
                None => format!("{owner}: flow {}", self.problem.scale.show_demand(priced.link.flow)),
            }
        };
        trench.links.iter().map(part).collect::<Vec<_>>().join("; ")
    }
}
