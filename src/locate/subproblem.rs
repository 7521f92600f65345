//! A node of the branch-and-bound tree.

use super::Instance;
use super::swap::{Assignment, Solution};

/// The solutions that open all of `open`, any of `free` and nothing else.
#[derive(Clone)]
pub(super) struct Subproblem {
    pub(super) open: Vec<u32>,
    pub(super) free: Vec<u32>,
    /// The best multipliers so far, from which its own search starts.
    pub(super) multipliers: Vec<f64>,
    /// None of its solutions costs less.
    pub(super) bound: i64,
    pub(super) depth: u32,
}

impl Subproblem {
    /// The whole problem, with multipliers halfway between each client's two least costs in a good solution.
    pub(super) fn root(instance: &Instance, start: &Assignment, second_costs: &[i64]) -> Self {
        let free = (0..instance.site_count()).filter(|site| instance.required.binary_search(site).is_err());
        let has_seconds = start.solution().open.len() > 1;
        let halfway = |(&first, &second): (&i64, &i64)| {
            if has_seconds { first.midpoint(second) } else { first }.min(second) as f64
        };
        Self {
            open: instance.required.iter().map(|&site| site as u32).collect(),
            free: free.map(|site| site as u32).collect(),
            multipliers: start.first_costs.iter().zip(second_costs).map(halfway).collect(),
            bound: 0,
            depth: 0,
        }
    }

    pub(super) fn open_sites(&self) -> impl Iterator<Item = usize> {
        self.open.iter().map(|&site| site as usize)
    }

    /// How many more sites may open.
    pub(super) fn room(&self, instance: &Instance) -> usize {
        instance.max_open - self.open.len()
    }

    pub(super) fn is_decided(&self, instance: &Instance) -> bool {
        self.free.is_empty() || self.room(instance) == 0
    }

    /// The solution that opens nothing more, if that opens anything.
    pub(super) fn as_it_stands(&self, instance: &Instance) -> Option<Solution> {
        let open: Vec<usize> = self.open_sites().collect();
        (!open.is_empty()).then(|| Solution { cost: instance.cost_of(&open), open })
    }

    /// The halves in which a free site is closed, and open.
    pub(super) fn split(&self, site: u32) -> [Self; 2] {
        let mut without = Self { depth: self.depth + 1, ..self.clone() };
        without.free.retain(|&other| other != site);
        let mut with = without.clone();
        with.open.push(site);
        [without, with]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.multipliers) + size_of_val(&*self.open) + size_of_val(&*self.free)
    }
}
