//! However the search is stopped, it returns a whole design and a valid bound.

use std::time::Duration;

use opnet::Status;
use opnet::model::{Demand, Length, Problem, SiteRule};

use super::networks::{arc, checked, node, odd, on_threads, prices, site, town};
use super::oracle;

#[test]
fn no_time_at_all_still_gives_a_design() {
    let mut options = on_threads(1);
    options.limits.time = Some(Duration::ZERO);
    for problem in (0..300).map(|seed| odd(seed, 12, 5)) {
        if let Some(optimum) = oracle::subsets(&problem) {
            let best = checked(&problem, &options).unwrap();
            assert!(best.lower_bound.0 <= optimum && optimum <= best.cost.0, "{problem:?}");
            assert_eq!(best.status, if best.optimal { Status::Optimal } else { Status::TimeLimit });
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
    assert_eq!(checked(&town(3000, 300, 0), &options).unwrap().status, Status::Interrupted);
}

#[test]
fn progress_counts_the_drops_as_the_result_does() {
    let mut problem = town(60, 10, 0);
    (problem.drops, problem.parameters.drop_price) = (vec![Length(1000); problem.node_count()], 1000);
    let (sender, reports) = std::sync::mpsc::channel();
    let mut options = on_threads(1);
    options.limits = options.limits.on_progress(move |now| sender.send(now).unwrap());
    let best = opnet::design(&problem, &options).unwrap();
    let reports: Vec<_> = reports.try_iter().collect();
    assert!(!reports.is_empty() && reports.iter().all(|now| (now.lower_bound..=now.cost).contains(&best.cost)));
}

#[test]
fn the_search_stops_at_the_gap() {
    let mut options = on_threads(2);
    options.limits.gap = 0.1;
    let best = checked(&town(3000, 300, 0), &options).unwrap();
    assert!(best.status == Status::Gap && 10 * (best.cost.0 - best.lower_bound.0) <= best.cost.0, "{best:?}");
}

/// Stops at the first design, so that large networks can be tried.
fn first_design(problem: &Problem) -> opnet::BestDesign {
    let mut options = on_threads(2);
    options.limits.gap = 1.0;
    checked(problem, &options).unwrap()
}

#[test]
fn sites_placed_on_a_smaller_copy_keep_to_the_rules() {
    let mut problem = town(12_000, 600, 0);
    problem.parameters.max_concentrators = 4;
    let forbidden = (0..12_000).filter(|index| index % 500 != 7);
    problem.sites.extend(forbidden.map(|index| (node(index), site(SiteRule::Forbidden, None))));
    problem.sites.insert(node(3), site(SiteRule::Required, Some(0)));
    let sites = first_design(&problem).design.concentrators(&problem);
    assert!(sites.len() == 4 && sites.contains(&node(3)), "{sites:?}");
}

#[test]
fn a_hub_with_many_spokes_is_designed() {
    let spokes = (1..3000).map(|to| arc(0, to, 50 + to as i64 % 7)).collect();
    let problem = Problem::new(prices(1, [10, 5, 10, 1, 100]), vec![Demand(1); 3000], spokes);
    assert_eq!(first_design(&problem).design.concentrators(&problem), [node(0)]);
}
