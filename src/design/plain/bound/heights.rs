//! The best heights for the cones, by averaged subgradient steps. Nothing is proved here.
//!
//! Neighbouring sites are paid much the same, so the steps see a sample of them, which grows by those paid most.

use rayon::prelude::*;

use super::sample::Sample;
use crate::design::plain::context::Context;
use crate::design::plain::network::FlowNetwork;

/// The weight of the latest subgradient in the direction.
const BLEND: f32 = 0.15;
/// A part of the step that would close the gap.
const FIRST_STEP: f64 = 0.1;
/// What the step is multiplied by after one that raised the bound, and after one that did not.
const GROWTH: f64 = 1.024;
const SHRINKAGE: f64 = 0.954;
/// Clients are summed in so many parts, whatever the number of threads.
const PARTS: usize = 4;

/// A commodity, as the location problem sees it.
#[derive(Clone, Default)]
pub(super) struct Client {
    /// Its cost at each site nearby, the least first.
    pub links: Vec<(u32, f32)>,
    pub height: f32,
    /// It may go no higher, since it has other ways, or sites that are not listed.
    pub ceiling: f32,
}

pub(super) struct Heights {
    clients: Vec<Client>,
    /// By site.
    costs: Vec<f32>,
    sample: Sample,
    max_sites: usize,
    /// The best heights, and the multiplier that goes with them.
    pub best: Vec<f32>,
    pub multiplier: f64,
}

/// The bound at some heights.
struct Bound {
    value: f64,
    multiplier: f32,
    /// What each site is paid beyond its cost.
    surpluses: Vec<f32>,
    is_chosen: Vec<bool>,
}

impl Heights {
    /// The clients name their sites by arc, and the arcs that are `built` start the sample.
    pub fn new(network: &FlowNetwork, mut clients: Vec<Client>, built: &[f32]) -> Self {
        let (mut numbers, mut costs, mut is_sampled) = (vec![0; network.arcs.len()], Vec::new(), Vec::new());
        for ((arc, number), &built) in network.arcs.iter().zip(&mut numbers).zip(built).filter(|it| it.0.0.site) {
            *number = costs.len() as u32;
            costs.push(arc.fixed as f32);
            is_sampled.push(built > 0.01);
        }
        clients.iter_mut().flat_map(|client| &mut client.links).for_each(|(site, _)| *site = numbers[*site as usize]);
        let best = clients.iter().map(|client| client.height).collect();
        Self {
            clients,
            costs,
            sample: Sample { members: is_sampled },
            max_sites: network.max_sites,
            best,
            multiplier: 0.0,
        }
    }

    /// Returns how much the bound has gained.
    pub fn improve(&mut self, gap: f64, context: &Context) -> f64 {
        let tuning = &context.tuning;
        let mut heights = self.best.clone();
        let mut bound = self.bound(&self.clients, &self.costs, &heights);
        let (first, mut highest) = (bound.value, bound.value);
        self.multiplier = bound.multiplier.into();
        let link_count: usize = self.clients.iter().map(|client| client.links.len()).sum();
        let stride = link_count.div_ceil(tuning.sampled_links).max(1);
        self.sample.spread(stride);
        let mut step = FIRST_STEP;
        for _ in (0..tuning.samples).take_while(|_| !context.expired()) {
            self.sample.grow(self.costs.len() / stride / 4, |a, b| bound.surpluses[b].total_cmp(&bound.surpluses[a]));
            self.climb(&mut heights, first + gap, &mut step, tuning.steps_per_sample);
            bound = self.bound(&self.clients, &self.costs, &heights);
            if bound.value > highest {
                (highest, self.multiplier) = (bound.value, bound.multiplier.into());
                self.best.clone_from(&heights);
            }
        }
        highest - first
    }

    /// Leaves the best heights for the sample.
    fn climb(&self, best: &mut Vec<f32>, target: f64, step: &mut f64, steps: usize) {
        let (mut numbers, mut costs) = (vec![u32::MAX; self.costs.len()], Vec::new());
        for site in (0..numbers.len()).filter(|&site| self.sample.members[site]) {
            numbers[site] = costs.len() as u32;
            costs.push(self.costs[site]);
        }
        let sampled = |client: &Client| {
            let links = client.links.iter().map(|&(site, cost)| (numbers[site as usize], cost));
            // With no link in the sample, nothing would hold it back.
            let ceiling =
                client.ceiling.min(2.0 * client.links.last().map_or(f32::MAX, |link| link.1).max(client.height));
            Client { links: links.filter(|&(site, _)| site != u32::MAX).collect(), ceiling, ..*client }
        };
        let clients: Vec<Client> = self.clients.par_iter().map(sampled).collect();
        let (mut heights, mut direction) = (best.clone(), vec![0.0; best.len()]);
        let (mut highest, mut latest) = (f64::MIN, f64::MIN);
        for taken in 1..=steps {
            let bound = self.bound(&clients, &costs, &heights);
            if bound.value > highest {
                highest = bound.value;
                best.clone_from(&heights);
            }
            *step *= if bound.value > std::mem::replace(&mut latest, bound.value) { GROWTH } else { SHRINKAGE };
            let blend = BLEND.max(1.0 / taken as f32);
            let members = direction.par_iter_mut().zip(&clients).zip(&heights).with_min_len(clients.len() / PARTS + 1);
            members.for_each(|((direction, client), &height)| {
                let covers = paid(client, height).filter(|&(site, _)| bound.is_chosen[site]).count();
                *direction += blend * (1.0 - covers as f32 - *direction);
            });
            let free =
                direction.iter().zip(&clients).zip(&heights).filter(|((d, it), h)| **d < 0.0 || **h < it.ceiling);
            let norm: f64 = free.map(|((direction, client), _)| f64::from(direction * direction * client.height)).sum();
            if norm <= 0.0 || bound.value >= target {
                break;
            }
            let length = (*step * (target - bound.value) / norm) as f32;
            for ((height, direction), client) in heights.iter_mut().zip(&direction).zip(&clients) {
                *height = (*height + length * direction * client.height).min(client.ceiling).max(0.0);
            }
        }
    }

    fn bound(&self, clients: &[Client], costs: &[f32], heights: &[f32]) -> Bound {
        let size = clients.len().div_ceil(PARTS).max(1);
        let payments = |(clients, heights): (&[Client], &[f32])| {
            let mut payments = vec![0.0; costs.len()];
            for (client, &height) in clients.iter().zip(heights) {
                paid(client, height).for_each(|(site, payment)| payments[site] += payment);
            }
            payments
        };
        let parts: Vec<Vec<f32>> = clients.par_chunks(size).zip(heights.par_chunks(size)).map(payments).collect();
        let surplus = |site: usize| parts.iter().map(|payments| payments[site]).sum::<f32>() - costs[site];
        let surpluses: Vec<f32> = (0..costs.len()).map(surplus).collect();
        let mut chosen: Vec<usize> = (0..costs.len()).filter(|&site| surpluses[site] > 0.0).collect();
        let mut multiplier = 0.0;
        if chosen.len() > self.max_sites {
            let order = |a: &usize, b: &usize| surpluses[*b].total_cmp(&surpluses[*a]).then(a.cmp(b));
            multiplier = surpluses[*chosen.select_nth_unstable_by(self.max_sites, order).1];
            chosen.truncate(self.max_sites);
        }
        let mut is_chosen = vec![false; costs.len()];
        chosen.iter().for_each(|&site| is_chosen[site] = true);
        let overpaid = surpluses.iter().zip(&is_chosen).filter(|(_, is_chosen)| **is_chosen).map(|(it, _)| -it);
        let value = heights.iter().copied().chain(overpaid).map(f64::from).sum();
        Bound { value, multiplier, surpluses, is_chosen }
    }
}

/// The sites that a client pays at some height, and how much.
fn paid(client: &Client, height: f32) -> impl Iterator<Item = (usize, f32)> {
    client.links.iter().take_while(move |link| link.1 < height).map(move |&(site, cost)| (site as usize, height - cost))
}
