//! Choosing the site to split a subproblem on, by what earlier splits gained.

use super::subproblem::{Split, State, Subproblem};
use super::tuning::{LEAST_CHANGE, PRIOR_SPLITS};

/// For each site and each way, the total rise of the bound for a whole share, and the number of splits.
#[derive(Clone)]
pub(super) struct PseudoCosts {
    rises: Vec<[(f64, f64); 2]>,
    overall: [(f64, f64); 2],
}

impl PseudoCosts {
    pub(super) fn new(sites: usize) -> Self {
        Self { rises: vec![[(0.0, 0.0); 2]; sites], overall: [(1.0, 1.0); 2] }
    }

    pub(super) fn record(&mut self, split: Split, bound: i64) {
        let (rise, way) =
            ((bound - split.parent_bound).max(0) as f64 / split.change.max(LEAST_CHANGE), usize::from(split.opens));
        for (total, count) in [&mut self.rises[split.site][way], &mut self.overall[way]] {
            (*total, *count) = (*total + rise, *count + 1.0);
        }
    }

    /// The product of the rises that are expected of the two halves.
    fn score(&self, subproblem: &Subproblem, site: usize) -> f64 {
        let share = subproblem.shares[site];
        let expected = |way: usize, change: f64| {
            let ((total, count), mean) = (self.rises[site][way], self.overall[way].0 / self.overall[way].1);
            change * (total + PRIOR_SPLITS * mean) / (count + PRIOR_SPLITS)
        };
        expected(0, share) * expected(1, 1.0 - share)
    }

    /// The free site whose two halves should lift the bound most.
    pub(super) fn best_site(&self, subproblem: &Subproblem) -> Option<usize> {
        let scored = subproblem.sites(State::Free).map(|site| (self.score(subproblem, site), site));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, site)| site)
    }
}

/// The halves in which a free site is closed, and open.
pub(super) fn halves(subproblem: &Subproblem, site: usize) -> [Subproblem; 2] {
    [false, true].map(|opens| {
        let mut half = Subproblem { depth: subproblem.depth + 1, ..subproblem.clone() };
        half.settle(site, if opens { State::Open } else { State::Closed });
        let change = (half.shares[site] - subproblem.shares[site]).abs();
        half.origin = Some(Split { site, opens, change, parent_bound: subproblem.bound });
        half
    })
}
