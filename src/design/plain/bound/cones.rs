//! Moves each commodity's local potentials up or down as a whole.
//!
//! First-order steps are slow to do that, because a change has to spread over the whole region. But with the payments
//! for streets held, what is left is a location problem, whose multipliers are the heights of these cones.

use rayon::prelude::*;

use super::heights::{Client, Heights};
use super::{Commodity, Estimate};
use crate::design::plain::context::Context;
use crate::design::plain::network::{FlowNetwork, Terminal};
use crate::design::shared::NONE;
use crate::graph::Dijkstra;

/// A cone may grow by this many nodes, and by a share of those it has.
const LEAST_GROWTH: usize = 20;
/// Fewer are not worth a thread.
const CONES_PER_TASK: usize = 64;

impl Estimate {
    /// `gap` is about how much the bound could gain at most.
    pub fn refit_cones(&mut self, network: &FlowNetwork, gap: f64, context: &Context) {
        let is_upper = network.upper_nodes();
        let scratch = || (Dijkstra::new(network.node_count()), vec![0.0; network.node_count()]);
        let members = self.commodities.par_iter().zip(&network.terminals).with_min_len(CONES_PER_TASK);
        let (cones, clients): (Vec<_>, Vec<_>) = members
            .map_init(scratch, |(frontier, dense), (commodity, &terminal)| match context.expired() {
                true => Default::default(),
                false => cone(network, &is_upper, commodity, terminal, (frontier, dense), context.tuning.cone_growth),
            })
            .unzip();
        let mut heights = Heights::new(network, clients, &self.built);
        if heights.improve(gap, context) > 0.0 && !context.expired() {
            self.multiplier = heights.multiplier;
            let members = self.commodities.par_iter_mut().zip(cones).zip(heights.best).with_min_len(CONES_PER_TASK);
            members.for_each(|((commodity, cone), height)| {
                commodity.potentials.retain(|&(node, _)| is_upper[node as usize]);
                let below = cone.iter().take_while(|&&(_, distance)| distance < height);
                commodity.potentials.extend(below.map(|&(node, distance)| (node, height - distance)));
            });
        }
    }
}

/// The local nodes by their distance from the terminal, where an arc costs what the commodity pays for it now.
fn cone(
    network: &FlowNetwork,
    is_upper: &[bool],
    commodity: &Commodity,
    terminal: Terminal,
    (frontier, dense): (&mut Dijkstra, &mut [f32]),
    growth: f64,
) -> (Vec<(u32, f32)>, Client) {
    if is_upper[terminal.node as usize] {
        return Default::default();
    }
    commodity.potentials.iter().for_each(|&(node, value)| dense[node as usize] = value);
    let size = commodity.potentials.iter().filter(|&&(node, _)| !is_upper[node as usize]).count();
    let size = size + (growth * size as f64) as usize + LEAST_GROWTH;
    let mut nodes = Vec::with_capacity(size);
    let mut client = Client { links: Vec::new(), height: dense[terminal.node as usize], ceiling: f32::MAX };
    // The bits of a float that is not negative sort as the float does.
    let label = |distance: f64| distance.to_bits() as i64;
    frontier.clear();
    frontier.offer(terminal.node, label(0.0), NONE);
    while let Some((node, distance)) = frontier.settle() {
        let distance = f64::from_bits(distance as u64);
        if nodes.len() == size || distance as f32 >= client.ceiling {
            client.ceiling = client.ceiling.min(distance as f32);
            break;
        }
        nodes.push((node, distance as f32));
        for (index, arc) in network.entering(node) {
            let (detour, at_tail) = (terminal.demand as f64 * arc.variable as f64, f64::from(dense[arc.tail as usize]));
            let length = detour.max(f64::from(dense[node as usize]) - at_tail);
            if arc.site {
                client.links.push((index, (distance + detour + at_tail) as f32));
            } else if arc.waiver {
                client.ceiling = client.ceiling.min((distance + detour + arc.fixed as f64) as f32);
            } else if is_upper[arc.tail as usize] {
                client.ceiling = client.ceiling.min((distance + length + at_tail) as f32);
            } else {
                frontier.offer(arc.tail, label(distance + length), NONE);
            }
        }
    }
    commodity.potentials.iter().for_each(|&(node, _)| dense[node as usize] = 0.0);
    client.links.retain(|&(_, cost)| cost < client.ceiling);
    client.links.sort_unstable_by_key(|&(site, cost)| (cost.to_bits(), site));
    client.height = client.height.min(client.ceiling);
    (nodes, client)
}
