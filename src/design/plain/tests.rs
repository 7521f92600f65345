//! The paths that only huge networks take, held against brute force by shrinking the caps that lead to them.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::design::shared::tests::networks::{self, covering, odd, on_threads};
use crate::design::shared::tests::oracle;
use crate::design::shared::tests::planned_oracle::{CENTRES, REVENUE, with_terms};
use crate::design::{self, BestDesign};
use crate::limits::{Limits, Status, Watch};

fn solve_with(problem: &Problem, limits: &Limits, plain: Tuning) -> BestDesign {
    design::solve(problem, limits, &design::Tuning { plain, ..Default::default() }).unwrap()
}

/// Problems that have a design, each with its optimum: by brute force where it is tiny, and else by recursion.
fn solved_problems() -> impl Iterator<Item = &'static (Problem, i64)> {
    static SOLVED: LazyLock<Vec<(Problem, i64)>> = LazyLock::new(|| {
        let tiny = (0..150).map(|seed| odd(seed, 6, 4)).map(|problem| (oracle::brute_force(&problem), problem));
        let small = (2000..2150).map(|seed| odd(seed, 24, 7)).chain((0..40).map(covering));
        let small = small.chain((0..100).map(fold::tests::village));
        // Each with centres, with revenue, or with both.
        let bids = (100..250).map(|seed| {
            let problem = if seed % 2 == 0 { fold::tests::village(seed) } else { odd(seed, 24, 6) };
            with_terms(problem, [CENTRES, REVENUE, CENTRES | REVENUE][seed as usize % 3], seed)
        });
        let small = small.chain(bids);
        let all = tiny.chain(small.map(|problem| (oracle::subsets(&problem), problem)));
        all.filter_map(|(optimum, problem)| Some((problem, optimum?))).collect()
    });
    SOLVED.iter()
}

/// What the default tuning gives for each of those.
static USUAL: LazyLock<Vec<BestDesign>> = LazyLock::new(|| {
    solved_problems().map(|(problem, _)| solve_with(problem, &on_threads(1).limits, Tuning::default())).collect()
});

/// Every optimum must be found and proved. To show that the setting was reached, it must also change the design or the
/// effort of so many problems.
#[track_caller]
fn assert_exact(tuning: &Tuning, least_changed: usize) {
    let limits = on_threads(1).limits;
    let is_changed = |((problem, optimum), usual): &(&(Problem, i64), &BestDesign)| {
        let best = solve_with(problem, &limits, tuning.clone());
        assert_eq!((best.cost.0, best.status), (*optimum, Status::Optimal), "{problem:?}");
        best != **usual
    };
    let changed = solved_problems().zip(&*USUAL).filter(is_changed).count();
    assert!(changed >= least_changed, "the setting mattered for only {changed} problems");
}

#[test]
fn potentials_at_only_a_few_nodes_still_give_the_optimum() {
    assert_exact(&Tuning { max_potentials: 12, ..Tuning::default() }, 20);
}

#[test]
fn regions_that_cannot_grow_still_give_the_optimum() {
    // Still smaller regions leave nearly all to branching, which is as exact but takes long.
    assert_exact(&Tuning { max_entries: 70, ..Tuning::default() }, 10);
}

#[test]
fn a_search_that_goes_depth_first_still_gives_the_optimum() {
    assert_exact(&Tuning { max_open_bytes: 0, ..Tuning::default() }, 1);
}

#[test]
fn an_ascent_that_spares_crowded_regions_still_gives_the_optimum() {
    assert_exact(&Tuning { crowded_region: 1, shuffled_terminals: 1, ..Tuning::default() }, 10);
}

#[test]
fn folds_that_are_tightened_until_they_are_exact_give_the_optimum() {
    assert_exact(&Tuning { least_terminals_to_fold: 0, fold_loss: 0.3, exempt_places: 1, ..Tuning::default() }, 15);
}

#[test]
fn work_that_is_parted_for_threads_still_gives_the_optimum() {
    let tuning = Tuning { entries_per_district: 8, parallel_ascent: (1, 0), ..Tuning::default() };
    assert_exact(&tuning, 10);
    let problem = networks::town(300, 40, 3);
    let [one, three] = [1, 3].map(|count| solve_with(&problem, &on_threads(count).limits, tuning.clone()));
    assert!(one.iterations > 0);
    assert_eq!(one, three);
}

#[test]
fn a_relaxation_with_refitted_cones_gives_the_same_optimum() {
    assert_exact(&Tuning { potentials_per_refit: 1, ..Tuning::default() }, 1);
}

#[test]
fn sites_placed_on_a_smaller_copy_still_give_the_optimum() {
    let tuning = Tuning {
        least_nodes_to_coarsen: 0,
        cells: 4..=8,
        least_nodes_per_cell: 1,
        least_cells_per_site: 1,
        wide_area: 2,
        work_per_cell: 200,
        ..Tuning::default()
    };
    let context = Context { watch: Watch::start(&Limits::default()), max_rounds: u64::MAX, tuning };
    let uses_the_copy =
        |(problem, _): &&(Problem, i64)| coarse::sites(&Layers::new(problem).unwrap().0, &context).is_some();
    assert!(solved_problems().filter(uses_the_copy).count() > 100);
    assert_exact(&context.tuning, 10);
}

/// A search without branching need not end, so it is interrupted after so many reports.
fn interrupted(problem: &Problem, tuning: Tuning, reports: usize) -> BestDesign {
    let (limits, seen) = (on_threads(1).limits, AtomicUsize::new(0));
    let interrupt = limits.interrupt.clone();
    let limits = limits.on_progress(move |_| {
        if seen.fetch_add(1, Ordering::Relaxed) == reports {
            interrupt.raise();
        }
    });
    solve_with(problem, &limits, tuning)
}

#[test]
fn a_search_without_branching_keeps_the_optimum_between_bound_and_cost() {
    let mut unproved = 0;
    for &(ref problem, optimum) in solved_problems() {
        let best = interrupted(problem, Tuning { max_relaxed_potentials: 0, ..Tuning::default() }, 30);
        assert!(best.lower_bound.0 <= optimum && optimum <= best.cost.0, "{problem:?}");
        unproved += usize::from(best.status == Status::Interrupted && best.iterations == 0);
    }
    assert!(unproved > 20, "{unproved}");
}

#[test]
fn the_bound_for_distant_sites_is_never_above_the_optimum() {
    // Whole lists, lists that end at the first open site, and lists of a few links with no relaxation before them.
    for (listed_sites, max_listed, max_distant_potentials, least_tight) in
        [(9, 999, 999, 40), (1, 999, 999, 20), (2, 3, 0, 20)]
    {
        let tuning = Tuning {
            distant_sites: (0, 0),
            distant_passes: 3,
            listed_sites,
            max_listed,
            max_distant_potentials,
            max_distant_nodes: 30,
            work_beside_the_lists: 1000,
            ..Tuning::default()
        };
        let (mut raised, mut tight) = (0, 0);
        for &(ref problem, optimum) in solved_problems().filter(|(problem, _)| problem.parameters.max_concentrators > 0)
        {
            let best = interrupted(problem, tuning.clone(), 24);
            assert!(best.lower_bound.0 <= optimum && optimum <= best.cost.0, "{problem:?}");
            let has_gained = best.lower_bound.0 > Layers::new(problem).unwrap().1.offset;
            raised += usize::from(has_gained && best.status == Status::Interrupted);
            tight += usize::from(has_gained && best.optimal);
        }
        assert!(raised > 40 && tight > least_tight, "{raised} {tight}");
    }
}

#[test]
fn connected_location_gives_the_optimum() {
    let limits = on_threads(1).limits;
    // With room for two sites the search often has to hand over to the general one.
    for (max_joined_sites, least_proved) in [(10, 150), (2, 100)] {
        let tuning =
            Tuning { pairs_per_arc: 99, max_interconnection_share: 1.0, max_joined_sites, ..Tuning::default() };
        let context = Context { watch: Watch::start(&limits), max_rounds: u64::MAX, tuning };
        let (mut proved, mut split) = (0, 0);
        for mut problem in (0..400).map(|seed| odd(seed, 16, 6)).chain((0..60).map(covering)) {
            (problem.parameters.local.fixed, problem.parameters.interconnect.variable) = (0, 0);
            let Some(optimum) = oracle::subsets(&problem) else { continue };
            let best = solve_with(&problem, &limits, context.tuning.clone());
            assert_eq!((best.cost.0, best.status), (optimum, Status::Optimal), "{problem:?}");
            let (layers, network) = Layers::new(&problem).unwrap();
            let Some(found) = connected::solve(&layers, &network, &context) else { continue };
            assert!(found.bound <= optimum, "{problem:?}");
            proved += usize::from(found.bound == found.best.cost);
            split += usize::from(found.effort.subproblems > 2);
        }
        assert!(proved > least_proved && split > 10, "{proved} {split}");
    }
}

#[test]
fn a_design_through_the_relaxation_s_sites_still_leads_to_the_optimum() {
    assert_exact(&Tuning { long_round: 0, ..Tuning::default() }, 1);
}

/// A search would hide a wrong bound behind a design that is the best, so this one stops short of comparing them.
#[test]
fn the_interconnection_adds_to_the_bound_for_distant_sites_and_stays_below_the_optimum() {
    let context = Context { watch: Watch::start(&Limits::default()), max_rounds: u64::MAX, tuning: Tuning::default() };
    let mut added = 0;
    for (problem, optimum) in solved_problems().filter(|(problem, _)| problem.parameters.max_concentrators > 0) {
        let network = Layers::new(problem).unwrap().1;
        let poor = heuristic::shortest_path_tree(&network).unwrap().solution().unwrap();
        let [without, with] = distant::both_bounds(&network, &poor, &context);
        assert!(with + problem.certain_drop_cost().unwrap().0 <= *optimum, "{problem:?}");
        added += usize::from(with > without);
    }
    assert!(added > 20, "{added}");
}
