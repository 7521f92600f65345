//! Tiny networks with capacities, a reach and trenches, and their optima by trying everything.

use fastrand::Rng;
use opnet::model::{Decimal, Length, Problem, SiteRule, Size, Tariff};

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

fn whole(value: Decimal) -> i64 {
    value.units(0).unwrap()
}

/// For each set of arcs, the cost of the cheapest tree within it from `root` to the `stops`, which have a load and a
/// longest way each.
fn cheapest_trees(problem: &Problem, root: usize, tariff: Tariff, stops: &[(usize, i64, i64)]) -> Vec<Option<i64>> {
    let mut costs: Vec<Option<i64>> = Vec::new();
    for set in 0_usize..1 << problem.arcs.len() {
        let arcs: Vec<_> =
            (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).map(|arc| problem.arcs[arc]).collect();
        let mut depths = vec![None; problem.node_count()];
        depths[root] = Some(0);
        for arc in arcs.iter().cycle().take(arcs.len() * arcs.len()) {
            for (near, far) in [(arc.from.index(), arc.to.index()), (arc.to.index(), arc.from.index())] {
                depths[far] = depths[far].or(depths[near].map(|depth| depth + arc.length.0));
            }
        }
        let is_tree = depths.iter().flatten().count() == arcs.len() + 1;
        let carried = stops.iter().map(|&(stop, load, longest)| {
            depths[stop].filter(|&depth| is_tree && depth <= longest).map(|depth| depth * load)
        });
        let fixed = tariff.fixed * arcs.iter().map(|arc| arc.length.0 - arc.paid_length.0).sum::<i64>();
        let own = carried.sum::<Option<i64>>().map(|carried| fixed + tariff.variable * carried);
        let within = (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).filter_map(|arc| costs[set ^ 1 << arc]);
        costs.push(within.chain(own).min());
    }
    costs
}

pub fn brute_force(problem: &Problem) -> Option<i64> {
    let count = problem.node_count();
    let customers: Vec<usize> = (0..count).filter(|&at| problem.demands[at].0 > 0).collect();
    let site_of = |code: usize| {
        customers.iter().enumerate().map(move |(at, &customer)| (customer, code / count.pow(at as u32) % count))
    };
    let drops: i64 = customers.iter().filter_map(|&at| problem.drops.get(at)).map(|drop| drop.0).sum();
    let least = (0..count.pow(customers.len() as u32))
        .filter_map(|code| cost_of(problem, &site_of(code).collect::<Vec<_>>()))
        .min();
    least.map(|cost| cost + drops * problem.parameters.drop_price)
}

/// The least cost with these pairs of a customer and its site.
fn cost_of(problem: &Problem, pairs: &[(usize, usize)]) -> Option<i64> {
    let (given, rule) = (problem.parameters, |site: usize| problem.site_rule(node(site)));
    let is_open = |&site: &usize| rule(site) == SiteRule::Required || pairs.iter().any(|pair| pair.1 == site);
    let open: Vec<usize> = (0..problem.node_count()).filter(is_open).collect();
    let is_allowed = match given.max_concentrators {
        0 => open.iter().all(|&site| node(site) == given.centre && rule(site) != SiteRule::Required),
        limit => open.len() <= limit && open.iter().all(|&site| rule(site) != SiteRule::Forbidden),
    };
    is_allowed.then_some(())?;
    let (mut sites, mut loads, mut areas) = (0, Vec::new(), Vec::new());
    for &site in &open {
        let longest = |at: usize| {
            given.reach.map_or(i64::MAX, |reach| whole(reach) - problem.drops.get(at).map_or(0, |drop| drop.0))
        };
        let stops: Vec<_> = pairs
            .iter()
            .filter(|pair| pair.1 == site)
            .map(|&(at, _)| (at, problem.demands[at].0, longest(at)))
            .collect();
        let load: i64 = stops.iter().map(|stop| stop.1).sum();
        if given.max_concentrators > 0 {
            let holding =
                problem.sizes().iter().filter(|size| whole(size.capacity) >= load).map(|size| whole(size.cost));
            sites += problem.site_cost(node(site)).0 + holding.min().or(problem.sizes().is_empty().then_some(0))?;
            problem
                .sites
                .get(&node(site))
                .and_then(|site| site.capacity)
                .is_none_or(|most| whole(most) >= load)
                .then_some(())?;
        }
        loads.push((site, load, i64::MAX));
        areas.push((site, stops));
    }
    let mut trees: Vec<_> =
        areas.iter().map(|(site, stops)| cheapest_trees(problem, *site, given.local, stops)).collect();
    trees.push(cheapest_trees(problem, given.centre.index(), given.interconnect, &loads));
    let trench = |arc: usize| {
        problem.own_trench_price(arc).map_or(given.trench_price, whole)
            * (problem.arcs[arc].length.0 - problem.arcs[arc].paid_length.0)
    };
    let with_trenches = |set: usize| {
        let dug: i64 = (0..problem.arcs.len()).filter(|arc| set >> arc & 1 == 1).map(trench).sum();
        trees.iter().map(|costs| costs[set]).sum::<Option<i64>>().map(|cables| sites + dug + cables)
    };
    (0..1 << problem.arcs.len()).filter_map(with_trenches).min()
}
