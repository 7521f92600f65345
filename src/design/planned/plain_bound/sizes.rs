//! What the load forces on the concentrators.

use crate::design::planned::feasibility::customers_apart;
use crate::design::planned::town::Town;
use crate::design::planned::tuning::{MOST_LOADS, REBATE_STEPS};

/// The fewest concentrators that serve every customer.
pub(in crate::design::planned) fn fewest(town: &Town<'_>) -> usize {
    let largest = town.sizes[town.sizes.len() - 1].0.max(1);
    customers_apart(town).max(town.total_demand.unsigned_abs().div_ceil(largest as u64) as usize)
}

/// The least share of a size that a demand takes up, if each size costs `each` more.
pub(super) fn share(town: &Town<'_>, each: i64, demand: i64) -> i128 {
    let share =
        |&(capacity, cost): &(i64, i64)| (i128::from(cost + each) * i128::from(demand)).checked_div(capacity.into());
    town.sizes.iter().filter_map(share).min().unwrap_or(0)
}

/// How many sites have a free size, and how much of the demand they can hold.
pub(super) fn built(town: &Town<'_>) -> (usize, i64) {
    let capacities = town.site_nodes().filter(|(_, site)| site.is_built).map(|(_, site)| site.capacity);
    capacities.fold((0, 0), |(count, held), capacity| (count + 1, (held + capacity).min(town.total_demand)))
}

/// The least that sizes can cost, at `each` more apiece, if they hold the whole demand and are at least `fewest`.
pub(super) fn forced_cost(town: &Town<'_>, each: i64, fewest: usize) -> i128 {
    let (free, held) = built(town);
    let (demand, fewest) = (town.total_demand - held, fewest.saturating_sub(free));
    // Rounding the capacities up and the demand down only makes it easier.
    let unit = demand / MOST_LOADS + 1;
    let steps: Vec<(usize, i128)> = town
        .sizes
        .iter()
        .map(|&(capacity, cost)| (((capacity + unit - 1) / unit).min(MOST_LOADS) as usize, i128::from(cost + each)))
        .collect();
    // A rebate on every concentrator, repaid for the fewest, is a Lagrange multiplier on their number.
    let with_rebate = |rebate: i128| {
        let mut least = vec![0_i128];
        for load in 1..=(demand / unit) as usize {
            let ways = steps
                .iter()
                .filter(|step| step.0 > 0)
                .map(|&(capacity, cost)| least[load.saturating_sub(capacity)] + cost - rebate);
            least.push(ways.min().unwrap_or(0));
        }
        least[least.len() - 1] + rebate * fewest as i128
    };
    (0..=REBATE_STEPS).map(|step| with_rebate(steps[0].1 * step / REBATE_STEPS)).max().unwrap_or(0)
}
