//! Dynamic programming on trees, held against recursion over sets of terminals and against the general search.

use super::*;
use crate::design::plain::Tuning;
use crate::design::shared::tests::networks::{arc, odd, on_threads, prices};
use crate::design::shared::tests::oracle;
use crate::design::shared::tests::planned_oracle::{REVENUE, with_terms};
use crate::limits::Watch;
use crate::model::{Demand, Problem};

/// Its first arcs join all its nodes.
fn tree(seed: u64, most_nodes: u32, most_demands: u32) -> Problem {
    let mut problem = odd(seed, most_nodes, most_demands);
    problem.arcs.truncate(problem.node_count() - 1);
    if seed.is_multiple_of(3) { with_terms(problem, REVENUE, seed) } else { problem }
}

/// The proved optimum, and whether the best rent left it unproved.
fn solved(problem: &Problem) -> (i64, bool) {
    let context = Context { watch: Watch::start(&on_threads(1).limits), max_rounds: 1, tuning: Tuning::default() };
    let (layers, network) = Layers::new(problem).unwrap();
    let places = Places::new(&layers.outline, &network).unwrap();
    let mut search = Search::new(&places, &context).unwrap();
    search.find_the_rent();
    let bound = search.found.bound;
    search.count_the_sites();
    let Found { best, bound: last_bound, .. } = search.found;
    assert_eq!(last_bound, best.cost, "{problem:?}");
    (best.cost + problem.certain_drop_cost().unwrap().0, bound < best.cost)
}

#[test]
fn every_small_tree_is_proved_at_its_optimum() {
    for problem in (0..600).map(|seed| tree(seed, 16, 7)) {
        if let Some(optimum) = oracle::subsets(&problem) {
            assert_eq!(solved(&problem).0, optimum, "{problem:?}");
        }
    }
}

/// Shared interconnection makes a second site gain more than the first, so that no rent opens exactly one.
#[test]
fn counting_the_sites_proves_what_no_rent_does() {
    let general = crate::design::Tuning { plain: Tuning { max_lines: 0, ..Tuning::default() }, ..Default::default() };
    let mut counted = 0;
    for seed in 0..300 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let arcs =
            (1..30).map(|to| arc(random.u32(..to).max(random.u32(..to)) as usize, to as usize, random.i64(1..20)));
        let (arcs, demands) = (arcs.collect(), (0..30).map(|_| Demand(random.i64(0..4))).collect());
        let parameters = prices(random.u32(2..9) as usize, [random.i64(0..9), 4, random.i64(0..40), 1, 5]);
        let problem = Problem::new(parameters, demands, arcs);
        let (cost, was_counted) = solved(&problem);
        assert_eq!(
            cost,
            crate::design::solve(&problem, &on_threads(1).limits, &general).unwrap().cost.0,
            "{problem:?}"
        );
        counted += usize::from(was_counted);
    }
    assert!(counted > 3, "{counted}");
}
