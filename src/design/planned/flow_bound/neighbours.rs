//! Orders that keep neighbours together.

use crate::design::plain::COMMODITIES_PER_MASK;
use crate::design::planned::town::Town;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;

/// The nodes that a centre reaches, depth first along the shortest paths, each with how many are at or beyond it.
pub(super) fn depth_first(town: &Town<'_>) -> Vec<(u32, u32)> {
    let mut search = Dijkstra::new(town.node_count());
    search.offer(town.root, 0, NONE);
    town.nearest_first(&mut search, |_, _| true).for_each(drop);
    let (mut order, mut pending) = (Vec::new(), vec![town.root]);
    while let Some(node) = pending.pop() {
        order.push(node);
        pending
            .extend(town.around(node).filter(|&(far, edge)| far != node && search.via(far) == edge).map(|way| way.0));
    }
    let mut counts = vec![1; town.node_count()];
    for &node in order[1..].iter().rev() {
        counts[town.across(search.via(node), node) as usize] += counts[node as usize];
    }
    order.into_iter().map(|node| (node, counts[node as usize])).collect()
}

/// The customers, in groups of neighbours that follow the `order` backwards. `None` if time is up.
pub(super) fn in_groups(town: &Town<'_>, order: &[(u32, u32)], watch: &Watch) -> Option<Vec<u32>> {
    let mut search = Dijkstra::new(town.node_count());
    let mut is_waiting: Vec<bool> = town.demands.iter().map(|&demand| demand > 0).collect();
    let mut customers = Vec::new();
    for &(first, _) in order.iter().rev() {
        if is_waiting[first as usize] {
            (!watch.expired()).then_some(())?;
            search.clear();
            search.offer(first, 0, NONE);
            let near = town.nearest_first(&mut search, |_, _| true).map(|(node, _)| node);
            customers
                .extend(near.filter(|&it| std::mem::take(&mut is_waiting[it as usize])).take(COMMODITIES_PER_MASK));
        }
    }
    Some(customers)
}
