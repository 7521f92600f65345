//! The arcs that each commodity may not use: those that are closed, and local ones beyond its reach.

use super::layers::{Layers, Role};
use crate::design::plain::{Barriers, Row, SideRules};
use crate::design::planned::town::LOCAL;
use crate::design::shared::NONE;
use crate::graph::Dijkstra;
use crate::limits::Watch;

impl Layers<'_> {
    /// The side rules where some arcs are `closed`, with these `rows`. `None` if time is up, or if more than
    /// `most_pairs` of a customer and a node are within reach of each other.
    pub fn rules_without(
        &self,
        closed: &[u32],
        rows: Vec<Row>,
        mut most_pairs: usize,
        watch: &Watch,
    ) -> Option<SideRules> {
        let (town, network) = (self.town, &self.network);
        let mut is_closed = vec![false; network.arcs.len()];
        closed.iter().for_each(|&arc| is_closed[arc as usize] = true);
        let street = |arc: u32| match self.role(arc) {
            Role::Street(LOCAL, edge) if town.limits_paths => Some(town.edges[edge as usize].length),
            _ => None,
        };
        let is_barred = (0..).zip(&is_closed).map(|(arc, &is_closed)| is_closed || street(arc).is_some());
        let mut barriers = Barriers::new(is_barred, network.terminals.len());
        let length = |arc: u32| street(arc).filter(|_| !is_closed[arc as usize]);

        let (mut from_a_site, mut search) = (Dijkstra::new(network.node_count()), Dijkstra::new(network.node_count()));
        for (_, arc) in (0..)
            .zip(&network.arcs)
            .filter(|&(arc, _)| matches!(self.role(arc), Role::Site(..)) && !is_closed[arc as usize])
        {
            from_a_site.offer(arc.head, 0, NONE);
        }
        while let Some((node, distance)) = from_a_site.settle() {
            for (index, arc) in network.leaving(node) {
                length(index).into_iter().for_each(|length| from_a_site.offer(arc.head, distance + length, NONE));
            }
        }
        for (commodity, &(customer, copy)) in self.customers.iter().enumerate().filter(|_| town.limits_paths) {
            (!watch.expired()).then_some(())?;
            search.clear();
            search.offer(copy, 0, NONE);
            while let Some((node, distance)) = search.settle() {
                most_pairs = most_pairs.checked_sub(1)?;
                for (index, arc) in network.entering(node) {
                    let Some(farther) = length(index).map(|length| distance + length) else { continue };
                    if from_a_site.label(arc.tail) <= town.allowances[customer as usize] - farther {
                        barriers.lift(commodity, index);
                        search.offer(arc.tail, farther, NONE);
                    }
                }
            }
        }
        Some(SideRules { barriers, capacities: self.capacities.clone(), rows })
    }
}
