//! Verifying the answer to a location problem.

use std::collections::BTreeSet;

use crate::model::{Cost, SitingProblem};
use crate::{Error, Result};

/// Holds a solver's answer to the rules of a valid problem, and to the cost that it claims.
pub(crate) fn confirm_siting(problem: &SitingProblem, open: &[usize], served_by: &[usize], cost: Cost) -> Result<()> {
    match price(problem, open, served_by) {
        Ok(real) if real == i128::from(cost.0) => Ok(()),
        Ok(real) => Err(Error::Internal(format!("the sites cost {real}, but the search took them for {cost}"))),
        Err(fault) => Err(Error::Internal(format!("the sites found are not valid: {fault}"))),
    }
}

fn price(problem: &SitingProblem, open: &[usize], served_by: &[usize]) -> std::result::Result<i128, &'static str> {
    let finite = |cost: Option<&Cost>| cost.filter(|&&cost| cost != Cost::NO_ARC).map(|cost| i128::from(cost.0));
    let is_open = BTreeSet::from_iter(open);
    if is_open.len() != open.len() || problem.max_open.is_some_and(|limit| open.len() > limit) {
        return Err("too many are open");
    }
    if !problem.required.iter().all(|site| is_open.contains(site)) {
        return Err("a required one is closed");
    }
    if problem.forbidden.iter().any(|site| is_open.contains(site)) {
        return Err("a forbidden one is open");
    }
    if served_by.len() != problem.client_count() || !served_by.iter().all(|site| is_open.contains(site)) {
        return Err("a client has no open site");
    }
    let mut room: Vec<i128> = problem.capacities.iter().map(|&capacity| capacity.into()).collect();
    for (client, &site) in served_by.iter().enumerate() {
        let load = problem.loads.get(client).or(problem.weights.get(client)).copied().unwrap_or(1);
        room.get_mut(site).into_iter().for_each(|room| *room -= i128::from(load));
    }
    if room.iter().any(|&room| room < 0) {
        return Err("one serves more than its capacity");
    }
    let mut total = 0_i128;
    for &site in open {
        total += finite(problem.site_costs.get(site)).ok_or("one of them cannot be opened")?;
    }
    for (client, &site) in served_by.iter().enumerate() {
        let weight = problem.weights.get(client).copied().unwrap_or(1);
        if weight > 0 {
            let link = finite(Some(&problem.link_cost(client, site))).ok_or("a client cannot reach its site")?;
            total = total.saturating_add(link * i128::from(weight));
        }
    }
    Ok(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_wrong_answer_is_an_internal_error() {
        let links = [1, 9, 4, 3, Cost::NO_ARC.0, 2, 4, 3].map(Cost).to_vec();
        let mut problem = SitingProblem::new([5, 6, 7, 8].map(Cost).to_vec(), links);
        (problem.weights, problem.max_open) = (vec![1, 10], Some(2));
        (problem.required, problem.forbidden) = (vec![0], vec![3]);
        confirm_siting(&problem, &[0, 1], &[0, 1], Cost(32)).unwrap();
        let wrong: [(&[usize], &[usize], &str); 7] = [
            (&[0, 2], &[0, 2], "cost 53"),
            (&[0, 1, 2], &[0, 1], "too many"),
            (&[1], &[1, 1], "required"),
            (&[0, 3], &[0, 3], "forbidden"),
            (&[0, 1], &[0, 2], "no open site"),
            (&[0, 1], &[0], "no open site"),
            (&[0], &[0, 0], "cannot reach"),
        ];
        for (open, served_by, fault) in wrong {
            let outcome = confirm_siting(&problem, open, served_by, Cost(32));
            assert!(matches!(&outcome, Err(Error::Internal(cause)) if cause.contains(fault)), "{outcome:?}");
        }
    }
}
