//! Each demand's cost at the sites around it, where a street costs its flow and what it pays.

use std::ops::Range;

use rayon::prelude::*;

use super::payments::Payments;
use crate::design::plain::context::Context;
use crate::design::plain::network::COST_LIMIT;
use crate::design::plain::tuning::Tuning;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::locate::listed::{Link, Lists};

/// So many demands are listed at once.
const BATCH: usize = 256;

/// Where an arc into a local node comes from.
#[derive(Clone, Copy)]
enum Source {
    Street(u32),
    Site(u32),
    /// A site of the best design.
    OpenSite(u32),
    /// A required site, or a waiver. Neither has to be opened.
    Root,
}

/// An arc into a local node. The search is bound by memory, so it has a small copy of the local level.
#[derive(Clone, Copy)]
struct Step {
    source: Source,
    variable: i64,
    /// By the commodity that is being listed.
    paid: i64,
}

struct LocalLevel {
    /// By the network's nodes and arcs; `NONE` on the other level.
    nodes: Vec<u32>,
    positions: Vec<u32>,
    ranges: Vec<Range<u32>>,
    steps: Vec<Step>,
    /// A list ends at so many sites, or at so many of the best design.
    max_length: usize,
    max_met: usize,
}

/// `sites` has all site arcs and `open` those of a good design, both sorted. `None` if the search was stopped.
pub(super) fn lists(payments: &Payments<'_>, sites: &[u32], open: &[u32], context: &Context) -> Option<Lists> {
    let network = payments.network;
    let level = LocalLevel::new(payments, sites, open, &context.tuning);
    let most = COST_LIMIT / (sites.len() as i64 + 1);
    let cost = |&arc: &u32| network.arc(arc).fixed.saturating_mul(1 << payments.shift).min(most);
    let mut lists = Lists::new(sites.iter().map(cost).collect(), network.max_sites);
    let room = |_| (Dijkstra::new(level.ranges.len()), level.steps.clone());
    let mut rooms: Vec<_> = (0..rayon::current_num_threads().min(BATCH / 16)).map(room).collect();
    for batch in Vec::from_iter(0..network.terminals.len()).chunks(BATCH) {
        let parts = batch.par_chunks(batch.len().div_ceil(rooms.len())).zip(&mut rooms);
        let rows = parts.flat_map_iter(|(part, (frontier, steps))| {
            let commodities = part.iter().take_while(|_| !context.expired());
            commodities.map(|&commodity| level.list(payments, commodity, frontier, steps))
        });
        rows.collect::<Vec<_>>().into_iter().for_each(|(links, ceiling)| lists.add_client(links, ceiling));
        if context.expired() {
            return None;
        }
    }
    Some(lists)
}

impl LocalLevel {
    fn new(
        Payments { network, is_upper, shift, most, .. }: &Payments<'_>,
        sites: &[u32],
        open: &[u32],
        tuning: &Tuning,
    ) -> Self {
        let local = || (0..network.node_count() as u32).filter(|&node| !is_upper[node as usize]);
        let (mut nodes, mut positions) = (vec![NONE; network.node_count()], vec![NONE; network.arcs.len()]);
        (0..).zip(local()).for_each(|(number, node)| nodes[node as usize] = number);
        let (mut ranges, mut steps) = (Vec::new(), Vec::new());
        for node in local() {
            let first = steps.len() as u32;
            for (index, arc) in network.entering(node) {
                let site = || sites.partition_point(|&site| site < index) as u32;
                let source = match arc.site {
                    true if open.binary_search(&index).is_ok() => Source::OpenSite(site()),
                    true => Source::Site(site()),
                    false if is_upper[arc.tail as usize] => Source::Root,
                    false => Source::Street(nodes[arc.tail as usize]),
                };
                positions[index as usize] = steps.len() as u32;
                // A waiver has only one commodity, which pays all of it.
                let paid = if arc.waiver { arc.fixed.saturating_mul(1 << shift).min(*most) } else { 0 };
                steps.push(Step { source, variable: arc.variable, paid });
            }
            ranges.push(first..steps.len() as u32);
        }
        let max_length = tuning.max_links / network.terminals.len().max(1);
        Self { nodes, positions, ranges, steps, max_length, max_met: tuning.listed_sites }
    }

    /// A commodity's costs at the nearest sites, and the least that any other way costs it.
    fn list(
        &self,
        payments: &Payments<'_>,
        commodity: usize,
        frontier: &mut Dijkstra,
        steps: &mut [Step],
    ) -> (Vec<Link>, i64) {
        let (terminal, paid) = (payments.network.terminals[commodity], &payments.lists[commodity]);
        let (start, weight) = (self.nodes[terminal.node as usize], terminal.demand.saturating_mul(1 << payments.shift));
        if start == NONE {
            return (Vec::new(), 0);
        }
        paid.iter().for_each(|&(arc, payment)| steps[self.positions[arc as usize] as usize].paid += payment);
        let (mut links, mut ceiling, mut met) = (Vec::new(), payments.most, 0);
        frontier.clear();
        frontier.offer(start, 0, NONE);
        while let Some((node, distance)) = frontier.settle().filter(|&(_, distance)| distance < ceiling) {
            if links.len() >= self.max_length {
                ceiling = distance;
                break;
            }
            let range = &self.ranges[node as usize];
            for step in &steps[range.start as usize..range.end as usize] {
                let cost = step.variable.saturating_mul(weight).saturating_add(distance + step.paid);
                match step.source {
                    Source::Street(tail) => frontier.offer(tail, cost, NONE),
                    Source::Site(site) => links.push(Link { cost, site }),
                    Source::OpenSite(site) => {
                        links.push(Link { cost, site });
                        met += 1;
                        ceiling = if met >= self.max_met { ceiling.min(cost) } else { ceiling };
                    }
                    Source::Root => ceiling = ceiling.min(cost),
                }
            }
        }
        paid.iter().for_each(|&(arc, _)| steps[self.positions[arc as usize] as usize].paid = 0);
        links.sort_by_key(|link| link.cost);
        (links, ceiling)
    }
}
