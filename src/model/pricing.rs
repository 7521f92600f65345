//! What a design costs.

use rustc_hash::FxHashMap;

use super::{Cost, Design, Length, Level, Link, Node, Problem, Rule};
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("the design's cost");

/// A design's cost, by part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CostBreakdown {
    /// The concentrators, with their sizes.
    pub sites: Cost,
    /// The interconnection tree.
    pub interconnect: Cost,
    /// The local trees.
    pub local: Cost,
    /// The drops, which cost the same in every design.
    pub drops: Cost,
    /// The trenches, each of which is paid once.
    pub trenches: Cost,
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

/// Each arc that any of the links takes, once, with the cost of its trench.
fn trenches(problem: &Problem, links: &[PricedLink]) -> Result<Vec<(usize, Cost)>> {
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
        let site_costs = charged.flat_map(|tree| [problem.site_cost(tree.root), size_cost(tree.load)]);
        let sites = Cost::checked_sum(site_costs).ok_or(TOO_COSTLY)?;
        let trees = self.tree_costs(problem)?;
        let (interconnect, local) = (trees[0], Cost::checked_sum(trees[1..].iter().copied()).ok_or(TOO_COSTLY)?);
        let drops = problem.drop_cost()?;
        let dug =
            if problem.has(Rule::Trenches) { trenches(problem, &self.priced_links(problem)?)? } else { Vec::new() };
        let trenches = Cost::checked_sum(dug.into_iter().map(|(_, cost)| cost)).ok_or(TOO_COSTLY)?;
        let total = Cost::checked_sum([sites, interconnect, local, drops, trenches]).ok_or(TOO_COSTLY)?;
        Ok(CostBreakdown { sites, interconnect, local, drops, trenches, total })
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
        let (mut cheapest, mut parallels) = (vec![None; links.len()], FxHashMap::<usize, Vec<usize>>::default());
        for (index, arc) in problem.arcs.iter().enumerate().filter(|(_, arc)| arc.from != arc.to) {
            for at in std::iter::successors(latest.get(&street(arc.from, arc.to)).copied(), |&at| earlier[at]) {
                let (level, _, link) = links[at];
                let cost = problem.parameters.tariff(level).cost(arc, link.flow);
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
            cheapest[at] = chosen.map(|&arc| {
                (false, problem.parameters.tariff(level).cost(&problem.arcs[arc], link.flow), problem.parallel_key(arc))
            });
        }
        let priced = |((level, root, link), offer): ((_, _, Link), Option<(_, Option<Cost>, _)>)| {
            let absent = || Error::invalid(format!("link {}-{}", link.from, link.to), "the network has no such arc");
            let (_, cost, (length, _, _, arc)) = offer.ok_or_else(absent)?;
            Ok(PricedLink { level, root, link, arc, length, cost: cost.ok_or(TOO_COSTLY)? })
        };
        links.into_iter().zip(cheapest).map(priced).collect()
    }
}
