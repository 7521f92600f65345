//! The prices by which a design follows a bound.

use std::collections::BinaryHeap;

use super::{Dual, Estimate};
use crate::design::plain::context::Context;
use crate::design::plain::network::FlowNetwork;

/// Sites that are built less than this are noise.
const LEAST_BUILT: f32 = 0.01;

impl Dual<'_> {
    /// A fixed cost for each arc: what is not paid, and a little more.
    pub fn guide(&self, context: &Context) -> Vec<i64> {
        let arcs = self.network.arcs.iter().enumerate();
        arcs.map(|(index, arc)| self.slack(index).saturating_add(arc.fixed / context.tuning.guide_divisor)).collect()
    }
}

impl Estimate {
    /// A fixed cost for each arc: the part that is not yet built.
    pub fn guide(&self, network: &FlowNetwork) -> Vec<i64> {
        (0..).zip(&network.arcs).map(|(index, arc)| self.unbuilt_cost(index, arc)).collect()
    }

    /// Neighbouring sites share their customers and are each built in part. So each pick is the site with the most
    /// flow to customers whom the earlier picks do not serve.
    pub fn sites(&self, network: &FlowNetwork) -> Vec<u32> {
        let is_candidate = |arc: u32| network.arc(arc).site && self.built[arc as usize] > LEAST_BUILT;
        let mut shares: Vec<(u32, usize, f32)> = Vec::new();
        for (index, commodity) in self.commodities.iter().enumerate() {
            let flows = commodity.flows.iter().filter(|&&(arc, _)| is_candidate(arc));
            shares.extend(flows.map(|&(arc, share)| (arc, index, share)));
        }
        shares.sort_by_key(|&(arc, ..)| arc);
        let mut unserved = vec![1.0_f32; self.commodities.len()];
        let worth = |site: &[(u32, usize, f32)], unserved: &[f32]| {
            let flow = |(_, commodity, share): &(u32, usize, f32)| share * network.terminals[*commodity].demand as f32;
            let [new, all] =
                site.iter().fold([0.0, 1e-9], |[new, all], it| [new + flow(it) * unserved[it.1], all + flow(it)]);
            // The bits of a float that is not negative sort as the float does.
            (self.built[site[0].0 as usize].sqrt().sqrt() * new / all).max(0.0).to_bits()
        };
        let sites: Vec<_> = shares.chunk_by(|a, b| a.0 == b.0).collect();
        let mut queue: BinaryHeap<_> =
            sites.iter().enumerate().map(|(index, site)| (worth(site, &unserved), index)).collect();
        let mut picked = Vec::new();
        let built = sites.iter().map(|site| self.built[site[0].0 as usize]).sum::<f32>();
        let wanted =
            if self.multiplier > 0.0 { network.max_sites } else { network.max_sites.min(built.round() as usize) };
        while let Some((known, index)) = queue.pop().filter(|_| picked.len() < wanted) {
            let (site, now) = (sites[index], worth(sites[index], &unserved));
            if now < known {
                queue.push((now, index));
                continue;
            }
            let built = self.built[site[0].0 as usize];
            site.iter().for_each(|&(_, commodity, share)| unserved[commodity] *= 1.0 - (share / built).min(1.0));
            picked.push(site[0].0);
        }
        picked
    }
}
