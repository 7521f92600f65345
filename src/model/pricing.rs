//! What a design costs.

use rustc_hash::FxHashMap;

use super::{Arc, Cost, Demand, Design, Length, Level, Link, Node, Problem, Rule};
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("the design's cost");

/// A design's cost, by part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CostBreakdown {
    /// The concentrators, with their sizes.
    pub sites: Cost,
    /// The interconnection.
    pub interconnect: Cost,
    /// The local trees.
    pub local: Cost,
    /// The drops of the customers that are served.
    pub drops: Cost,
    /// The trenches, each of which is paid once.
    pub trenches: Cost,
    /// The centres that feed anything.
    pub centres: Cost,
    /// The revenue of the customers that are left out.
    pub lost_revenue: Cost,
    /// All of these.
    pub total: Cost,
    /// The revenue of the customers that are served, which is no part of the total.
    pub revenue: Cost,
}

impl CostBreakdown {
    /// What is spent: the total without the revenue that is lost.
    pub fn investment(&self) -> Cost {
        Cost(self.total.0.saturating_sub(self.lost_revenue.0))
    }

    /// The revenue less the investment. It may be negative.
    pub fn profit(&self) -> Cost {
        Cost(self.revenue.0.saturating_sub(self.investment().0))
    }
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

fn sum(costs: impl IntoIterator<Item = Cost>) -> Result<Cost> {
    Cost::checked_sum(costs).ok_or(TOO_COSTLY)
}

/// Each arc that any of the links takes, once, with the cost of its trench.
pub(crate) fn trenches(problem: &Problem, links: &[PricedLink]) -> Result<Vec<(usize, Cost)>> {
    let mut arcs: Vec<usize> = links.iter().map(|priced| priced.arc).collect();
    arcs.sort_unstable();
    arcs.dedup();
    let dug =
        |arc: usize| Some((arc, Cost(problem.trench_price(arc).checked_mul(problem.arcs[arc].unpaid_length().0)?)));
    arcs.into_iter().map(dug).collect::<Option<_>>().ok_or(TOO_COSTLY)
}

/// The length without duct of the arcs that any of the links takes.
pub(crate) fn trench_length(problem: &Problem, links: &[PricedLink]) -> Result<Length> {
    Length::checked_sum(trenches(problem, links)?.iter().map(|&(arc, _)| problem.arcs[arc].unpaid_length()))
        .ok_or(TOO_COSTLY)
}

impl Design {
    /// Prices the design, taking its flows on trust.
    pub fn cost(&self, problem: &Problem) -> Result<CostBreakdown> {
        problem.validate()?;
        let (ladder, charged) =
            (problem.ladder(), self.local.iter().filter(|_| problem.parameters.max_concentrators > 0));
        let size_cost =
            |load| ladder.iter().find(|rung| rung.capacity >= load).or(ladder.last()).map_or(Cost(0), |rung| rung.cost);
        let site_costs = charged.flat_map(|tree| {
            [problem.site_cost(tree.root), if problem.is_built(tree.root) { Cost(0) } else { size_cost(tree.load) }]
        });
        let sites = sum(site_costs)?;
        let trees = self.tree_costs(problem)?;
        let (upper, lower) = trees.split_at(self.upper_trees().count());
        let (interconnect, local) = (sum(upper.iter().copied())?, sum(lower.iter().copied())?);
        let drops = problem.drop_cost(self.served(problem))?;
        let dug =
            if problem.has(Rule::Trenches) { trenches(problem, &self.priced_links(problem)?)? } else { Vec::new() };
        let trenches = sum(dug.into_iter().map(|(_, cost)| cost))?;
        let centres = sum(self.centres(problem).into_iter().map(|centre| problem.centre_cost(centre)))?;
        let lost_revenue = sum(self.left_out.iter().filter_map(|&node| problem.revenue(node)))?;
        let revenue = sum(self.served(problem).filter_map(|node| problem.revenue(node)))?;
        let total = sum([sites, interconnect, local, drops, trenches, centres, lost_revenue])?;
        Ok(CostBreakdown { sites, interconnect, local, drops, trenches, centres, lost_revenue, total, revenue })
    }

    /// The cost of each tree for a valid problem, the interconnection first.
    pub(crate) fn tree_costs(&self, problem: &Problem) -> Result<Vec<Cost>> {
        let mut costs = self.priced_links(problem)?.into_iter().map(|priced| priced.cost);
        self.trees().map(|(_, tree)| sum(costs.by_ref().take(tree.links.len()))).collect()
    }

    /// Every link for a valid problem, tree by tree and the interconnection first.
    pub(crate) fn priced_links(&self, problem: &Problem) -> Result<Vec<PricedLink>> {
        let links: Vec<(Level, Node, Link)> = self
            .trees()
            .flat_map(|(level, tree)| tree.links.iter().map(move |&link| (level, tree.root, link)))
            .collect();
        let catalogues = [problem.catalogue(Level::Interconnect)?, problem.catalogue(Level::Local)?];
        let cost_on = |level: Level, arc: &Arc, flow: Demand| {
            let cables = catalogues[usize::from(level == Level::Local)].price(flow)?.checked_mul(arc.length.0)?;
            problem.parameters.tariff(level).cost(arc, flow)?.checked_add(Cost(cables))
        };
        // The links on one street form a chain, so that one pass over the arcs prices them all.
        let street = |a: Node, b: Node| (a.min(b), a.max(b));
        let mut latest = FxHashMap::with_capacity_and_hasher(links.len(), Default::default());
        let earlier: Vec<Option<usize>> =
            links.iter().enumerate().map(|(at, (_, _, link))| latest.insert(street(link.from, link.to), at)).collect();
        let (mut cheapest, mut parallels) = (vec![None; links.len()], FxHashMap::<usize, Vec<usize>>::default());
        for (index, arc) in problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            for at in std::iter::successors(latest.get(&street(arc.from, arc.to)).copied(), |&at| earlier[at]) {
                let (level, _, link) = links[at];
                let cost = cost_on(level, arc, link.flow);
                let offer = (cost.is_none(), cost, problem.parallel_key(index));
                cheapest[at] = Some(offer.min(cheapest[at].unwrap_or(offer)));
                if link.parallel.is_some() {
                    parallels.entry(at).or_default().push(index);
                }
            }
        }
        for (at, mut arcs) in parallels {
            let (level, _, link) = links[at];
            arcs.sort_by_key(|&arc| problem.parallel_key(arc));
            let chosen = link.parallel.and_then(|number| arcs.get((number as usize).checked_sub(1)?));
            cheapest[at] =
                chosen.map(|&arc| (false, cost_on(level, &problem.arcs[arc], link.flow), problem.parallel_key(arc)));
        }
        let priced = |((level, root, link), offer): ((_, _, Link), Option<(_, Option<Cost>, _)>)| {
            let absent = || Error::invalid(format!("link {}-{}", link.from, link.to), "the network has no such arc");
            let (_, cost, (length, _, _, arc)) = offer.ok_or_else(absent)?;
            Ok(PricedLink { level, root, link, arc, length, cost: cost.ok_or(TOO_COSTLY)? })
        };
        links.into_iter().zip(cheapest).map(priced).collect()
    }
}
