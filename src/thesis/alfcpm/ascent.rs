//! Erlenkotter's dual ascent.

use super::Costs;

/// A feasible solution of the dual problem.
pub(super) struct Dual {
    /// `v`, for each client.
    pub(super) values: Vec<i128>,
    /// What is left of each site's cost.
    pub(super) slacks: Vec<i128>,
    pub(super) bound: i128,
}

/// Sweeps the clients, raising each one's value by at most one cost level a sweep, until all are blocked.
pub(super) fn ascend(costs: &Costs) -> Dual {
    let mut slacks = costs.site_costs.clone();
    costs.required.list.iter().for_each(|&site| slacks[site] = 0);
    let least = costs.clients.iter().map(|client| client.links().next().map_or(0, |(_, cost)| cost.into()));
    let mut values: Vec<i128> = least.collect();
    // A step that is not cut short empties a slack, and so blocks its client for good.
    let mut rising: Vec<usize> = (0..values.len()).collect();
    while !rising.is_empty() {
        rising.retain(|&index| {
            let (client, value) = (&costs.clients[index], values[index]);
            let affordable =
                || client.links().map(|(site, cost)| (site, i128::from(cost))).take_while(|link| link.1 <= value);
            let room = affordable().map(|(site, _)| slacks[site]).min().unwrap_or(0);
            let to_next_level = client.links().map(|(_, cost)| i128::from(cost) - value).find(|&rise| rise > 0);
            let step = room.min(to_next_level.unwrap_or(room));
            affordable().for_each(|(site, _)| slacks[site] -= step);
            values[index] += step;
            step < room
        });
    }
    let bound = values.iter().sum::<i128>() + costs.fixed_cost(&costs.required.list);
    Dual { values, slacks, bound }
}
