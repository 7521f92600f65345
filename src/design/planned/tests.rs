//! The bounds and the designs for large towns, and branching with no help, held against brute force.

use super::Tuning;
use super::annealing::Plan;
use super::flow_bound::FlowBound;
use super::partition::Partition;
use super::town::Town;
use crate::design::plain::Context;
use crate::design::shared::tests::networks::{self, on_threads};
use crate::design::shared::tests::planned_oracle::{bid, brute_force, planned};
use crate::design::{self, BestDesign};
use crate::limits::{Effort, Limits, Watch};
use crate::model::{Problem, SiteRule};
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

/// It is told of a design that is far too dear, as a search would hide a wrong bound behind the optimum.
#[test]
fn the_bound_by_flows_is_never_above_the_optimum_and_sees_the_rules() {
    let mut limits = on_threads(1).limits;
    let context = Context { watch: Watch::start(&limits), max_rounds: u64::MAX, tuning: Default::default() };
    limits.gap = 1.0;
    let (mut tight, mut above_the_plain, mut raised_by_splits) = (0, 0, 0);
    for problem in towns(1200..1500) {
        let Some(optimum) = brute_force(&problem) else { continue };
        let (town, drops) = (Town::new(&problem).unwrap(), problem.certain_drop_cost().unwrap().0);
        let (upper_bound, mut effort) = (2 * i128::from(optimum) + 9, Effort::default());
        let mut flows = FlowBound::new(&town, upper_bound, [2.0, 3.0], &context, Tuning::default()).unwrap();
        let mut at_the_root = flows.bound();
        for _ in 0..16 {
            flows.advance(upper_bound, &mut effort);
            at_the_root = if effort.subproblems == 0 { flows.bound() } else { at_the_root };
        }
        let bound = flows.bound() as i64 + drops;
        assert!(bound <= optimum, "{bound} {problem:?}");
        let plain = solve_with(&problem, &limits, Tuning { max_prices: 0, ..Tuning::default() }).unwrap().lower_bound;
        tight += usize::from(bound == optimum);
        above_the_plain += usize::from(bound > plain.0);
        raised_by_splits += usize::from(flows.bound() > at_the_root);
    }
    assert!(
        tight > 150 && above_the_plain > 50 && raised_by_splits > 20,
        "{tight} {above_the_plain} {raised_by_splits}"
    );
}

/// With a reach alone, the areas of some best design share no node.
#[test]
fn cutting_a_tree_into_areas_finds_the_optimum_under_a_reach() {
    let (watch, mut bound_by_the_reach) = (Watch::start(&on_threads(1).limits), 0);
    for seed in 0..300 {
        let mut problem = networks::odd(seed, 7, 5);
        problem.arcs.truncate(problem.node_count() - 1);
        (problem.parameters.max_concentrators, problem.parameters.interconnect.variable) = (problem.node_count(), 0);
        problem
            .sites
            .values_mut()
            .filter(|site| site.rule == SiteRule::Required)
            .for_each(|site| *site = Default::default());
        let without = design::solve(&problem, &on_threads(1).limits, &Default::default()).map(|best| best.cost.0).ok();
        problem.parameters.reach = Some((seed as i64 % 16).into());
        let town = Town::new(&problem);
        let (Some(optimum), Ok(town)) = (brute_force(&problem), &town) else { continue };
        let layout = Partition::new(town, std::iter::empty(), &[]).layout(&mut 0, 1, &watch).unwrap();
        assert_eq!(Plan::of(town, &layout).unwrap().cost, optimum.into(), "{problem:?}");
        bound_by_the_reach += usize::from(Some(optimum) > without);
    }
    assert!(bound_by_the_reach > 20, "{bound_by_the_reach}");
}
