//! The problem's costs in the solver's fixed point, from which instances of any depth are drawn.

use super::instance::{Instance, Link};
use super::nearest::Finder;
use super::tuning::{ALWAYS_LISTED, MAX_FRACTION_BITS};
use crate::limits::Watch;
use crate::model::{Cost, MAX_SITING_CELLS, SitingProblem, flags};
use crate::support::memory;
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("the location problem's costs together");
/// No sum of one multiplier or cost for each client and each site passes this, so a few such sums fit an i64.
pub(super) const HEADROOM: i128 = 1 << 61;

/// A client for which the choice of site makes a difference.
struct Client {
    index: usize,
    weight: i64,
    /// Its least cost, which it pays whatever is opened, before weighting.
    least: i64,
    /// The most that it can pay beyond that, after weighting.
    spread: i64,
    has_every_link: bool,
}

/// Costs here are `(original − offset) / divisor × unit`.
pub(super) struct Costs<'a> {
    problem: &'a SitingProblem,
    clients: Vec<Client>,
    /// The sites that may open and need not, by their numbers in the problem.
    sites: Vec<usize>,
    required: Vec<usize>,
    /// What each client pays if none of `sites` serves it.
    pub(super) ceilings: Vec<i64>,
    /// The most sites that may open, with the required ones.
    pub(super) limit: usize,
    unit: i64,
    /// The cost of leaving a client out: more than any real solution costs.
    penalty: i64,
    offset: i64,
    divisor: i64,
}

/// Which of a client's links an instance is to hold.
pub(super) enum Wanted<'a> {
    /// These, below this ceiling.
    Known(&'a [Link], i64),
    /// At most `depth` of those that cost less than `cost_limit`.
    Nearest { depth: usize, cost_limit: i64 },
}

impl<'a> Costs<'a> {
    /// `sites` are those that may open, of which there is at least one.
    pub(super) fn new(problem: &'a SitingProblem, sites: Vec<usize>) -> Result<Self> {
        let (clients, offset) = clients(problem, &sites)?;
        let fixed = || sites.iter().map(|&site| problem.site_costs[site].0);
        let dearest_site = i128::from(fixed().max().unwrap_or(0));
        let dearest_solution = fixed().chain(clients.iter().map(|client| client.spread)).map(i128::from).sum::<i128>();
        let divisor = match problem.plane() {
            Some(plane) => common_divisor(fixed().chain(clients.iter().map(|client| client.weight * plane.factor))),
            None => common_divisor(fixed().chain(clients.iter().flat_map(|client| client.costs(problem, &sites)))),
        };
        let penalty = dearest_solution / i128::from(divisor) + 1;
        let ceiling = |client: &Client| {
            dearest_site / i128::from(divisor)
                + if client.has_every_link { (client.spread / divisor).into() } else { penalty }
        };
        let extent = penalty + clients.iter().map(ceiling).sum::<i128>();
        if extent > HEADROOM || offset + dearest_solution >= i64::MAX.into() {
            return Err(TOO_COSTLY);
        }
        let unit = 1 << (HEADROOM / extent).ilog2().min(MAX_FRACTION_BITS);
        let is_required = flags(problem.site_count(), &problem.required);
        let (mut required, mut free): (Vec<_>, Vec<_>) = sites.iter().partition(|&&site| is_required[site]);
        // Some site must open, even if no client minds which.
        if required.is_empty() && clients.is_empty() {
            required.extend(free.drain(..).min_by_key(|&site| problem.site_costs[site]));
        }
        if let Some(plane) = problem.plane() {
            // Of sites at one point, only the cheapest is kept, or else they would fill their neighbours' lists.
            let point = |site: usize| [plane.sites[site].x, plane.sites[site].y].map(f64::to_bits);
            free.sort_by_key(|&site| (point(site), problem.site_costs[site]));
            free.dedup_by_key(|site| point(*site));
            free.sort_unstable();
        }
        let (finder, mut scratch) = (Finder::new(problem, &required), Vec::new());
        let at_required = |client: &Client| match finder.least(client.index, &mut scratch) {
            cost if cost == Cost::NO_ARC.0 => ceiling(client) as i64 * unit,
            cost => client.excess(cost) / divisor * unit,
        };
        Ok(Self {
            ceilings: clients.iter().map(at_required).collect(),
            limit: problem.max_open.unwrap_or(usize::MAX).min(sites.len()),
            penalty: penalty as i64 * unit,
            offset: offset as i64,
            sites: free,
            problem,
            clients,
            required,
            unit,
            divisor,
        })
    }

    pub(super) fn site_count(&self) -> usize {
        self.sites.len()
    }

    /// How many sites may open beside the required ones.
    pub(super) fn room(&self) -> usize {
        self.limit - self.required.len()
    }

    fn scaled(&self, cost: i64) -> i64 {
        if self.divisor == 1 { cost * self.unit } else { cost / self.divisor * self.unit }
    }

    /// The problem on these sites, with a ceiling on each client's cost at the first link that is left out. Once time is
    /// up, a large one gets no more links.
    pub(super) fn instance<'b>(
        &self,
        sites: &[usize],
        wanted: impl Fn(usize) -> Wanted<'b>,
        watch: &Watch,
    ) -> Result<Instance> {
        let originals: Vec<usize> = sites.iter().map(|&site| self.sites[site]).collect();
        let site_cost = |&site: &usize| self.scaled(self.problem.site_costs[site].0);
        let (fixed_cost, site_costs) = (self.required.iter().map(site_cost).sum(), originals.iter().map(site_cost));
        let mut instance = Instance::new(self.unit, self.room(), fixed_cost, site_costs.collect());
        let most_links = |client| match wanted(client) {
            Wanted::Known(links, _) => links.len(),
            Wanted::Nearest { depth, .. } => depth.min(sites.len()),
        };
        let count = (0..self.clients.len()).map(|client| most_links(client) as u64).sum();
        let cause = "so few sites open that each client needs a long list of them";
        Error::unless_within("client-site pairs", count, MAX_SITING_CELLS as u64, cause)?;
        memory::reserve("the location problem", &mut instance.links, count as usize)?;
        let (finder, mut links) = (Finder::new(self.problem, &originals), Vec::new());
        for (place, (client, &ceiling)) in self.clients.iter().zip(&self.ceilings).enumerate() {
            match wanted(place) {
                Wanted::Known(links, ceiling) => instance.add_client(links.iter().copied(), ceiling),
                Wanted::Nearest { .. } if count > ALWAYS_LISTED && watch.expired() => instance.add_client([], 0),
                Wanted::Nearest { depth, cost_limit } => {
                    let cost_limit = cost_limit.min(ceiling);
                    // An original cost that is surely past the limit.
                    let excess = i128::from(cost_limit / self.unit + 1) * i128::from(self.divisor);
                    let beyond = i128::from(client.least) + excess / i128::from(client.weight) + 1;
                    let beyond = beyond.min(Cost::NO_ARC.0.into()) as i64;
                    let scaled = |cost| self.scaled(client.excess(cost));
                    let next = finder.list(client.index, depth, beyond, &mut links);
                    let links = links.iter().map(|link| Link { cost: scaled(link.cost), site: link.site });
                    instance.add_client(links, if next < beyond { cost_limit.min(scaled(next)) } else { cost_limit });
                }
            }
        }
        Ok(instance)
    }

    /// The true cost of opening these sites.
    pub(super) fn price(&self, open: &[usize]) -> i64 {
        let (open, mut scratch) = (self.original_sites(open), Vec::new());
        let finder = Finder::new(self.problem, &open);
        let service = self.clients.iter().map(|client| match finder.least(client.index, &mut scratch) {
            cost if cost == Cost::NO_ARC.0 => self.penalty,
            cost => self.scaled(client.excess(cost)),
        });
        service.chain(open.iter().map(|&site| self.scaled(self.problem.site_costs[site].0))).sum()
    }

    pub(super) fn leaves_a_client_out(&self, cost: i64) -> bool {
        cost >= self.penalty
    }

    /// These sites and the required ones, as the problem numbers them and in order. If there are none, the cheapest.
    pub(super) fn original_sites(&self, open: &[usize]) -> Vec<usize> {
        let mut all: Vec<usize> = open.iter().map(|&site| self.sites[site]).chain(self.required.clone()).collect();
        if all.is_empty() {
            all.extend(self.sites.iter().min_by_key(|&&site| self.problem.site_costs[site]));
        }
        all.sort_unstable();
        all
    }

    /// A cost or a bound in the problem's own units.
    pub(super) fn original_cost(&self, cost: i64) -> Cost {
        Cost(self.offset + (cost.clamp(0, self.penalty - self.unit) + self.unit - 1) / self.unit * self.divisor)
    }
}

impl Client {
    fn excess(&self, cost: i64) -> i64 {
        (cost - self.least) * self.weight
    }

    fn costs(&self, problem: &SitingProblem, sites: &[usize]) -> impl Iterator<Item = i64> {
        finite_costs(problem, self.index, sites).map(|cost| self.excess(cost))
    }
}

fn finite_costs(problem: &SitingProblem, client: usize, sites: &[usize]) -> impl Iterator<Item = i64> {
    let row = &problem.link_costs[client * problem.site_count()..];
    sites.iter().map(|&site| row[site].0).filter(|&cost| cost != Cost::NO_ARC.0)
}

/// The clients that matter, and what all the clients pay at the very least.
fn clients(problem: &SitingProblem, sites: &[usize]) -> Result<(Vec<Client>, i128)> {
    let (mut clients, mut offset) = (Vec::new(), 0);
    let (finder, mut scratch) = (Finder::new(problem, sites), Vec::new());
    for index in (0..problem.client_count()).filter(|&index| problem.weight(index) > 0) {
        let (least, most, link_count) = match problem.plane() {
            Some(plane) => (finder.least(index, &mut scratch), plane.longest.max(1) * plane.factor, sites.len()),
            None => finite_costs(problem, index, sites).fold((i64::MAX, 0, 0), |(least, most, link_count), cost| {
                (least.min(cost), most.max(cost), link_count + 1)
            }),
        };
        let (weight, has_every_link) = (problem.weight(index), link_count == sites.len());
        most.checked_mul(weight).ok_or(TOO_COSTLY)?;
        offset += i128::from(least * weight);
        if least < most || !has_every_link {
            clients.push(Client { index, weight, least, spread: (most - least) * weight, has_every_link });
        }
    }
    Ok((clients, offset))
}

/// The greatest common divisor, or 1 if every value is 0.
fn common_divisor(values: impl Iterator<Item = i64>) -> i64 {
    let mut divisor = 0;
    for mut value in values {
        while divisor != 0 {
            (value, divisor) = (divisor, value % divisor);
        }
        divisor = value;
        if divisor == 1 {
            break;
        }
    }
    divisor.max(1)
}
