//! Choosing the site to split a subproblem on.
//!
//! A fractional site may only be tied with an equally good one, and splitting on it then gains nothing. As in
//! Erlenkotter's DUALOC, the gap is traced to the clients where a solution and the multipliers break complementary
//! slackness, and the site is one that those clients would use.

use super::relaxation::{Column, Relaxation};
use super::swap::Assignment;

/// The free site whose two halves should lift the bound most, if any site is free.
pub(super) fn most_disputed_site(relaxation: &Relaxation, solution: &Assignment) -> Option<u32> {
    let gaps = gap_by_client(relaxation, solution);
    let score = |column: &Column| {
        let at_stake: f64 = relaxation.clients_that_gain(column).map(|client| gaps[client]).sum();
        // Closing a site gains little unless the relaxation leans on it, so shares above a half are preferred.
        libm::cbrt(1.0 + at_stake) * column.share * column.share * (1.0 - column.share)
    };
    let scored = relaxation.columns.iter().map(|column| (score(column), column.site));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, site)| site)
}

/// Each client's part in the difference between the solution's cost and the latest bound.
fn gap_by_client(relaxation: &Relaxation, solution: &Assignment) -> Vec<f64> {
    let mut served = vec![0_u32; solution.is_open.len()];
    solution.first_sites.iter().for_each(|&site| served[site as usize] += 1);
    let mut unpaid = vec![0.0; served.len()];
    for column in &relaxation.columns {
        let site = column.site as usize;
        unpaid[site] = relaxation.cost_of_opening(column).max(0) as f64 / f64::from(served[site].max(1));
    }
    let gap = |(client, &multiplier): (usize, &i64)| {
        let (first, second) = (solution.first_costs[client], solution.second_costs[client]);
        ((first - multiplier).max(0) + (multiplier - second).max(0)) as f64
            + unpaid[solution.first_sites[client] as usize]
    };
    relaxation.multipliers.iter().enumerate().map(gap).collect()
}
