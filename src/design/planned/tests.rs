//! The bound for large towns, and branching with no help, held against brute force.

use super::Tuning;
use crate::design::shared::tests::networks::on_threads;
use crate::design::shared::tests::planned_oracle::{bid, brute_force, planned};
use crate::design::{self, BestDesign};
use crate::limits::Limits;
use crate::model::Problem;
use crate::{Error, Result};

fn towns(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Problem> {
    seeds.flat_map(|seed| [planned(seed), bid(1000 + seed)]).filter(design::needs_the_planned_search)
}

fn solve_with(problem: &Problem, limits: &Limits, planned: Tuning) -> Result<BestDesign> {
    design::solve(problem, limits, &design::Tuning { planned, ..Default::default() })
}

#[test]
fn the_bound_for_a_large_town_with_rules_is_never_above_the_optimum() {
    let (mut limits, tuning) = (on_threads(1).limits, Tuning { max_prices: 0, ..Tuning::default() });
    limits.gap = 1.0;
    let mut tight = 0;
    for problem in towns(0..480) {
        let Some(optimum) = brute_force(&problem) else { continue };
        let best = solve_with(&problem, &limits, tuning).unwrap();
        assert!((best.lower_bound.0..=best.cost.0).contains(&optimum), "{problem:?}");
        tight += usize::from(best.lower_bound.0 == optimum);
    }
    assert!(tight > 100, "{tight}");
}

#[test]
fn branching_alone_finds_the_optimum_of_a_town_with_rules() {
    let limits = on_threads(1).limits;
    let tuning = Tuning { max_plain_rounds: 0, annealing_work: 0.0, ..Tuning::default() };
    let mut split = 0;
    for problem in towns(480..1200) {
        match (solve_with(&problem, &limits, tuning), brute_force(&problem)) {
            (Ok(best), Some(optimum)) => {
                assert_eq!([best.cost.0, best.lower_bound.0], [optimum; 2], "{problem:?}");
                split += usize::from(best.subproblems > 2);
            }
            (Err(Error::Infeasible(_) | Error::Unreachable { .. }), None) => {}
            (outcome, optimum) => panic!("{outcome:?} for {optimum:?}: {problem:?}"),
        }
    }
    assert!(split > 5, "{split}");
}
