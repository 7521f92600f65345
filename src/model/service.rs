//! Who serves whom in a design, and what there is to build.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Customer, Decimal, Demand, Design, Length, Level, Node, PricedLink, Problem};
use crate::{Error, Result};

const TOO_LONG: Error = Error::Overflow("the bill of quantities");

/// One customer, and the way to it.
pub(crate) struct Service<'a> {
    pub(crate) node: Node,
    /// The root of its local tree, which is the centre where NMED is 0.
    pub(crate) concentrator: Node,
    pub(crate) demand: Decimal,
    /// Along the tree, without the drop.
    pub(crate) path_length: Length,
    pub(crate) drop: Length,
    /// From the centre, with the drop.
    pub(crate) total_length: Length,
    pub(crate) mapped: Option<&'a Customer>,
}

impl Service<'_> {
    pub(crate) fn count_by_concentrator(services: &[Self]) -> FxHashMap<Node, usize> {
        let mut counts = FxHashMap::default();
        services.iter().for_each(|service| *counts.entry(service.concentrator).or_default() += 1);
        counts
    }
}

/// The cable of one level.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cable {
    pub(crate) length: Length,
    /// The part of that in existing duct.
    pub(crate) duct_length: Length,
    /// The sum of flow × length, in units with the places of both.
    pub(crate) flow_length: i128,
}

pub(crate) struct Quantities {
    pub(crate) interconnect: Cable,
    pub(crate) local: Cable,
    pub(crate) concentrators: usize,
    pub(crate) customers: usize,
    pub(crate) drop_length: Length,
}

impl Design {
    /// Every customer of a valid design, given its [`Design::priced_links`]: a map's in their order, or else the nodes.
    pub(crate) fn services<'a>(&self, problem: &'a Problem, links: &[PricedLink]) -> Result<Vec<Service<'a>>> {
        let mut served: Vec<Option<(Node, Length)>> = vec![None; problem.node_count()];
        // A tree through another's root may serve the demand there, and then replaces this.
        self.local.iter().for_each(|tree| served[tree.root.index()] = Some((tree.root, Length(0))));
        let mut fed = vec![None; problem.node_count()];
        for tree in links.chunk_by(|a, b| (a.level, a.root) == (b.level, b.root)) {
            serve(tree, if tree[0].level == Level::Local { &mut served } else { &mut fed })?;
        }
        self.left_out.iter().for_each(|node| served[node.index()] = None);
        let service = |node: Node, mapped: Option<&'a Customer>| {
            let (concentrator, path_length) = served[node.index()]?;
            let demand = problem.demand_of(node, mapped);
            let drop = mapped.map_or_else(|| problem.drop(node), |customer| customer.drop);
            let feeder = fed[concentrator.index()].map_or(Length(0), |(_, length)| length);
            let total = Length::checked_sum([feeder, path_length, drop]).ok_or(TOO_LONG);
            Some(total.map(|total_length| Service {
                node,
                concentrator,
                demand,
                path_length,
                drop,
                total_length,
                mapped,
            }))
        };
        problem.customers().filter_map(|(node, mapped)| service(node, mapped)).collect()
    }

    /// The others, in the same order.
    pub(crate) fn customers_left_out<'a>(&self, problem: &'a Problem) -> Vec<(Node, Option<&'a Customer>)> {
        let left_out: FxHashSet<Node> = self.left_out.iter().copied().collect();
        if left_out.is_empty() {
            Vec::new()
        } else {
            problem.customers().filter(|it| left_out.contains(&it.0)).collect()
        }
    }

    /// The bill for a valid design, given its links and the number of its customers.
    pub(crate) fn quantities(&self, problem: &Problem, links: &[PricedLink], customers: usize) -> Result<Quantities> {
        let cable = |level| {
            links.iter().filter(|priced| priced.level == level).try_fold(Cable::default(), |sum, priced| {
                let carried = i128::from(priced.link.flow.0) * i128::from(priced.length.0);
                Some(Cable {
                    length: Length::checked_sum([sum.length, priced.length])?,
                    duct_length: Length::checked_sum([sum.duct_length, problem.arcs[priced.arc].paid_length])?,
                    flow_length: sum.flow_length.checked_add(carried)?,
                })
            })
        };
        Ok(Quantities {
            interconnect: cable(Level::Interconnect).ok_or(TOO_LONG)?,
            local: cable(Level::Local).ok_or(TOO_LONG)?,
            concentrators: self.concentrators(problem).len(),
            customers,
            drop_length: problem.drop_length(self.served(problem))?,
        })
    }
}

impl Problem {
    /// A customer's own demand, which is its node's unless it shares that.
    pub(crate) fn demand_of(&self, node: Node, mapped: Option<&Customer>) -> Decimal {
        mapped.and_then(|it| it.demand).unwrap_or_else(|| self.scale.show_demand(self.demands[node.index()]))
    }

    /// A map's customers with their nodes, and then the nodes with demand that have none of those.
    pub(crate) fn customers(&self) -> impl Iterator<Item = (Node, Option<&Customer>)> {
        let (mapped, mut is_listed) =
            (|| self.mapped_customers().into_iter().flatten(), vec![false; self.node_count()]);
        mapped().for_each(|customer| is_listed[customer.node.index()] = true);
        let unlisted = self.demanding_nodes().filter(move |node| !is_listed[node.index()]);
        mapped().map(|customer| (customer.node, Some(customer))).chain(unlisted.map(|node| (node, None)))
    }
}

/// Notes the root and the distance from it for each node at which one tree leaves some flow.
fn serve(tree: &[PricedLink], served: &mut [Option<(Node, Length)>]) -> Result<()> {
    let mut leaving: FxHashMap<Node, Vec<&PricedLink>> = FxHashMap::default();
    tree.iter().for_each(|priced| leaving.entry(priced.link.from).or_default().push(priced));
    let root = tree[0].root;
    let mut waiting = vec![(root, Length(0), Demand(0))];
    while let Some((node, distance, mut left)) = waiting.pop() {
        for priced in leaving.remove(&node).unwrap_or_default() {
            left.0 = left.0.saturating_sub(priced.link.flow.0);
            let farther = Length::checked_sum([distance, priced.length]).ok_or(TOO_LONG)?;
            waiting.push((priced.link.to, farther, priced.link.flow));
        }
        if left.0 > 0 {
            served[node.index()] = Some((root, distance));
        }
    }
    Ok(())
}
