//! Finding a client's cheapest sites, in its row of the matrix or among the points of a plane.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::instance::Link;
use super::tuning::SCAN_RATIO;
use crate::model::{Cost, SitingProblem};

pub(super) struct Finder<'a> {
    problem: &'a SitingProblem,
    sites: &'a [usize],
    tree: RTree<GeomWithData<[f64; 2], u32>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(problem: &'a SitingProblem, sites: &'a [usize]) -> Self {
        let points = problem.plane().into_iter().flat_map(|plane| sites.iter().map(|&site| plane.sites[site]));
        let leaves = points.zip(0..).map(|(point, place)| GeomWithData::new([point.x, point.y], place));
        Self { problem, sites, tree: RTree::bulk_load(leaves.collect()) }
    }

    /// Lists the links that cost less than `cost_limit`, by cost and then by place among the sites. If there are more
    /// than `depth`, that limit is first lowered to the cost of the next one. Gives the limit.
    pub(super) fn list(&self, client: usize, depth: usize, mut cost_limit: i64, links: &mut Vec<Link>) -> i64 {
        links.clear();
        let places = self.sites.iter().zip(0..);
        match self.problem.plane() {
            Some(plane) => {
                let link = |site: usize, place| Link { cost: plane.cost(client, site).0, site: place };
                if depth < self.sites.len() / SCAN_RATIO {
                    let point = plane.clients[client];
                    let near = self.tree.nearest_neighbor_iter([point.x, point.y]);
                    let near = near.map(|leaf| link(self.sites[leaf.data as usize], leaf.data));
                    links.extend(near.take_while(|link| link.cost < cost_limit).take(depth + 1));
                } else {
                    links.extend(places.map(|(&site, place)| link(site, place)));
                }
            }
            None => {
                let row = &self.problem.link_costs[client * self.problem.site_count()..];
                links.extend(places.map(|(&site, place)| Link { cost: row[site].0, site: place }));
            }
        }
        if links.len() > depth {
            cost_limit = cost_limit.min(links.select_nth_unstable_by_key(depth, |link| link.cost).1.cost);
            links.truncate(depth);
        }
        links.retain(|link| link.cost < cost_limit);
        sort(links);
        cost_limit
    }

    /// The client's least cost, which is [`Cost::NO_ARC`] if it has a link to none of the sites.
    pub(super) fn least(&self, client: usize, scratch: &mut Vec<Link>) -> i64 {
        self.list(client, 0, Cost::NO_ARC.0, scratch)
    }
}

/// Sorts by cost and then by site, as single words where they fit, which is twice as quick.
pub(super) fn sort(links: &mut [Link]) {
    if links.iter().any(|link| link.cost > u32::MAX.into()) {
        return links.sort_unstable_by_key(|link| (link.cost, link.site));
    }
    let mut words: Vec<u64> = links.iter().map(|link| (link.cost as u64) << 32 | u64::from(link.site)).collect();
    words.sort_unstable();
    links.iter_mut().zip(words).for_each(|(link, word)| *link = Link { cost: (word >> 32) as i64, site: word as u32 });
}

/// Each client's cheapest site among `open`, and the first of them in a tie.
pub(super) fn nearest_sites(problem: &SitingProblem, open: &[usize]) -> Vec<usize> {
    let finder = Finder::new(problem, open);
    let nearest = |client: usize| match problem.plane() {
        Some(plane) => {
            let point = plane.clients[client];
            let near = finder.tree.nearest_neighbor_iter([point.x, point.y]).map(|leaf| open[leaf.data as usize]);
            let mut near = near.peekable();
            let least = plane.cost(client, *near.peek()?);
            near.take_while(|&site| plane.cost(client, site) == least).min()
        }
        None => open.iter().copied().min_by_key(|&site| problem.link_cost(client, site)),
    };
    (0..problem.client_count()).filter_map(nearest).collect()
}
