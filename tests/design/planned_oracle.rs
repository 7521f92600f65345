//! Tiny networks with planning rules and the terms of a bid, and their optima by trying everything.

use std::collections::HashMap;

use fastrand::Rng;
use opnet::model::{Decimal, Length, Level, Node, Problem, SiteRule, Size};

use super::networks::{node, odd};

/// The four low bits of `seed` choose among sizes, a reach, trenches and the capacities of sites.
pub fn planned(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(!seed);
    let mut problem =
        (0..).map(|draw| odd(1000 * seed + draw, 6, 4)).find(|problem| (3..=8).contains(&problem.arcs.len())).unwrap();
    let longest = problem.arcs.iter().map(|arc| arc.length.0).max().unwrap();
    if seed & 1 != 0 {
        let sizes: Vec<Size> =
            (0..rng.u32(1..=3)).map(|_| Size::new(rng.i64(2..8).into(), rng.i64(0..60).into())).collect();
        problem.set_sizes(&sizes).unwrap();
    }
    if seed & 2 != 0 {
        problem.parameters.reach = Some(rng.i64(0..=2 * longest).into());
        problem.drops = problem.demands.iter().map(|_| Length(rng.i64(0..=longest / 4))).collect();
        problem.parameters.drop_price = rng.i64(0..3);
    }
    if seed & 4 != 0 {
        problem.parameters.trench_price = rng.i64(0..40);
        let own = problem.arcs.iter().map(|_| (rng.u8(..4) == 0).then(|| rng.i64(0..80).into())).collect();
        problem.set_trench_prices(own).unwrap();
    }
    for index in (0..problem.node_count()).filter(|_| seed & 8 != 0) {
        problem.sites.entry(node(index)).or_default().capacity = (rng.u8(..4) > 0).then(|| rng.i64(0..7).into());
    }
    problem
}

pub const CENTRES: u64 = 1;
pub const REVENUE: u64 = 2;
pub const BUDGET: u64 = 4;
pub const COVER: u64 = 8;
pub const CABLES: u64 = 16;
pub const SPLIT: u64 = 32;
pub const UNITS: u64 = 64;

/// Adds the `terms`, which are a sum of the constants above, to a problem.
pub fn with_terms(mut problem: Problem, terms: u64, seed: u64) -> Problem {
    let (rng, count) = (&mut Rng::with_seed(seed ^ 0xb1d), problem.node_count());
    let given = problem.parameters;
    let longest = problem.arcs.iter().map(|arc| arc.length.0).max().unwrap_or(0);
    let usual = 10 + longest * (1 + given.local.fixed + given.trench_price + 2 * given.local.variable);
    if terms & (CENTRES | REVENUE | COVER) != 0 && rng.u8(..4) == 0 && !problem.arcs.is_empty() {
        // The streets may fall apart.
        let cut = rng.u32(..problem.arcs.len() as u32) as usize;
        problem.arcs[cut].to = problem.arcs[cut].from;
    }
    if terms & CENTRES != 0 {
        let centres: Vec<Node> = (0..rng.u32(1..=3)).map(|_| node(rng.u32(..count as u32) as usize)).collect();
        problem.set_centres(&centres);
        let costs = centres.iter().map(|&centre| (centre, rng.i64(-usual / 2..usual).max(0).into())).collect();
        problem.set_centre_costs(costs).unwrap();
    }
    if terms & REVENUE != 0 {
        problem.parameters.revenue = rng.bool().then(|| rng.i64(0..usual).into());
        let own = (0..count).map(|at| (node(at), rng.i64(0..3 * usual).into(), rng.u8(..3) > 0));
        let own = own.filter(|it| it.2).map(|(node, revenue, _)| (node, revenue));
        problem.set_revenues(own.collect()).unwrap();
    }
    if terms & (REVENUE | COVER) != 0 && problem.drops.is_empty() && rng.bool() {
        problem.drops = (0..count).map(|_| Length(rng.i64(0..usual / 2))).collect();
        problem.parameters.drop_price = 1;
    }
    problem.parameters.budget = (terms & BUDGET != 0).then(|| rng.i64(0..2 * usual).into());
    problem.parameters.cover = (terms & COVER != 0).then(|| Decimal::new(rng.i64(0..=10), 1));
    for level in [Level::Local, Level::Interconnect].into_iter().filter(|_| terms & CABLES != 0) {
        let cable = |rng: &mut Rng| Size::new(rng.i64(1..7).into(), rng.i64(0..30).into());
        problem.set_cables(level, &(0..rng.u32(0..=3)).map(|_| cable(rng)).collect::<Vec<_>>()).unwrap();
    }
    problem.parameters.split = (terms & SPLIT != 0).then(|| rng.u32(1..5));
    if terms & UNITS != 0 {
        let sizes = [(rng.i64(1..3), rng.i64(0..30)), (rng.i64(2..6), rng.i64(10..90))];
        problem.set_sizes(&sizes.map(|(capacity, cost)| Size::new(capacity.into(), cost.into()))).unwrap();
        problem.parameters.units = Some(rng.u32(1..4));
    }
    problem
}

/// Each term alone, then all together, then any mix. Every other round has planning rules too.
pub fn bid(seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(seed);
    let terms = match seed % 16 {
        alone @ 0..7 => 1 << alone,
        7 => 127,
        8 => REVENUE | BUDGET,
        _ => rng.u64(..128),
    };
    let rules = if (seed / 16).is_multiple_of(2) { 0 } else { rng.u64(..16) };
    with_terms(planned(16 * seed + rules), terms, seed)
}

fn whole(value: Decimal) -> i64 {
    value.units(0).unwrap()
}

/// The price of the cheapest set of at most `most` of the sizes that holds a load. It has at least one.
fn cheapest_set(sizes: &[Size], load: i64, most: u32) -> Option<i64> {
    let with = |size: &Size| match load - whole(size.capacity) {
        ..=0 => Some(whole(size.cost)),
        rest => Some(whole(size.cost) + cheapest_set(sizes, rest, most - 1)?),
    };
    sizes.iter().filter(|_| most > 0).filter_map(with).min()
}

/// A node, its load, and the longest way to it.
type Stop = (usize, i64, i64);

/// The cost of a set of arcs as trees from the `roots`, if it is that and leads to the stops.
fn cost_of_trees(
    problem: &Problem,
    level: Level,
    set: usize,
    roots: &[usize],
    stops: &[Stop],
    cables: &[i64],
) -> Option<i64> {
    let mut unused: Vec<usize> = (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).collect();
    // For each node, the arcs on the way to it.
    let mut ways: Vec<Option<usize>> = vec![None; problem.node_count()];
    roots.iter().for_each(|&root| ways[root] = Some(0));
    while !unused.is_empty() {
        let ends = |arc: usize| [problem.arcs[arc].from.index(), problem.arcs[arc].to.index()];
        let at = unused.iter().position(|&arc| ends(arc).iter().filter(|&&end| ways[end].is_some()).count() == 1)?;
        let (arc, [a, b]) = (unused[at], ends(unused.remove(at)));
        let (near, far) = if ways[a].is_some() { (a, b) } else { (b, a) };
        ways[far] = ways[near].map(|way| way | 1 << arc);
    }
    let arcs_of = |way: usize| (0..problem.arcs.len()).filter(move |arc| way >> arc & 1 == 1);
    let mut flows = vec![0; problem.arcs.len()];
    for &(stop, load, longest) in stops {
        let way =
            ways[stop].filter(|&way| arcs_of(way).map(|arc| problem.arcs[arc].length.0).sum::<i64>() <= longest)?;
        arcs_of(way).for_each(|arc| flows[arc] += load);
    }
    let tariff = problem.parameters.tariff(level);
    let cost = |arc: usize| {
        let (street, flow) = (problem.arcs[arc], flows[arc]);
        tariff.fixed * (street.length.0 - street.paid_length.0)
            + (tariff.variable * flow + cables[flow as usize]) * street.length.0
    };
    Some(arcs_of(set).map(cost).sum())
}

/// A level, the roots of its trees, and what they must reach.
type Task = (Level, Vec<usize>, Vec<Stop>);

struct Oracle<'a> {
    problem: &'a Problem,
    /// For some roots and stops: for each set of arcs, the cost of the cheapest trees within it.
    known: HashMap<Task, Vec<Option<i64>>>,
}

/// The least cost, with the revenue that is lost.
pub fn brute_force(problem: &Problem) -> Option<i64> {
    let (count, given) = (problem.node_count(), problem.parameters);
    let customers: Vec<usize> = (0..count).filter(|&at| problem.demands[at].0 > 0).collect();
    let mut oracle = Oracle { problem, known: HashMap::new() };
    let cost = |code: usize| {
        // A site past the last node leaves the customer out.
        let site = |at: usize| code / (count + 1).pow(at as u32) % (count + 1);
        let (pairs, left_out): (Vec<_>, Vec<_>) =
            customers.iter().enumerate().map(|(at, &it)| (it, site(at))).partition(|it| it.1 < count);
        let lost: i64 = left_out.iter().map(|it| Some(problem.revenue(node(it.0))?.0)).sum::<Option<_>>()?;
        let demand = |pairs: &[(usize, usize)]| pairs.iter().map(|it| problem.demands[it.0].0).sum::<i64>();
        let tenths = given.cover.map_or(0, |cover| cover.units(1).unwrap());
        (10 * demand(&pairs) >= tenths * (demand(&pairs) + demand(&left_out))).then_some(())?;
        let drops: i64 = pairs.iter().filter_map(|it| problem.drops.get(it.0)).map(|drop| drop.0).sum();
        let investment = oracle.cost_of(&pairs)? + drops * given.drop_price;
        given.budget.is_none_or(|budget| investment <= whole(budget)).then_some(investment + lost)
    };
    (0..(count + 1).pow(customers.len() as u32)).filter_map(cost).min()
}

impl Oracle<'_> {
    fn cheapest_trees(&mut self, level: Level, roots: Vec<usize>, stops: Vec<Stop>) -> Vec<Option<i64>> {
        let problem = self.problem;
        let all = |(_, roots, stops): &(Level, Vec<usize>, Vec<Stop>)| {
            let (sizes, mut cables) = (problem.cables(level), vec![0]);
            for flow in 1..=stops.iter().map(|stop| stop.1).sum() {
                let with = |size: &Size| whole(size.cost) + cables[(flow - whole(size.capacity)).max(0) as usize];
                cables.push(sizes.iter().map(with).min().unwrap_or(0));
            }
            let mut costs: Vec<Option<i64>> = Vec::new();
            for set in 0_usize..1 << problem.arcs.len() {
                let within =
                    (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).filter_map(|arc| costs[set ^ 1 << arc]);
                costs.push(within.chain(cost_of_trees(problem, level, set, roots, stops, &cables)).min());
            }
            costs
        };
        self.known.entry((level, roots, stops)).or_insert_with_key(all).clone()
    }

    /// The least investment but for the drops, with these pairs of a customer and its site.
    fn cost_of(&mut self, pairs: &[(usize, usize)]) -> Option<i64> {
        let (problem, given) = (self.problem, self.problem.parameters);
        let (rule, centres) =
            (|site: usize| problem.site_rule(node(site)), Vec::from_iter(problem.centres().map(Node::index)));
        let is_open = |&site: &usize| rule(site) == SiteRule::Required || pairs.iter().any(|pair| pair.1 == site);
        let open: Vec<usize> = (0..problem.node_count()).filter(is_open).collect();
        let is_allowed = match given.max_concentrators {
            0 => open.iter().all(|site| centres.contains(site) && rule(*site) != SiteRule::Required),
            limit => open.len() <= limit && open.iter().all(|&site| rule(site) != SiteRule::Forbidden),
        };
        is_allowed.then_some(())?;
        let (mut sites, mut uplinks, mut trees) = (0, Vec::new(), Vec::new());
        for &site in &open {
            let longest = |at: usize| {
                given.reach.map_or(i64::MAX, |reach| whole(reach) - problem.drops.get(at).map_or(0, |drop| drop.0))
            };
            let own = pairs.iter().filter(|pair| pair.1 == site);
            let stops: Vec<Stop> = own.map(|&(at, _)| (at, problem.demands[at].0, longest(at))).collect();
            let load: i64 = stops.iter().map(|stop| stop.1).sum();
            if given.max_concentrators > 0 {
                let sizes = cheapest_set(problem.sizes(), load, given.units.unwrap_or(1));
                let sizes = sizes.or(problem.sizes().is_empty().then_some(0))?;
                let is_built = problem.sites.get(&node(site)).is_some_and(|site| site.is_built);
                sites += problem.site_cost(node(site)).0 + if is_built { 0 } else { sizes };
                let capacity = problem.sites.get(&node(site)).and_then(|site| site.capacity);
                capacity.is_none_or(|most| whole(most) >= load).then_some(())?;
                let split = i64::from(given.split.unwrap_or(1));
                uplinks.push((site, (load + split - 1) / split, i64::MAX));
            } else {
                sites += problem.centre_cost(node(site)).0;
            }
            trees.push(self.cheapest_trees(Level::Local, vec![site], stops));
        }
        let mut upper = vec![None; 1 << problem.arcs.len()];
        for chosen in 0..1 << centres.len() {
            let roots: Vec<usize> =
                (0..centres.len()).filter(|at| chosen >> at & 1 == 1).map(|at| centres[at]).collect();
            let paid: i64 = roots.iter().map(|&root| problem.centre_cost(node(root)).0).sum();
            for (least, cost) in upper.iter_mut().zip(self.cheapest_trees(Level::Interconnect, roots, uplinks.clone()))
            {
                *least = cost.map(|cost| cost + paid).into_iter().chain(*least).min();
            }
        }
        trees.push(upper);
        let trench = |arc: usize| {
            problem.own_trench_price(arc).map_or(given.trench_price, whole)
                * (problem.arcs[arc].length.0 - problem.arcs[arc].paid_length.0)
        };
        let with_trenches = |set: usize| {
            let cables = trees.iter().map(|costs| costs[set]).sum::<Option<i64>>()?;
            Some(sites + cables + (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).map(trench).sum::<i64>())
        };
        (0..1 << problem.arcs.len()).filter_map(with_trenches).min()
    }
}
