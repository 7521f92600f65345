//! However the search is stopped, it returns a whole design and a valid bound.

use std::time::Duration;

use crate::networks::{checked, odd, on_threads, town};
use crate::oracle;

#[test]
fn no_time_at_all_still_gives_a_design() {
    let mut options = on_threads(1);
    options.limits.time = Some(Duration::ZERO);
    for problem in (0..300).map(|seed| odd(seed, 12, 5)) {
        if let Some(optimum) = oracle::subsets(&problem) {
            let best = checked(&problem, &options).unwrap();
            assert!(best.lower_bound.0 <= optimum && optimum <= best.cost.0, "{problem:?}");
        }
    }
}

#[test]
fn a_stop_at_any_moment_leaves_the_optimum_between_bound_and_cost() {
    let problem = town(600, 60, 1);
    let optimum = checked(&problem, &on_threads(2)).unwrap().cost;
    for step in 0..25 {
        let mut options = on_threads(2);
        options.limits.time = Some(Duration::from_micros(150 * step * step));
        let best = checked(&problem, &options).unwrap();
        assert!(best.lower_bound <= optimum && optimum <= best.cost, "{best:?}");
    }
}

#[test]
fn an_interrupt_ends_the_search() {
    let mut options = on_threads(2);
    let interrupt = options.limits.interrupt.clone();
    options.limits = options.limits.on_progress(move |_| interrupt.raise());
    assert!(!checked(&town(3000, 300, 0), &options).unwrap().optimal);
}

#[test]
fn the_search_stops_at_the_gap() {
    let mut options = on_threads(2);
    options.limits.gap = 0.1;
    let best = checked(&town(3000, 300, 0), &options).unwrap();
    assert!(!best.optimal && 10 * (best.cost.0 - best.lower_bound.0) <= best.cost.0, "{best:?}");
}
