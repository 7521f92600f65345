//! Plain Steiner trees, which have a solver of their own.

use std::time::Duration;

use fastrand::Rng;
use opnet::Status;
use opnet::model::{Demand, Problem, SiteRule};

use super::networks::{arc, checked, covering, odd, on_threads, prices, town};
use super::oracle;

fn plain(mut problem: Problem) -> Problem {
    (problem.parameters.max_concentrators, problem.parameters.local.variable) = (0, 0);
    problem.sites.retain(|_, site| site.rule != SiteRule::Required);
    problem
}

/// A hypercube with every other corner a terminal, on which the reductions and the bounds are weak.
fn cube(dimensions: u32, seed: u64) -> Problem {
    let (random, corners) = (&mut Rng::with_seed(seed), 0..1_usize << dimensions);
    let ends = corners.clone().flat_map(|from| (0..dimensions).map(move |bit| (from, from ^ 1 << bit)));
    let arcs = ends.filter(|(from, to)| from < to).map(|(from, to)| arc(from, to, random.i64(100..110))).collect();
    let demands = corners.map(|corner| Demand(i64::from(corner.count_ones() % 2 == 0))).collect();
    Problem::new(prices(0, [1, 0, 0, 0, 0]), demands, arcs)
}

/// The same trees at the same costs for the general solver, which takes any problem with a concentrator.
fn for_the_general_solver(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    problem.parameters.max_concentrators = 1;
    problem.parameters.interconnect = problem.parameters.local;
    problem.parameters.site_cost.0 = 0;
    problem
}

#[test]
fn odd_networks_match_the_recursion_over_subsets() {
    let problems =
        (0..600).map(|seed| odd(seed, 40, 7)).chain((0..100).map(covering)).chain((0..20).map(|seed| cube(4, seed)));
    for (at, mut problem) in problems.map(plain).enumerate() {
        // Some leave no room to break ties, and some too little for this solver.
        let factor = [1, 1, 1, 1 << 40, 1 << 44][at % 5];
        problem.arcs.iter_mut().for_each(|arc| arc.length.0 *= factor);
        let best = checked(&problem, &on_threads(1)).unwrap();
        assert_eq!((Some(best.cost.0), best.optimal), (oracle::subsets(&problem), true), "{problem:?}");
    }
}

#[test]
fn larger_networks_match_the_general_solver() {
    let mut split = 0;
    for problem in (0..6).map(|seed| plain(town(300, 30, seed))).chain((0..3).map(|seed| cube(5, seed))) {
        let best = checked(&problem, &on_threads(1)).unwrap();
        assert_eq!(checked(&problem, &on_threads(3)).unwrap(), best);
        let general = checked(&for_the_general_solver(&problem), &on_threads(1)).unwrap();
        assert_eq!((best.cost, best.optimal), (general.cost, true));
        split += usize::from(best.subproblems > 1 && best.iterations > 0);
    }
    assert!(split > 0);
}

#[test]
fn a_stop_at_any_moment_leaves_the_optimum_between_bound_and_cost() {
    for problem in [plain(town(3000, 300, 1)), cube(5, 0)] {
        let optimum = checked(&problem, &on_threads(1)).unwrap().cost;
        for step in 0..20 {
            let mut options = on_threads(1);
            options.limits.time = Some(Duration::from_micros(150 * step * step));
            let best = checked(&problem, &options).unwrap();
            assert!(best.lower_bound <= optimum && optimum <= best.cost, "{best:?}");
            assert_eq!(best.status, if best.optimal { Status::Optimal } else { Status::TimeLimit });
        }
    }
}

#[test]
fn a_gap_or_an_interrupt_ends_the_search() {
    let (problem, mut options) = (cube(8, 0), on_threads(1));
    options.limits.gap = 0.1;
    let best = checked(&problem, &options).unwrap();
    assert!(best.status == Status::Gap && 10 * (best.cost.0 - best.lower_bound.0) <= best.cost.0, "{best:?}");
    let interrupt = options.limits.interrupt.clone();
    options.limits = options.limits.on_progress(move |_| interrupt.raise());
    assert_eq!(checked(&problem, &options).unwrap().status, Status::Interrupted);
}
