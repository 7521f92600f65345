//! Where the search for the root's bound starts.

use super::instance::Instance;
use super::subproblem::{State, Subproblem};
use super::swap::{Service, Solution};
use super::tuning::{FIRST_BALANCE, FIRST_RISE, OWN_SCALE, PLAUSIBLE_JUMP};
use crate::model::flags;

/// The whole problem, with multipliers between each client's two least costs in a good solution.
pub(super) fn root(instance: &Instance, start: &Solution, services: &[Service]) -> Subproblem {
    let opening: i64 = start.open.iter().map(|&site| instance.site_costs[site]).sum();
    let fixed_share = opening / services.len().max(1) as i64;
    let below = |(client, service): (usize, &Service)| {
        instance.row(client).iter().map(|link| link.cost).take_while(|&cost| cost < service.second).last().unwrap_or(0)
    };
    let below: Vec<i64> = services.iter().enumerate().map(below).collect();
    let any_client = below.iter().copied().max().unwrap_or(0).max(fixed_share);
    // A second cost is cut down where it is far above all the lower ones, as a stand-in for "no way" is.
    let plausible = |(service, &below): (&Service, &i64)| match [below, any_client].into_iter().find(|&cost| cost > 0) {
        Some(cost) => service.second.min(cost.max(fixed_share).saturating_mul(PLAUSIBLE_JUMP)) as f64,
        None => service.second as f64,
    };
    let seconds: Vec<f64> = services.iter().zip(&below).map(plausible).collect();
    let mean = seconds.iter().sum::<f64>() / seconds.len().max(1) as f64;
    let scale = |second: &f64| (mean + OWN_SCALE * (second - mean)).max(instance.unit as f64) as f32;
    let between = |(service, &second): (&Service, &f64)| {
        let first = service.first as f64;
        (first + FIRST_RISE * (second - first)).min(second)
    };
    Subproblem {
        states: vec![State::Free; instance.site_count()],
        multipliers: services.iter().zip(&seconds).map(between).collect(),
        scales: seconds.iter().map(scale).collect(),
        shares: flags(instance.site_count(), &start.open).into_iter().map(f64::from).collect(),
        balance: FIRST_BALANCE,
        stride: 1.0,
        bound: 0,
        depth: 0,
        origin: None,
    }
}
