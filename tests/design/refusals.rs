//! A request that cannot be met names its cause.

use opnet::model::{Demand, Problem, SiteRule};

use super::networks::{arc, checked, node, odd, on_threads, prices, site};

fn street_and_island() -> Problem {
    Problem::new(prices(1, [1, 20, 1, 10, 0]), [0, 1, 0].map(Demand).to_vec(), vec![arc(0, 1, 5)])
}

fn cause(problem: &Problem) -> String {
    opnet::design(problem, &on_threads(1)).unwrap_err().to_string()
}

#[test]
fn an_island_matters_only_if_it_must_be_reached() {
    let mut problem = street_and_island();
    assert_eq!(checked(&problem, &on_threads(1)).unwrap().cost.0, 55);
    problem.sites.insert(node(2), site(SiteRule::Required, None));
    assert!(cause(&problem).contains("node 3 is a required site"), "{}", cause(&problem));
    problem.demands[2] = Demand(1);
    assert!(cause(&problem).contains("node 3 has demand"), "{}", cause(&problem));
}

#[test]
fn more_required_sites_than_nmed() {
    let mut problem = street_and_island();
    problem.sites.extend([0, 1].map(|index| (node(index), site(SiteRule::Required, None))));
    assert!(cause(&problem).contains("2 sites are required, but NMED is 1"));
}

#[test]
fn every_site_forbidden() {
    let mut problem = street_and_island();
    problem.sites.extend([0, 1].map(|index| (node(index), site(SiteRule::Forbidden, None))));
    assert!(cause(&problem).contains("forbidden"));
}

#[test]
fn a_street_too_dear_to_price_is_avoided_or_reported() {
    let mut problem = street_and_island();
    problem.arcs.push(arc(1, 2, i64::MAX));
    problem.arcs.push(arc(0, 1, i64::MAX));
    assert_eq!(checked(&problem, &on_threads(1)).unwrap().cost.0, 55);
    problem.demands[2] = Demand(1);
    assert!(matches!(opnet::design(&problem, &on_threads(1)), Err(opnet::Error::Overflow(_))));
}

#[test]
fn extreme_values_give_a_checked_design_or_an_error() {
    let (mut rng, mut solved) = (fastrand::Rng::with_seed(0), 0);
    for seed in 0..1500 {
        let mut problem = odd(seed, 10, 5);
        let mut inflate = |value: &mut i64| {
            if rng.u8(..12) == 0 {
                *value = (*value).max(i64::MAX >> rng.u32(..36));
            }
        };
        problem.arcs.iter_mut().for_each(|arc| inflate(&mut arc.length.0));
        problem.demands.iter_mut().for_each(|demand| inflate(&mut demand.0));
        let parameters = &mut problem.parameters;
        for tariff in [&mut parameters.local, &mut parameters.interconnect] {
            [&mut tariff.fixed, &mut tariff.variable].into_iter().for_each(&mut inflate);
        }
        inflate(&mut parameters.site_cost.0);
        match checked(&problem, &on_threads(1)) {
            Ok(best) => solved += usize::from(best.optimal),
            Err(opnet::Error::Overflow(_) | opnet::Error::Infeasible(_)) => {}
            Err(other) => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(solved > 700, "only {solved} were solved");
}
