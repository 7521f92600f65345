//! What a design costs.

use rustc_hash::FxHashMap;

use super::{Cost, Design, Length, Level, Link, Node, Problem};
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("the design's cost");

/// A design's cost, by part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CostBreakdown {
    /// The concentrators.
    pub sites: Cost,
    /// The interconnection tree.
    pub interconnect: Cost,
    /// The local trees.
    pub local: Cost,
    /// The drops, which cost the same in every design.
    pub drops: Cost,
    /// All of these.
    pub total: Cost,
}

/// A link with its tree, and the length and cost of the arc that it uses: the cheapest of any parallel ones.
pub(crate) struct PricedLink {
    pub(crate) level: Level,
    pub(crate) root: Node,
    pub(crate) link: Link,
    /// An index into the problem's arcs.
    pub(crate) arc: usize,
    pub(crate) length: Length,
    pub(crate) cost: Cost,
}

impl Design {
    /// Prices the design, taking its flows on trust.
    pub fn cost(&self, problem: &Problem) -> Result<CostBreakdown> {
        problem.validate()?;
        let site_costs = self.concentrators(problem).into_iter().map(|node| problem.site_cost(node));
        let sites = Cost::checked_sum(site_costs).ok_or(TOO_COSTLY)?;
        let trees = self.tree_costs(problem)?;
        let (interconnect, local) = (trees[0], Cost::checked_sum(trees[1..].iter().copied()).ok_or(TOO_COSTLY)?);
        let drops = problem.drop_cost()?;
        let total = Cost::checked_sum([sites, interconnect, local, drops]).ok_or(TOO_COSTLY)?;
        Ok(CostBreakdown { sites, interconnect, local, drops, total })
    }

    /// The cost of each tree for a valid problem, the interconnection first.
    pub(crate) fn tree_costs(&self, problem: &Problem) -> Result<Vec<Cost>> {
        let mut costs = self.priced_links(problem)?.into_iter().map(|priced| priced.cost);
        self.trees()
            .map(|(_, tree)| Cost::checked_sum(costs.by_ref().take(tree.links.len())).ok_or(TOO_COSTLY))
            .collect()
    }

    /// Every link for a valid problem, tree by tree and the interconnection first.
    pub(crate) fn priced_links(&self, problem: &Problem) -> Result<Vec<PricedLink>> {
        let links: Vec<(Level, Node, Link)> = self
            .trees()
            .flat_map(|(level, tree)| tree.links.iter().map(move |&link| (level, tree.root, link)))
            .collect();
        // The links on one street form a chain, so that one pass over the arcs prices them all.
        let street = |a: Node, b: Node| (a.min(b), a.max(b));
        let mut latest = FxHashMap::with_capacity_and_hasher(links.len(), Default::default());
        let earlier: Vec<Option<usize>> =
            links.iter().enumerate().map(|(at, (_, _, link))| latest.insert(street(link.from, link.to), at)).collect();
        let mut cheapest = vec![None; links.len()];
        for (index, arc) in problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            for at in std::iter::successors(latest.get(&street(arc.from, arc.to)).copied(), |&at| earlier[at]) {
                let (level, _, link) = links[at];
                let cost = problem.parameters.tariff(level).cost(arc, link.flow);
                let offer = (cost.is_none(), cost, arc.length, index);
                cheapest[at] = Some(offer.min(cheapest[at].unwrap_or(offer)));
            }
        }
        let priced = |((level, root, link), offer): ((_, _, Link), Option<(_, Option<Cost>, _, _)>)| {
            let absent = || Error::invalid(format!("link {}-{}", link.from, link.to), "the network has no such arc");
            let (_, cost, length, arc) = offer.ok_or_else(absent)?;
            Ok(PricedLink { level, root, link, arc, length, cost: cost.ok_or(TOO_COSTLY)? })
        };
        links.into_iter().zip(cheapest).map(priced).collect()
    }
}
