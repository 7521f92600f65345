//! The optimum, against oracles, another solver's proofs and the 1991 method.

use std::sync::{Arc, Mutex};

use opnet::model::{Cost, Problem};
use opnet::{Error, GenerateOptions, RunOptions};

use super::networks::{checked, covering, odd, on_threads, prices, town};
use super::oracle;

/// The answer is the oracle's, and no bound along the way is above it.
fn assert_solves(problem: &Problem, optimum: Option<i64>) {
    let highest = Arc::new(Mutex::new(Cost(0)));
    let (mut options, seen) = (on_threads(1), highest.clone());
    options.limits = options.limits.on_progress(move |progress| {
        let mut seen = seen.lock().unwrap();
        *seen = progress.lower_bound.max(*seen);
    });
    match (checked(problem, &options), optimum) {
        (Ok(best), Some(optimum)) => {
            assert_eq!((best.cost.0, best.optimal), (optimum, true), "{problem:?}");
            assert!(highest.lock().unwrap().0 <= optimum, "{problem:?}");
        }
        (Err(Error::Infeasible(_)), None) => {}
        (answer, _) => panic!("{answer:?} instead of {optimum:?} for {problem:?}"),
    }
}

#[test]
fn tiny_networks_match_brute_force() {
    for seed in 0..600 {
        let problem = odd(seed, 6, 4);
        let optimum = oracle::brute_force(&problem);
        assert_eq!(oracle::subsets(&problem), optimum, "the oracles differ on {problem:?}");
        assert_solves(&problem, optimum);
    }
}

#[test]
fn small_networks_match_the_recursion_over_subsets() {
    for seed in 1000..1400 {
        let problem = odd(seed, 24, 7);
        assert_solves(&problem, oracle::subsets(&problem));
    }
}

#[test]
fn networks_with_a_duality_gap_match_the_recursion_over_subsets() {
    for seed in 0..200 {
        let problem = covering(seed);
        assert_solves(&problem, oracle::subsets(&problem));
    }
}

#[test]
fn costs_beyond_floating_point_precision_stay_exact() {
    for seed in 0..60 {
        let mut problem = if seed % 2 == 0 { covering(seed) } else { odd(seed, 16, 6) };
        for (odd_part, arc) in (0..).zip(&mut problem.arcs) {
            arc.length.0 = arc.length.0 * 1_000_000_000_000 + odd_part % 5;
        }
        assert_solves(&problem, oracle::subsets(&problem));
    }
}

#[test]
fn never_worse_than_the_thesis_method() {
    for seed in 0..30 {
        let mut options = GenerateOptions::new(40, 90, 14);
        options.seed = seed;
        let mut problem = opnet::generate(&options).unwrap();
        let regime = [[1, 20, 1, 10, 0], [10, 5, 10, 1, 900], [5, 1, 20, 0, 10]][seed as usize % 3];
        problem.parameters = prices(seed as usize % 7, regime);
        let thesis = opnet::run(&problem, &RunOptions::default()).unwrap();
        let best = checked(&problem, &on_threads(1)).unwrap();
        assert!(best.optimal && best.cost <= thesis.cost, "{problem:?}");
    }
}

#[test]
fn the_design_does_not_depend_on_the_threads() {
    for problem in (0..4).map(|seed| town(500, 50, seed)).chain((0..20).map(covering)) {
        let alone = checked(&problem, &on_threads(1)).unwrap();
        assert_eq!(checked(&problem, &on_threads(3)).unwrap(), alone);
    }
}
