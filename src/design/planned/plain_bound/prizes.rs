//! The bound where customers may be left out. Each revenue is shared out between the two parts, as prizes.
//!
//! A budget and a cover become one multiplier each, which changes the prizes. Any shares and any multipliers give a
//! bound, so quick designs choose them.

use super::parts::{Part, Solver};
use super::{PlainBound, cheapest_site, sizes};
use crate::Result;
use crate::design::planned::pressure::Pressure;
use crate::design::planned::town::{Town, UNLIMITED};
use crate::design::planned::tuning::{DOUBLINGS, HALVINGS, SHARE_OF_CABLES};
use crate::design::shared::over_budget;
use crate::limits::Watch;
use crate::model::{Cost, Design, Level, Problem};

/// A weight is so many parts of this.
const WHOLE: i128 = 1 << 12;
/// A bonus is a multiple of 2 to minus this power.
const BONUS_BITS: u32 = 24;

#[derive(Clone, Copy)]
struct Multipliers {
    /// What a lost revenue counts for beside the investment. A budget lowers it.
    weight: i128,
    /// What a unit of demand that is left out costs besides. A cover raises it.
    bonus: i128,
}

struct Relaxed<'a> {
    town: &'a Town<'a>,
    cables: Part,
    trenches: Option<Part>,
    /// Those that may be left out.
    customers: Vec<Customer>,
    /// The shares of sizes that the others take up.
    constant: i128,
    solver: Solver<'a>,
    watch: &'a Watch,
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
    /// About those of the parts' designs.
    investment: i128,
    demand_left_out: i64,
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
    let (customers, constant) =
        (town.customers.iter().filter_map(customer).collect(), town.required_customers().map(size_share).sum());
    let relaxed = Relaxed { town, cables, trenches, customers, constant, solver, watch };

    let mut multipliers = relaxed.with_bonus(WHOLE)?;
    if let Some(budget) = town.budget.map(i128::from) {
        multipliers = relaxed.within(budget, multipliers)?;
    }
    let (Multipliers { weight, bonus }, mut whole) = (multipliers, relaxed.trial(multipliers, false)?.whole);
    let spent = (WHOLE - weight) * i128::from(town.budget.unwrap_or(0));
    whole.bound = ((WHOLE * whole.bound - spent + weight - 1) / weight).clamp(0, town.dearest + 1);
    let per_demand = bonus as f64 / f64::from(1 << BONUS_BITS);
    whole.pressure = Pressure([(WHOLE - weight) as f64, WHOLE as f64 * per_demand].map(|it| it / weight as f64));
    Ok(whole)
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
        let mut whole = PlainBound::of(town, cables, trenches);
        let spared = (bonus * i128::from(town.spare_demand().unwrap_or(0)) + (1 << BONUS_BITS) - 1) >> BONUS_BITS;
        whole.bound += constant + weighted(town.stranded_revenue) - spared;
        let left_out = whole.layout.left_out.iter().copied();
        let investment = cost - left_out.clone().map(prize).sum::<i128>();
        Ok(Trial { demand_left_out: left_out.map(|node| town.demands[node as usize]).sum(), investment, whole })
    }

    /// About the least bonus at which the parts meet the cover.
    fn with_bonus(&self, weight: i128) -> Result<Multipliers> {
        let (town, at) = (self.town, |bonus| Multipliers { weight, bonus });
        let Some(spare) = town.spare_demand() else { return Ok(at(0)) };
        let meets = |bonus| {
            Ok::<_, crate::Error>(self.watch.expired() || self.trial(at(bonus), true)?.demand_left_out <= spare)
        };
        if meets(0)? {
            return Ok(at(0));
        }
        let ceiling = ((town.dearest + 1) << BONUS_BITS) / i128::from(town.total_demand.max(1));
        let usual = self.trial(at(ceiling), true)?.investment;
        let (mut low, mut high) = (0, ((usual + 1) << BONUS_BITS) / i128::from(town.total_demand.max(1)) + 1);
        for _ in 0..DOUBLINGS {
            if meets(high)? {
                break;
            }
            (low, high) = (high, 2 * high);
        }
        for _ in (0..HALVINGS).take_while(|_| !self.watch.expired()) {
            let middle = (low + high) / 2;
            (low, high) = if meets(middle)? { (low, middle) } else { (middle, high) };
        }
        Ok(at(high))
    }

    /// About the greatest weight at which the parts keep to the budget. An error if it is proved that nothing does.
    fn within(&self, budget: i128, unlimited: Multipliers) -> Result<Multipliers> {
        let keeps = |multipliers| Ok::<_, crate::Error>(self.trial(multipliers, true)?.investment <= budget);
        if keeps(unlimited)? {
            return Ok(unlimited);
        }
        let least = self.with_bonus(0)?;
        if !keeps(least)? {
            let (problem, bound) = (self.town.problem, self.trial(least, false)?.whole.bound);
            if bound > budget {
                let bound = i64::try_from(bound).unwrap_or(i64::MAX).saturating_add(problem.certain_drop_cost()?.0);
                return Err(over_budget(problem, Cost(bound)));
            }
        }
        // The bonus that the cover needs falls as the revenue counts for more.
        let at =
            |weight| Multipliers { weight, bonus: (least.bonus * (WHOLE - weight) + unlimited.bonus * weight) / WHOLE };
        let (mut low, mut high) = (0, WHOLE);
        for _ in (0..HALVINGS).take_while(|_| !self.watch.expired()) {
            let middle = (low + high) / 2;
            (low, high) = if keeps(at(middle))? { (middle, high) } else { (low, middle) };
        }
        Ok(at((low + high) / 2))
    }
}
