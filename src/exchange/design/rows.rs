//! A design's links and concentrators as rows, which every format gives the same fields.

use crate::Result;
use crate::check::CheckedDesign;
use crate::model::{Cost, Demand, Level, Node, PricedLink, Rule, Size, Tree, trench_length};
use crate::table::records::Value;

pub(super) const KEYS: [&str; 9] = ["level", "from", "to", "flow", "root", "length", "cost", "size", "parallel"];

/// The concentrator at the root of a local tree.
#[derive(Clone, Copy)]
pub(crate) struct Concentrator<'a> {
    pub(crate) tree: &'a Tree,
    /// `None` if the problem has no sizes.
    pub(crate) size: Option<Size>,
    /// With its site's.
    pub(crate) cost: Cost,
}

impl<'a> CheckedDesign<'a> {
    /// How many of the keys a table has.
    pub(super) fn key_count(&self) -> usize {
        let has_parallels = self.design.trees().any(|(_, tree)| tree.links.iter().any(|link| link.parallel.is_some()));
        KEYS.len() - if has_parallels || self.problem.has(Rule::Capacities) { 0 } else { 2 }
    }

    /// Whether every node of the design has coordinates.
    pub(crate) fn is_mappable(&self) -> bool {
        let placed = |node: Node| self.problem.position(node).is_some();
        self.design.trees().all(|(_, tree)| placed(tree.root) && tree.links.iter().all(|link| placed(link.to)))
            && self.design.left_out.iter().copied().all(placed)
    }

    /// One row for all the drops, and one for all the trenches, if they have a price.
    pub(super) fn shared_values(&self, links: &[PricedLink]) -> Result<Vec<[Value<'a>; 9]>> {
        let (problem, mut rows) = (self.problem, Vec::new());
        let mut add = |level, length, cost| {
            let mut values = [Value::Empty; 9];
            [values[0], values[5], values[6]] = [
                Value::Text(level),
                Value::Number(problem.scale.show_length(length)),
                Value::Number(problem.scale.show_cost(cost)),
            ];
            rows.push(values);
        };
        if problem.parameters.drop_price != 0 {
            add("drops", problem.drop_length(self.design.served(problem))?, self.costs.drops);
        }
        if problem.has(Rule::Trenches) {
            add("trenches", trench_length(problem, links)?, self.costs.trenches);
        }
        Ok(rows)
    }

    /// The centres in use, each with the demand that it feeds. A centre that is alone and free is always listed.
    pub(crate) fn centres(&self) -> Vec<(Node, Demand)> {
        let (design, feeders) = (self.design, self.design.feeders());
        let fed = |centre| design.local.iter().zip(&feeders).filter(|it| *it.1 == centre).map(|it| it.0.load.0).sum();
        let listed = if self.problem.has(Rule::Centres) {
            design.centres(self.problem)
        } else {
            self.problem.centres().collect()
        };
        listed.into_iter().map(|centre| (centre, Demand(fed(centre)))).collect()
    }

    /// A row for each centre, and one for each node that is left out, with its demand and its revenue.
    pub(super) fn bid_values(&self) -> Vec<(Node, [Value<'a>; 9])> {
        let problem = self.problem;
        let centres = self.centres().into_iter().map(|(node, load)| ("centre", node, load, problem.centre_cost(node)));
        let lost =
            |&node: &Node| ("unserved", node, problem.demands[node.index()], problem.revenue(node).unwrap_or_default());
        let rows = centres.chain(self.design.left_out.iter().map(lost));
        rows.map(|(level, node, load, cost)| (node, self.node_values(level, node, load, cost))).collect()
    }

    /// There are none with NMED 0, where the one local tree starts at the centre.
    pub(super) fn sized_concentrators(&self) -> Vec<Concentrator<'a>> {
        let sized = self.design.local.iter().zip(self.problem.concentrators(self.design));
        let has_two_levels = self.problem.parameters.max_concentrators > 0;
        sized.filter(|_| has_two_levels).map(|(tree, (size, cost))| Concentrator { tree, size, cost }).collect()
    }

    pub(super) fn link_values(&self, priced: &PricedLink) -> [Value<'a>; 9] {
        let scale = self.problem.scale;
        [
            Value::Text(if priced.level == Level::Local { "local" } else { "interconnect" }),
            Value::node(self.problem, priced.link.from),
            Value::node(self.problem, priced.link.to),
            Value::Number(scale.show_demand(priced.link.flow)),
            Value::node(self.problem, priced.root),
            Value::Number(scale.show_length(priced.length)),
            Value::Number(scale.show_cost(priced.cost)),
            Value::Empty,
            priced.link.parallel.map_or(Value::Empty, |number| Value::Number(i64::from(number).into())),
        ]
    }

    pub(super) fn concentrator_values(&self, &Concentrator { tree, size, cost }: &Concentrator<'_>) -> [Value<'a>; 9] {
        let mut values = self.node_values("concentrator", tree.root, tree.load, cost);
        values[7] = size.map_or(Value::Empty, |size| Value::Number(size.capacity));
        values
    }

    pub(super) fn node_values(&self, level: &'static str, node: Node, load: Demand, cost: Cost) -> [Value<'a>; 9] {
        let scale = self.problem.scale;
        let (load, cost) = (Value::Number(scale.show_demand(load)), Value::Number(scale.show_cost(cost)));
        [
            Value::Text(level),
            Value::Empty,
            Value::Empty,
            load,
            Value::node(self.problem, node),
            Value::Empty,
            cost,
            Value::Empty,
            Value::Empty,
        ]
    }
}
