//! Two slow, obvious ways to the optimum. `None` means that there is no design.

use opnet::model::{Arc, Problem, SiteRule, Tariff};

use super::networks::node;

const NEVER: i64 = i64::MAX / 4;

fn arc_cost(arc: &Arc, tariff: Tariff, flow: i64) -> i64 {
    tariff.fixed * (arc.length.0 - arc.paid_length.0) + tariff.variable * arc.length.0 * flow
}

fn nodes_where(problem: &Problem, test: impl Fn(usize) -> bool) -> Vec<usize> {
    (0..problem.node_count()).filter(|&index| test(index)).collect()
}

/// Tries every assignment of demands to sites, with every spanning tree for each sub-network.
pub fn brute_force(problem: &Problem) -> Option<i64> {
    let (parameters, trees) = (problem.parameters, spanning_trees(problem));
    let cheapest = |root, loads: &[(usize, i64)], tariff| {
        trees.iter().map(|tree| pruned_cost(tree, root, loads, tariff)).min().unwrap()
    };
    let demands: Vec<(usize, i64)> = problem.demands.iter().map(|it| it.0).enumerate().filter(|it| it.1 > 0).collect();
    let required = nodes_where(problem, |index| problem.site_rule(node(index)) == SiteRule::Required);
    let allowed = nodes_where(problem, |index| problem.site_rule(node(index)) != SiteRule::Forbidden);
    if parameters.max_concentrators == 0 {
        return required.is_empty().then(|| cheapest(parameters.centre.index(), &demands, parameters.local));
    }
    let design_cost = |assignment: usize| {
        let site_of = |position: usize| allowed[assignment / allowed.len().pow(position as u32) % allowed.len()];
        let open = nodes_where(problem, |it| required.contains(&it) || (0..demands.len()).any(|p| site_of(p) == it));
        if open.len() > parameters.max_concentrators {
            return None;
        }
        let (mut cost, mut loads) = (0, Vec::new());
        for site in open {
            let served: Vec<_> = (0..demands.len()).filter(|&p| site_of(p) == site).map(|p| demands[p]).collect();
            cost += problem.site_cost(node(site)).0 + cheapest(site, &served, parameters.local);
            loads.push((site, served.iter().map(|it| it.1).sum()));
        }
        Some(cost + cheapest(parameters.centre.index(), &loads, parameters.interconnect))
    };
    (0..allowed.len().pow(demands.len() as u32)).filter_map(design_cost).min()
}

fn spanning_trees(problem: &Problem) -> Vec<Vec<Arc>> {
    let subsets = (0_u32..1 << problem.arcs.len()).filter(|set| set.count_ones() as usize + 1 == problem.node_count());
    let chosen = |set: u32| (0..).zip(&problem.arcs).filter(|(bit, _)| set >> bit & 1 == 1).map(|it| *it.1).collect();
    subsets.map(chosen).filter(|arcs: &Vec<Arc>| side(arcs, 0, usize::MAX).len() == problem.node_count()).collect()
}

/// The nodes that `start` reaches without the arc at `skipped`.
fn side(arcs: &[Arc], start: usize, skipped: usize) -> Vec<usize> {
    let mut reached = vec![start];
    for _ in arcs {
        for (_, arc) in arcs.iter().enumerate().filter(|it| it.0 != skipped) {
            for (from, to) in [(arc.from.index(), arc.to.index()), (arc.to.index(), arc.from.index())] {
                if reached.contains(&from) && !reached.contains(&to) {
                    reached.push(to);
                }
            }
        }
    }
    reached
}

fn pruned_cost(tree: &[Arc], root: usize, loads: &[(usize, i64)], tariff: Tariff) -> i64 {
    let cost = |(position, arc)| {
        let near = side(tree, root, position);
        let flow = loads.iter().filter(|load| !near.contains(&load.0)).map(|load| load.1).reduce(|a, b| a + b);
        flow.map_or(0, |flow| arc_cost(arc, tariff, flow))
    };
    tree.iter().enumerate().map(cost).sum()
}

/// Dreyfus and Wagner's recursion over sets of demands and required sites, which reaches somewhat larger networks.
/// It knows several centres and revenue too.
pub fn subsets(problem: &Problem) -> Option<i64> {
    let (parameters, count) = (problem.parameters, problem.node_count());
    let demands = nodes_where(problem, |index| problem.demands[index].0 > 0);
    let required = nodes_where(problem, |index| problem.site_rule(node(index)) == SiteRule::Required);
    let spare = parameters.max_concentrators.checked_sub(required.len())?;
    let flow = |set: usize| {
        (0..demands.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| problem.demands[demands[bit]].0).sum()
    };
    let splits = |set: usize| (1..set).filter(move |part| part & set == *part);
    let spread = |costs: &mut Vec<i64>, tariff, flow| loop {
        let before = costs.clone();
        for arc in &problem.arcs {
            for (from, to) in [(arc.from.index(), arc.to.index()), (arc.to.index(), arc.from.index())] {
                costs[from] = costs[from].min(costs[to] + arc_cost(arc, tariff, flow));
            }
        }
        if *costs == before {
            break;
        }
    };
    let alone = |set: usize, first_bit: usize, members: &[usize], at: usize| {
        if members.iter().zip(first_bit..).any(|(&member, bit)| member == at && set == 1 << bit) { 0 } else { NEVER }
    };

    // local[set][node], and upper[set][sites][node], serve `set` from `node` with at most so many optional sites.
    let (mut local, mut upper) = (vec![vec![0; count]], vec![vec![vec![0; count]; spare + 1]]);
    for set in 1..1_usize << (demands.len() + required.len()) {
        let forked = |at| {
            splits(set).map(|part| local[part][at] + local[set ^ part][at]).fold(alone(set, 0, &demands, at), i64::min)
        };
        let mut costs = (0..count).map(forked).collect();
        spread(&mut costs, parameters.local, flow(set));
        local.push(costs);
        let with_sites = |sites: usize| {
            let best_at = |at: usize| {
                let opened = match problem.site_rule(node(at)) {
                    SiteRule::Required => local[set][at],
                    SiteRule::Optional if sites > 0 => local[set][at] + problem.site_cost(node(at)).0,
                    _ => NEVER,
                };
                let shares = splits(set).flat_map(|part| (0..=sites).map(move |share| (part, share)));
                let forks = shares.map(|(part, share)| upper[part][share][at] + upper[set ^ part][sites - share][at]);
                forks.fold(opened.min(alone(set, demands.len(), &required, at)), i64::min)
            };
            let mut costs = (0..count).map(best_at).collect();
            spread(&mut costs, parameters.interconnect, flow(set));
            costs
        };
        upper.push((0..=spare).map(with_sites).collect());
    }

    // from_centres[set][sites] serves `set` from the centres so far.
    let mut from_centres = vec![vec![NEVER; spare + 1]; local.len()];
    from_centres[0].fill(0);
    for centre in problem.centres() {
        let own = |set: usize, sites: usize| match parameters.max_concentrators {
            0 => local[set][centre.index()],
            _ => upper[set][sites][centre.index()],
        };
        for (set, sites) in (1..local.len()).rev().flat_map(|set| (0..=spare).map(move |sites| (set, sites))) {
            let shares = splits(set).chain([set]).flat_map(|part| (0..=sites).map(move |share| (part, share)));
            let with = shares.map(|(part, share)| from_centres[set ^ part][sites - share] + own(part, share)).min()?;
            from_centres[set][sites] = from_centres[set][sites].min(with + problem.centre_cost(centre).0);
        }
    }
    let serving = |set: usize| {
        let of_customer = |(bit, &at): (usize, &usize)| match set >> bit & 1 {
            1 => Some(problem.drops.get(at).map_or(0, |drop| drop.0 * parameters.drop_price)),
            _ => Some(problem.revenue(node(at))?.0),
        };
        Some(from_centres[set][spare] + demands.iter().enumerate().map(of_customer).sum::<Option<i64>>()?)
    };
    let paid: i64 = required.iter().map(|&index| problem.site_cost(node(index)).0).sum();
    let least = (local.len() - (1 << demands.len())..local.len()).filter_map(serving).min();
    least.filter(|&cost| cost < NEVER).map(|cost| cost + paid)
}
