//! The bound where customers may be left out. Each revenue is shared out between the two parts, as prizes.
//!
//! A budget and a cover become one multiplier each, which changes the prizes. Any shares and any multipliers give a
//! bound, so designs may choose them.

use super::parts::{Part, Solver};
use super::planes::{BONUS_BITS, Multipliers, Plane, Planes, WHOLE};
use super::{PlainBound, cheapest_site, sizes};
use crate::Result;
use crate::design::planned::pressure::Pressure;
use crate::design::planned::town::{Town, UNLIMITED};
use crate::design::planned::tuning::{LEAST_PROMISE, QUICK_TRIALS, SHARE_OF_CABLES, THOROUGH_TRIALS};
use crate::design::shared::over_budget;
use crate::limits::Watch;
use crate::model::{Cost, Design, Level, Problem};

struct Relaxed<'a> {
    town: &'a Town<'a>,
    cables: Part,
    trenches: Option<Part>,
    /// Those that may be left out.
    customers: Vec<Customer>,
    /// The shares of sizes that the others take up, less those that are built already.
    constant: i128,
    solver: Solver<'a>,
}

struct Customer {
    node: u32,
    /// Its drop, and its share of a size.
    own_cost: i128,
    /// The most of its prize that goes to the cables; `None` is half.
    for_cables: Option<i64>,
}

/// What the parts come to at some multipliers.
struct Trial {
    /// Its bound is on the investment and the weighted revenue of any design that meets the cover.
    whole: PlainBound,
    /// About their designs.
    plane: Plane,
}

/// `usual` is a design for the cables that serves everybody.
pub(super) fn bound(
    town: &Town<'_>,
    (cables, trenches): (Part, Option<Part>),
    usual: Option<&Design>,
    solver: Solver<'_>,
    watch: &Watch,
) -> Result<PlainBound> {
    let lacks_sites = usual.is_some_and(|design| design.local.len() < sizes::fewest(town));
    let moved = if lacks_sites { cheapest_site(town) } else { 0 };
    let cables = cables.with_cheaper_sites(moved);
    let rates = usual.and_then(|design| rates(&cables.problem, design));
    let size_share = |node: u32| sizes::share(town, moved, town.demands[node as usize]);
    let customer = |&node: &u32| {
        let (at, own_cost) = (node as usize, i128::from(town.waiver(node)?.drop) + size_share(node));
        let share = |rates: &Vec<f64>| SHARE_OF_CABLES * rates[at] * town.demands[at] as f64 / cables.fineness as f64;
        Some(Customer { node, own_cost, for_cables: rates.as_ref().map(|rates| share(rates) as i64) })
    };
    let customers = town.customers.iter().filter_map(customer).collect();
    let constant =
        town.required_customers().map(size_share).sum::<i128>() - sizes::share(town, moved, sizes::built(town).1);
    let relaxed = Relaxed { town, cables, trenches, customers, constant, solver };

    relaxed.best_bound(watch)
}

/// For each node, what a unit of demand there costs if the flows of a design share the cost of each link and site.
fn rates(problem: &Problem, design: &Design) -> Option<Vec<f64>> {
    let links = design.priced_links(problem).ok()?;
    let [mut upper, mut local] = [(); 2].map(|()| vec![0.0; problem.node_count()]);
    let share = |cost: Cost, flow: i64| cost.0 as f64 / flow.max(1) as f64;
    // A search lists each link after the one above it.
    let spread = |rates: &mut [f64], level| {
        for priced in links.iter().filter(|priced| priced.level == level) {
            rates[priced.link.to.index()] = rates[priced.link.from.index()] + share(priced.cost, priced.link.flow.0);
        }
    };
    spread(&mut upper, Level::Interconnect);
    for tree in design.local.iter().filter(|_| problem.parameters.max_concentrators > 0) {
        local[tree.root.index()] = upper[tree.root.index()] + share(problem.site_cost(tree.root), tree.load.0);
    }
    spread(&mut local, Level::Local);
    let centres: f64 = design.centres(problem).into_iter().map(|centre| problem.centre_cost(centre).0 as f64).sum();
    let demand = problem.total_demand().ok()?.0.max(1) as f64;
    Some(local.into_iter().map(|rate| rate + centres / demand).collect())
}

impl Relaxed<'_> {
    fn trial(&self, Multipliers { weight, bonus }: Multipliers, is_quick: bool) -> Result<Trial> {
        let (town, weighted) = (self.town, |revenue: i64| weight * i128::from(revenue) / WHOLE);
        // Lowering a prize keeps the bound valid, and keeps the sum of them in range.
        let most = (i128::from(UNLIMITED) >> 6) / (self.customers.len() as i128 + 1) / i128::from(self.cables.fineness);
        let prize = |node: u32| {
            let revenue = town.waiver(node).map_or(0, |waiver| weighted(waiver.revenue));
            (revenue + ((bonus * i128::from(town.demands[node as usize])) >> BONUS_BITS)).min(most)
        };
        let rest = |customer: &Customer| (prize(customer.node) - customer.own_cost).max(0) as i64;
        let for_cables = |customer: &Customer| match self.trenches {
            Some(_) => customer.for_cables.unwrap_or(rest(customer) / 2).min(rest(customer)),
            None => rest(customer),
        };
        let cables = self.cables.with_prizes(self.customers.iter().map(|it| (it.node, for_cables(it))));
        // A required site needs its trench whether or not the customer there is served.
        let dug = self.customers.iter().filter(|it| !town.is_required_site(it.node));
        let trenches =
            self.trenches.as_ref().map(|part| part.with_prizes(dug.map(|it| (it.node, rest(it) - for_cables(it)))));
        let dig = || trenches.map(|part| part.solve(town, self.solver, is_quick)).transpose();
        let (cables, trenches) = rayon::join(|| cables.solve(town, self.solver, is_quick), dig);
        let (cables, trenches) = (cables?, trenches?);

        let constant = self.constant + self.customers.iter().map(|it| it.own_cost.min(prize(it.node))).sum::<i128>();
        let cost = constant + cables.cost + trenches.as_ref().map_or(0, |trenches| trenches.cost);
        // A customer counts as left out by the part that would get any more of its prize.
        let is_left_out = |customer: &&Customer| {
            let part = trenches.as_ref().filter(|_| for_cables(customer) < rest(customer)).unwrap_or(&cables);
            rest(customer) == 0 || part.layout.left_out.binary_search(&customer.node).is_ok()
        };
        let left_out: Vec<u32> = self.customers.iter().filter(is_left_out).map(|it| it.node).collect();
        let investment = cost - left_out.iter().copied().map(prize).sum::<i128>();
        let lost: i64 = left_out.iter().filter_map(|&node| town.waiver(node)).map(|waiver| waiver.revenue).sum();
        let demand: i64 = left_out.iter().map(|&node| town.demands[node as usize]).sum();
        let plane = Plane {
            cost: (investment + i128::from(lost + town.stranded_revenue)) as f64,
            over_budget: town.budget.map_or(0.0, |budget| (investment - i128::from(budget)) as f64),
            over_spare: town.spare_demand().map_or(0.0, |spare| (demand - spare) as f64),
        };
        let mut whole = PlainBound::of(town, cables, trenches);
        let spared = (bonus * i128::from(town.spare_demand().unwrap_or(0)) + (1 << BONUS_BITS) - 1) >> BONUS_BITS;
        whole.bound += constant + weighted(town.stranded_revenue) - spared;
        Ok(Trial { whole, plane })
    }

    /// Tries multipliers with quick designs, and then the best of them thoroughly, while others promise more.
    fn best_bound(&self, watch: &Watch) -> Result<PlainBound> {
        let town = self.town;
        let highest_bonus = town.spare_demand().map_or(0.0, |_| (town.dearest + 1) as f64 / town.total_demand as f64);
        let mut planes = Planes { all: Vec::new(), has_budget: town.budget.is_some(), highest_bonus };
        // The next multipliers, unless they promise too little more than the `latest`.
        let mut after = |latest: Multipliers, plane: Plane| {
            planes.all.push(plane);
            let next = planes.most_promising();
            let [known, promised] = [latest, next].map(|multipliers| planes.cap(multipliers.as_fractions()));
            (promised - known > LEAST_PROMISE * known.abs()).then_some(next)
        };
        let mut multipliers = Multipliers::NONE;
        for _ in (0..QUICK_TRIALS).take_while(|_| Pressure::is_in_force(town) && !watch.expired()) {
            let Some(next) = after(multipliers, self.trial(multipliers, true)?.plane) else { break };
            multipliers = next;
        }
        let (mut best, mut plane) = self.bound_at(multipliers)?;
        for _ in (1..THOROUGH_TRIALS).take_while(|_| !watch.expired()) {
            let Some(next) = after(multipliers, plane) else { break };
            let mut other;
            (multipliers, (other, plane)) = (next, self.bound_at(next)?);
            if other.bound > best.bound {
                std::mem::swap(&mut best, &mut other);
            }
            best.effort += other.effort;
        }
        Ok(best)
    }

    /// A bound on the cost. An error if it is proved that no design keeps to the budget.
    fn bound_at(&self, multipliers: Multipliers) -> Result<(PlainBound, Plane)> {
        let (town, Multipliers { weight, bonus }) = (self.town, multipliers);
        let (Trial { mut whole, plane }, budget) =
            (self.trial(multipliers, false)?, i128::from(town.budget.unwrap_or(0)));
        // Where the revenue counts for next to nothing and the budget still does not do, nothing may.
        if weight == 1 && plane.over_budget > 0.0 {
            let least = self.trial(Multipliers { weight: 0, bonus }, false)?.whole.bound;
            if least > budget {
                let least =
                    i64::try_from(least).unwrap_or(i64::MAX).saturating_add(town.problem.certain_drop_cost()?.0);
                return Err(over_budget(town.problem, Cost(least)));
            }
        }
        whole.bound =
            ((WHOLE * whole.bound - (WHOLE - weight) * budget + weight - 1) / weight).clamp(0, town.dearest + 1);
        let [weight, bonus] = multipliers.as_fractions();
        whole.pressure = Pressure([1.0 - weight, bonus].map(|it| it / weight));
        Ok((whole, plane))
    }
}
