//! The problem as the solver holds it: only what matters, by column, in fixed point.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{Cost, SitingProblem, flags};
use crate::{Error, Result};

const TOO_COSTLY: Error = Error::Overflow("the location problem's costs together");
/// No sum of one multiplier or cost for each client and each site passes this, so a few such sums fit an i64.
const HEADROOM: i128 = 1 << 61;
/// Multipliers finer than this part of a unit of cost would not improve a bound.
const MAX_FRACTION_BITS: u32 = 20;
/// Rows transposed at a time: one cache line of each column.
const ROWS_AT_ONCE: usize = 8;

/// A client for which the choice of site makes a difference.
struct Client<'a> {
    row: &'a [Cost],
    weight: i64,
    /// Its least cost, which it pays whatever is opened, before weighting.
    least: i64,
    /// The most that it can pay beyond that, after weighting.
    spread: i64,
    reaches_all: bool,
}

/// Costs here are `(original − offset) / divisor × unit`.
pub(super) struct Instance {
    /// The step between the costs of any two solutions. It is a power of two, so that multipliers can have fractions.
    pub(super) unit: i64,
    pub(super) max_open: usize,
    pub(super) site_costs: Vec<i64>,
    pub(super) required: Vec<usize>,
    /// For each client, a multiplier that it never pays to exceed.
    pub(super) ceilings: Vec<i64>,
    /// The cost of each client at each site, site after site.
    columns: Vec<i64>,
    originals: Vec<usize>,
    /// The cost given to an impossible link: more than any real solution costs.
    penalty: i64,
    offset: i64,
    divisor: i64,
}

impl Instance {
    /// `sites` are those that may open, of which there is at least one.
    pub(super) fn new(problem: &SitingProblem, sites: Vec<usize>) -> Result<Self> {
        let (clients, offset) = clients(problem, &sites)?;
        let fixed = || sites.iter().map(|&site| problem.site_costs[site].0);
        let dearest_site = i128::from(fixed().max().unwrap_or(0));
        let dearest_solution = fixed().chain(clients.iter().map(|client| client.spread)).map(i128::from).sum::<i128>();
        let divisor = common_divisor(fixed().chain(clients.iter().flat_map(|client| client.finite_costs(&sites))));
        let penalty = dearest_solution / i128::from(divisor) + 1;
        let ceiling = |client: &Client| {
            dearest_site / i128::from(divisor)
                + if client.reaches_all { (client.spread / divisor).into() } else { penalty }
        };
        let extent = penalty + clients.iter().map(ceiling).sum::<i128>();
        if extent > HEADROOM || offset + dearest_solution >= i64::MAX.into() {
            return Err(TOO_COSTLY);
        }
        let unit = 1 << (HEADROOM / extent).ilog2().min(MAX_FRACTION_BITS);
        let mut instance = Self {
            unit,
            max_open: problem.max_open.unwrap_or(usize::MAX).min(sites.len()),
            site_costs: fixed().map(|cost| cost / divisor * unit).collect(),
            required: Vec::new(),
            ceilings: clients.iter().map(|client| ceiling(client) as i64 * unit).collect(),
            columns: Vec::new(),
            originals: sites,
            penalty: penalty as i64 * unit,
            offset: offset as i64,
            divisor,
        };
        crate::memory::admit_items("the location problem", instance.originals.len() * clients.len(), size_of::<i64>())?;
        instance.fill_columns(&clients);
        instance.drop_twins(&flags(problem.site_count(), &problem.required));
        Ok(instance)
    }

    fn fill_columns(&mut self, clients: &[Client]) {
        self.columns = vec![0; self.originals.len() * clients.len()];
        for (block, rows) in clients.chunks(ROWS_AT_ONCE).enumerate() {
            for (column, &site) in self.columns.chunks_exact_mut(clients.len()).zip(&self.originals) {
                for (cell, client) in column[block * ROWS_AT_ONCE..].iter_mut().zip(rows) {
                    *cell = match client.cost(site) {
                        Some(cost) if self.divisor == 1 => cost * self.unit,
                        Some(cost) => cost / self.divisor * self.unit,
                        None => self.penalty,
                    };
                }
            }
        }
    }

    /// Of sites with equal columns only the cheapest is kept, with any that are required: twins multiply the branches.
    fn drop_twins(&mut self, is_required: &[bool]) {
        let mut order: Vec<usize> = (0..self.site_count()).collect();
        order.sort_by_key(|&site| (!is_required[self.originals[site]], self.site_costs[site]));
        let mut first_with = FxHashMap::default();
        order.retain(|&site| {
            let first = *first_with.entry(FxBuildHasher.hash_one(self.column(site))).or_insert(site);
            first == site || is_required[self.originals[site]] || self.column(first) != self.column(site)
        });
        order.sort_unstable();
        let clients = self.client_count();
        for (place, &site) in order.iter().enumerate().filter(|&(place, &site)| place != site) {
            self.columns.copy_within(site * clients..(site + 1) * clients, place * clients);
        }
        self.columns.truncate(order.len() * clients);
        self.site_costs = order.iter().map(|&site| self.site_costs[site]).collect();
        self.originals = order.iter().map(|&site| self.originals[site]).collect();
        self.required = (0..order.len()).filter(|&site| is_required[self.originals[site]]).collect();
    }

    pub(super) fn site_count(&self) -> usize {
        self.site_costs.len()
    }

    pub(super) fn client_count(&self) -> usize {
        self.ceilings.len()
    }

    pub(super) fn column(&self, site: usize) -> &[i64] {
        &self.columns[site * self.client_count()..][..self.client_count()]
    }

    /// Each client's least cost at these sites, or its ceiling if there are none.
    pub(super) fn nearest_costs(&self, sites: impl IntoIterator<Item = usize>) -> Vec<i64> {
        let mut nearest = self.ceilings.clone();
        for site in sites {
            nearest.iter_mut().zip(self.column(site)).for_each(|(least, &cost)| *least = cost.min(*least));
        }
        nearest
    }

    /// The cost of opening these sites, of which there is at least one.
    pub(super) fn cost_of(&self, open: &[usize]) -> i64 {
        let fixed: i64 = open.iter().map(|&site| self.site_costs[site]).sum();
        fixed + self.nearest_costs(open.iter().copied()).iter().sum::<i64>()
    }

    /// The least cost that a solution can have, given a bound with a fraction.
    pub(super) fn round_up(&self, bound: i64) -> i64 {
        (bound + (self.unit - 1)) & -self.unit
    }

    pub(super) fn leaves_a_client_out(&self, cost: i64) -> bool {
        cost >= self.penalty
    }

    pub(super) fn original_site(&self, site: usize) -> usize {
        self.originals[site]
    }

    /// A cost or a bound in the problem's own units.
    pub(super) fn original_cost(&self, cost: i64) -> Cost {
        Cost(self.offset + self.round_up(cost.clamp(0, self.penalty - self.unit)) / self.unit * self.divisor)
    }
}

impl Client<'_> {
    fn cost(&self, site: usize) -> Option<i64> {
        (self.row[site] != Cost::NO_ARC).then(|| (self.row[site].0 - self.least) * self.weight)
    }

    fn finite_costs(&self, sites: &[usize]) -> impl Iterator<Item = i64> {
        sites.iter().filter_map(|&site| self.cost(site))
    }
}

/// The clients that matter, and what all the clients pay at the very least.
fn clients<'a>(problem: &'a SitingProblem, sites: &[usize]) -> Result<(Vec<Client<'a>>, i128)> {
    let (mut clients, mut offset) = (Vec::new(), 0);
    for (index, row) in problem.rows().enumerate().filter(|&(index, _)| problem.weight(index) > 0) {
        let (mut least, mut most, mut reached) = (i64::MAX, 0, 0);
        for cost in sites.iter().map(|&site| row[site]).filter(|&cost| cost != Cost::NO_ARC) {
            (least, most, reached) = (least.min(cost.0), most.max(cost.0), reached + 1);
        }
        let (weight, reaches_all) = (problem.weight(index), reached == sites.len());
        most.checked_mul(weight).ok_or(TOO_COSTLY)?;
        offset += i128::from(least * weight);
        if least < most || !reaches_all {
            clients.push(Client { row, weight, least, spread: (most - least) * weight, reaches_all });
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
