//! Trees from nothing.

use super::reattach::Prices;
use super::{Improver, Tree};
use crate::design::plain::context::Context;
use crate::design::plain::network::{Arc, COST_LIMIT, FlowNetwork};
use crate::design::shared::NONE;
use crate::graph::UNREACHED;

/// The plainest design, to fall back on: shortest paths through a single site in each piece of the streets that
/// needs one.
pub(in crate::design::plain) fn shortest_path_tree(network: &FlowNetwork) -> Option<Tree<'_>> {
    let length = |arc: &Arc| arc.fixed.saturating_add(arc.variable).min(COST_LIMIT >> 30);
    let paths = network.paths_from_root(|_, arc| if arc.site { UNREACHED } else { length(arc) });
    Tree::along(network, &paths).or_else(|| {
        let lacking = network.terminals.iter().map(|it| it.node).filter(|&node| paths.label(node) == UNREACHED);
        let streets_into = |node| network.entering(node).filter(|(_, arc)| !arc.site).map(|(_, arc)| arc.tail);
        let mut needs_a_site = network.flood(lacking.collect(), streets_into);
        let mut sites: Vec<(u32, &Arc)> = (0..).zip(&network.arcs).filter(|(_, arc)| arc.site).collect();
        sites.sort_by_key(|(_, arc)| paths.label(arc.tail).saturating_add(arc.fixed));
        sites.retain(|(_, site)| {
            let mut pending =
                Vec::from_iter(std::mem::take(&mut needs_a_site[site.head as usize]).then_some(site.head));
            let is_needed = !pending.is_empty();
            while let Some(node) = pending.pop() {
                let heads = network.leaving(node).map(|(_, arc)| arc.head);
                pending.extend(heads.filter(|&head| std::mem::take(&mut needs_a_site[head as usize])));
            }
            is_needed
        });
        Tree::through(network, |index, _| sites.iter().any(|site| site.0 == index), |_, arc| length(arc))
    })
}

/// Shortest paths for heavy flows, through no sites but those that lead to `heads`, which are sorted.
pub(in crate::design::plain) fn paths_through<'a>(
    network: &'a FlowNetwork,
    heads: &[u32],
    context: &Context,
) -> Option<Tree<'a>> {
    let flow = (network.mean_demand() as i64).saturating_mul(1 + context.tuning.flow_growth);
    let length = |_, arc: &Arc| match arc {
        Arc { site: true, .. } => 0,
        Arc { waiver: true, .. } => COST_LIMIT,
        _ => arc.variable.saturating_mul(flow).saturating_add(arc.fixed),
    };
    Tree::through(network, |_, arc| heads.binary_search(&arc.head).is_ok(), length)
}

impl<'a> Improver<'a> {
    /// Builds a rough tree, and returns it with the penalty that kept its sites within the limit. There is no penalty if time
    /// ran out first, and the tree may then be incomplete.
    pub fn draft(network: &'a FlowNetwork, context: &'a Context) -> (Self, Option<i64>) {
        let mut improver = Self::new(Tree::new(network), 0, context);
        let inserted = improver.insert_terminals(Prices {
            flow_growth: context.tuning.flow_growth,
            shuns_waivers: true,
            max_sites: usize::MAX,
            ..Prices::default()
        });
        let penalty = inserted.and_then(|()| improver.meet_site_limit());
        (improver, penalty)
    }

    /// Builds a tree by the fixed costs in `guide`, and improves it by the true ones.
    pub fn guided(network: &'a FlowNetwork, guide: &[i64], seed: u64, context: &'a Context) -> Option<Self> {
        let mut improver = Self::new(Tree::new(network), seed, context);
        improver.insert_terminals(Prices { guide: Some(guide), max_sites: usize::MAX, ..Prices::default() })?;
        improver.meet_site_limit()?;
        improver.descend_everywhere();
        Some(improver)
    }

    /// The same with no sites but the arcs in `open`, by shortest paths.
    pub fn guided_through(
        network: &'a FlowNetwork,
        guide: &[i64],
        open: &[u32],
        seed: u64,
        context: &'a Context,
    ) -> Option<Self> {
        let flow = (network.mean_demand() as i64).max(1);
        let length = |index: u32, arc: &Arc| arc.variable.saturating_mul(flow).saturating_add(guide[index as usize]);
        let to_sites = network.paths_from_root(|index, arc| if arc.site { UNREACHED } else { length(index, arc) });
        // All share the way to a site, so its fixed cost must not turn any away.
        let mut is_shared = vec![false; network.arcs.len()];
        for mut index in open.iter().copied().filter(|&site| to_sites.label(network.arc(site).tail) < UNREACHED) {
            while index != NONE && !std::mem::replace(&mut is_shared[index as usize], true) {
                index = to_sites.via(network.arc(index).tail);
            }
        }
        let shared = |index: u32, arc: &Arc| match is_shared[index as usize] {
            true => arc.variable.saturating_mul(flow),
            false => length(index, arc),
        };
        let mut improver =
            Self::new(Tree::through(network, |index, _| is_shared[index as usize], shared)?, seed, context);
        improver.descend_everywhere();
        Some(improver)
    }

    fn insert_terminals(&mut self, prices: Prices<'_>) -> Option<()> {
        let mut terminals = self.tree.network.terminals.clone();
        self.shuffle(&mut terminals);
        // Each half is still a fair sample of the network, but is swept in the order of memory.
        let mut count = terminals.len();
        while count > self.context.tuning.shuffled_terminals {
            terminals[count / 2..count].sort_unstable_by_key(|terminal| terminal.node);
            count /= 2;
        }
        self.router.only_growing = true;
        for terminal in terminals {
            if self.context.expired() {
                return None;
            }
            self.insert(terminal.node, Some(terminal.demand), prices)?;
            self.tree.commit();
        }
        self.router.only_growing = false;
        Some(())
    }

    /// Raises a penalty on sites until few enough stay open, and returns it.
    fn meet_site_limit(&mut self) -> Option<i64> {
        let (network, tuning) = (self.tree.network, &self.context.tuning);
        let spent = (self.tree.cost() - i128::from(network.offset)).min(COST_LIMIT.into()) as i64;
        let mut penalty = 0;
        while self.tree.sites() > network.max_sites {
            if penalty >= COST_LIMIT || self.context.expired() {
                return None;
            }
            let least = spent / (tuning.least_penalty_divisor * self.tree.sites() as i64);
            penalty = least.max(penalty + penalty / tuning.penalty_growth_divisor + 1);
            let mut tops: Vec<u32> = self.tree.site_heads().collect();
            tops.sort_by_key(|&node| self.tree.flow(node));
            for top in tops {
                if self.tree.sites() > network.max_sites {
                    self.schedule(self.key_below(top));
                    self.descend(Prices { penalty, max_sites: usize::MAX, ..Prices::default() }, true);
                }
            }
        }
        Some(penalty)
    }
}
