//! The exact location solver against brute force.

use std::time::Duration;

use fastrand::Rng;
use opnet::model::Cost;
use opnet::{Error, Limits, Siting, SitingProblem, Status};

use crate::common::networks::subsets;

fn on_threads(threads: usize) -> Limits {
    let mut limits = Limits::default();
    (limits.threads, limits.time) = (threads, None);
    limits
}

/// `None` if these sites break a rule or leave a client out.
fn cost(problem: &SitingProblem, open: &[usize]) -> Option<Cost> {
    let obeys = problem.required.iter().all(|site| open.contains(site))
        && !problem.forbidden.iter().any(|site| open.contains(site))
        && open.len() <= problem.max_open.unwrap_or(usize::MAX);
    let finite = |cost: Cost| (cost != Cost::NO_ARC).then_some(cost.0);
    let service = problem.link_costs.chunks(problem.site_count()).enumerate().map(|(client, row)| {
        match problem.weights.get(client).copied().unwrap_or(1) {
            0 => Some(0),
            weight => Some(weight * finite(open.iter().map(|&site| row[site]).min()?)?),
        }
    });
    let parts = open.iter().map(|&site| finite(problem.site_costs[site])).chain(service);
    parts.sum::<Option<i64>>().filter(|_| obeys).map(Cost)
}

fn brute_force(problem: &SitingProblem) -> Option<Cost> {
    subsets(problem.site_count(), problem.max_open.unwrap_or(usize::MAX)).filter_map(|open| cost(problem, &open)).min()
}

fn assert_solved(problem: &SitingProblem) -> Option<Siting> {
    match (opnet::locate(problem, &on_threads(1)), brute_force(problem)) {
        (Err(Error::Infeasible(_)), None) => None,
        (Ok(best), Some(optimum)) => {
            let claims = (best.cost, best.lower_bound, best.optimal, cost(problem, &best.open));
            assert_eq!(claims, (optimum, optimum, true, Some(optimum)), "{problem:?}");
            assert_eq!(best.status, Status::Optimal);
            Some(best)
        }
        (found, expected) => panic!("{found:?} where {expected:?} is expected: {problem:?}"),
    }
}

fn costs(count: usize, mut draw: impl FnMut() -> i64) -> Vec<Cost> {
    (0..count).map(|_| Cost(draw())).collect()
}

/// Each client is cheap at a few sites only, which leaves a wide duality gap.
fn covering(rng: &mut Rng, sites: usize, clients: usize, cheap: usize) -> SitingProblem {
    let mut links = costs(sites * clients, || rng.i64(900..1000));
    for row in links.chunks_mut(sites) {
        (0..cheap).for_each(|_| row[rng.usize(..sites)] = Cost(rng.i64(0..5)));
    }
    SitingProblem::new(costs(sites, || rng.i64(300..303)), links)
}

#[test]
fn every_limit_and_cost_regime_gives_the_optimum() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let (sites, clients) = (rng.usize(1..=10), rng.usize(..=14));
        let dearest_link = rng.choice([0, 1, 3, 100, 100_000, 1 << 50]).unwrap();
        let dearest_site = rng.choice([0, 1, dearest_link, 4 * dearest_link]).unwrap();
        let site_costs = costs(sites, || rng.i64(0..=dearest_site));
        let mut problem = SitingProblem::new(site_costs, costs(sites * clients, || rng.i64(0..=dearest_link)));
        problem.max_open = [None, Some(1), Some(sites), Some(2), Some(rng.usize(1..=sites))][seed as usize % 5];
        assert_solved(&problem);
    }
}

#[test]
fn weights_rules_and_missing_links_give_the_optimum_or_a_refusal() {
    let mut refusals = 0;
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let (sites, clients, missing) = (rng.usize(1..=10), rng.usize(1..=14), rng.u8(..7));
        let site_costs = costs(sites, || if rng.u8(..12) == 0 { Cost::NO_ARC.0 } else { rng.i64(0..60) });
        let links = costs(sites * clients, || if rng.u8(..10) < missing { Cost::NO_ARC.0 } else { rng.i64(0..40) });
        let mut problem = SitingProblem::new(site_costs, links);
        problem.weights = (0..clients).map(|_| rng.choice([0, 1, 2, 1000]).unwrap()).collect();
        problem.required = (0..rng.usize(..3)).map(|_| rng.usize(..sites)).collect();
        problem.forbidden = (0..rng.usize(..2)).map(|_| rng.usize(..sites)).collect();
        problem.max_open = Some(rng.usize(1..=sites));
        refusals += usize::from(assert_solved(&problem).is_none());
    }
    assert!((200..1100).contains(&refusals), "{refusals}");
}

#[test]
fn a_duality_gap_is_closed_by_branching() {
    let mut branched = 0;
    for seed in 0..150 {
        let mut problem = covering(&mut Rng::with_seed(seed), 12, 40, 3);
        problem.max_open = [None, Some(3), Some(5)][seed as usize % 3];
        branched += usize::from(assert_solved(&problem).unwrap().subproblems > 1);
    }
    assert!(branched > 50, "{branched}");
}

/// Random points in a square, each a client and a site.
fn on_a_map(seed: u64, count: usize, distance: impl Fn(i64) -> i64) -> SitingProblem {
    let mut rng = Rng::with_seed(seed);
    let points: Vec<(i64, i64)> = (0..count).map(|_| (rng.i64(0..10_000), rng.i64(0..10_000))).collect();
    let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a.0 - b.0).pow(2) + (a.1 - b.1).pow(2)));
    SitingProblem::new(vec![Cost(0); count], pairs.map(|square| Cost(distance(square.isqrt()))).collect())
}

#[test]
fn ties_and_huge_stand_ins_for_no_way_do_not_swell_the_search() {
    for seed in 0..3 {
        let cut = |distance| if distance > 2500 { 999_999_999 } else { distance };
        for (mut problem, limit) in
            [(on_a_map(seed, 300, |d| d), 100), (on_a_map(seed, 300, |d| d), 280), (on_a_map(seed, 200, cut), 20)]
        {
            problem.max_open = Some(limit);
            let best = opnet::locate(&problem, &on_threads(1)).unwrap();
            assert!(best.optimal && best.subproblems < 200, "seed {seed}, limit {limit}: {}", best.subproblems);
        }
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    for seed in 0..3 {
        let problem = covering(&mut Rng::with_seed(seed), 40, 120, 5);
        let [one, two, five] = [1, 2, 5].map(|threads| opnet::locate(&problem, &on_threads(threads)).unwrap());
        assert!(one.subproblems > 20 && one == two && one == five, "{one:?}\n{two:?}\n{five:?}");
    }
}

#[test]
fn a_search_cut_short_keeps_a_solution_and_a_valid_bound() {
    let problem = covering(&mut Rng::with_seed(1), 40, 120, 5);
    let optimum = opnet::locate(&problem, &on_threads(1)).unwrap().cost;
    let (mut no_time, interrupted, mut loose) = (on_threads(1), on_threads(1), on_threads(1));
    (no_time.time, loose.gap) = (Some(Duration::ZERO), 0.3);
    let interrupt = interrupted.interrupt.clone();
    let interrupted = interrupted.on_progress(move |now| {
        if now.lower_bound.0 > 0 {
            interrupt.raise();
        }
    });
    for (limits, status) in [(no_time, Status::TimeLimit), (interrupted, Status::Interrupted), (loose, Status::Gap)] {
        let found = opnet::locate(&problem, &limits).unwrap();
        assert!(found.lower_bound <= optimum && !found.optimal && found.status == status, "{found:?}");
        assert_eq!(cost(&problem, &found.open), Some(found.cost));
    }
}

#[test]
fn a_malformed_problem_is_an_error() {
    let problem = |sites: &[i64], links: &[i64]| {
        SitingProblem::new(sites.iter().copied().map(Cost).collect(), links.iter().copied().map(Cost).collect())
    };
    let huge = i64::MAX - 1;
    for bad in
        [problem(&[], &[]), problem(&[1, 1], &[1]), problem(&[1], &[-1]), problem(&[huge, 1], &[huge, 0, 0, huge])]
    {
        let outcome = opnet::locate(&bad, &on_threads(1));
        assert!(matches!(outcome, Err(Error::Invalid { .. } | Error::Overflow(_))), "{outcome:?} for {bad:?}");
    }
}
