//! Combining two solutions. Where they differ in places that share no client, each place can follow either one.

use super::instance::Instance;
use super::swap::{Solution, offer};
use super::tuning::LEEWAY;
use crate::model::flags;
use crate::support::sets::Sets;

/// Makes `best` the cheapest of itself, `found` and a mixture of the two.
pub(super) fn improve(instance: &Instance, best: &mut Solution, found: Solution) {
    let mixed = cross(instance, &best.open, &found.open);
    [found].into_iter().chain(mixed).for_each(|solution| offer(best, solution));
}

/// A good mixture that keeps to the limit, if one is found. Neither parent has to keep to it.
pub(super) fn cross(instance: &Instance, first: &[usize], second: &[usize]) -> Option<Solution> {
    let sites = instance.site_count();
    let (in_first, in_second) = (flags(sites, first), flags(sites, second));
    let differs = |site: &usize| in_first[*site] != in_second[*site];
    // What taking the second solution's side changes in the cost and in the count, by site and then by place.
    let (mut places, mut changes) = (Sets::new(sites), vec![(0, 0_isize); sites]);
    for client in 0..instance.client_count() {
        let links = [&in_first, &in_second].map(|is_open| instance.link_used(client, is_open));
        let [before, after] = links.map(|link| link.map_or(instance.ceilings[client], |link| link.cost));
        let involved = links.into_iter().flatten().map(|link| link.site as usize).filter(differs);
        involved.clone().take(1).for_each(|site| changes[site].0 += after - before);
        places.join_all(involved);
    }
    for site in (0..sites).filter(differs) {
        let ((cost, count), sign) = (std::mem::take(&mut changes[site]), if in_second[site] { 1 } else { -1 });
        let place = &mut changes[places.leader(site)];
        *place = (place.0 + cost + sign as i64 * instance.site_costs[site], place.1 + count + sign);
    }
    let is_taken = choose(&changes, first.len(), instance.max_open.min(first.len() + second.len()))?;
    let open = (0..sites).filter(|&site| if is_taken[places.leader(site)] { in_second[site] } else { in_first[site] });
    let open: Vec<usize> = open.collect();
    Some(Solution { cost: instance.cost_of(&open), open })
}

/// The changes of least total cost that take the count from `start` to at most `limit`, by dynamic programming.
fn choose(changes: &[(i64, isize)], start: usize, limit: usize) -> Option<Vec<bool>> {
    let mut is_taken: Vec<bool> = changes.iter().map(|&(cost, _)| cost < 0).collect();
    let count = start.saturating_add_signed(changes.iter().filter(|change| change.0 < 0).map(|change| change.1).sum());
    if count <= limit {
        return Some(is_taken);
    }
    let (low, high) = (start.min(limit).saturating_sub(LEEWAY), start.max(limit) + LEEWAY);
    let mut least: Vec<Option<i64>> = (low..=high).map(|count| (count == start).then_some(0)).collect();
    let mut steps = Vec::new();
    for (place, &(cost, count)) in changes.iter().enumerate().filter(|(_, change)| change.1 != 0) {
        let (before, mut takes) = (least.clone(), vec![false; least.len()]);
        for (at, least) in least.iter_mut().enumerate() {
            let with = at.checked_add_signed(-count).and_then(|from| *before.get(from)?).map(|total| total + cost);
            if with.is_some_and(|with| least.is_none_or(|without| with < without)) {
                (*least, takes[at]) = (with, true);
            }
        }
        steps.push((place, takes));
    }
    let mut at = (0..=limit - low).filter(|&at| least[at].is_some()).min_by_key(|&at| least[at])?;
    for (place, takes) in steps.into_iter().rev() {
        is_taken[place] = takes[at];
        at = at.wrapping_add_signed(if takes[at] { -changes[place].1 } else { 0 });
    }
    Some(is_taken)
}
