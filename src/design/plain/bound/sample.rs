//! A sample of the sites, for problems whose neighbouring sites are so alike that a few can stand for all.

use std::cmp::Ordering;

pub(super) struct Sample {
    /// By site.
    pub members: Vec<bool>,
}

impl Sample {
    /// Takes in every `stride`-th site.
    pub fn spread(&mut self, stride: usize) {
        self.members.iter_mut().step_by(stride).for_each(|is_member| *is_member = true);
    }

    /// Takes in the `count` other sites that come first in some `order`.
    pub fn grow(&mut self, count: usize, order: impl Fn(usize, usize) -> Ordering) {
        let mut others: Vec<usize> = (0..self.members.len()).filter(|&site| !self.members[site]).collect();
        others.sort_by(|&a, &b| order(a, b));
        others.iter().take(count).for_each(|&site| self.members[site] = true);
    }
}
