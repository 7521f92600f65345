//! The subproblems that a branch and bound has yet to search.

use std::cmp::Reverse;

/// A node of a search tree.
pub(crate) trait Open {
    type Bound: Copy + Ord;

    /// None of its solutions costs less.
    fn bound(&self) -> Self::Bound;
    fn depth(&self) -> u32;
    /// About how much memory it holds.
    fn bytes(&self) -> usize;
}

/// Which subproblem goes first. Of equals, it is the one that stands last in the list.
///
/// The least bound first lifts the search's bound soonest. The deepest first finds solutions, and keeps the list short.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    LeastBound,
    LeastBoundThenDeepest,
    Deepest,
    DeepestThenLeastBound,
}

impl Order {
    fn urgency<T: Open>(self, subproblem: &T) -> (u32, Option<Reverse<T::Bound>>, u32) {
        let (bound, depth) = (Some(Reverse(subproblem.bound())), subproblem.depth());
        match self {
            Self::LeastBound => (0, bound, 0),
            Self::LeastBoundThenDeepest => (0, bound, depth),
            Self::Deepest => (depth, None, 0),
            Self::DeepestThenLeastBound => (depth, bound, 0),
        }
    }
}

/// Together, its subproblems hold every solution that beats the best one known.
pub(crate) struct OpenList<T> {
    /// Each with its bytes, which may take long to count.
    entries: Vec<(T, usize)>,
    max_bytes: usize,
}

impl<T: Open> OpenList<T> {
    pub(crate) fn new(roots: impl IntoIterator<Item = T>, max_bytes: usize) -> Self {
        let mut list = Self { entries: Vec::new(), max_bytes };
        list.extend(roots);
        list
    }

    pub(crate) fn extend(&mut self, subproblems: impl IntoIterator<Item = T>) {
        self.entries.extend(subproblems.into_iter().map(|subproblem| {
            let bytes = subproblem.bytes();
            (subproblem, bytes)
        }));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether it holds more memory than it should, and is best searched depth first.
    pub(crate) fn is_crowded(&self) -> bool {
        self.entries.iter().map(|(_, bytes)| bytes).sum::<usize>() > self.max_bytes
    }

    /// Changes each subproblem, and counts its bytes again.
    pub(crate) fn revise(&mut self, change: impl Fn(&mut T)) {
        for (subproblem, bytes) in &mut self.entries {
            change(subproblem);
            *bytes = subproblem.bytes();
        }
    }

    /// Drops the subproblems that cannot beat `upper_bound`, and returns a lower bound for the whole search.
    pub(crate) fn prune(&mut self, upper_bound: T::Bound) -> T::Bound {
        self.prune_rounded(upper_bound, |bound| bound)
    }

    /// The same where a bound is finer than a cost, and may be rounded up to one.
    pub(crate) fn prune_rounded(&mut self, upper_bound: T::Bound, round_up: impl Fn(T::Bound) -> T::Bound) -> T::Bound {
        self.entries.retain(|(subproblem, _)| round_up(subproblem.bound()) < upper_bound);
        self.entries.iter().map(|(subproblem, _)| round_up(subproblem.bound())).fold(upper_bound, Ord::min)
    }

    /// Puts the most urgent last.
    pub(crate) fn sort(&mut self, order: Order) {
        self.entries.sort_by_key(|(subproblem, _)| order.urgency(subproblem));
    }

    /// Takes up to `count` subproblems from the end.
    pub(crate) fn take(&mut self, count: usize) -> Vec<T> {
        self.entries.drain(self.entries.len().saturating_sub(count)..).map(|(subproblem, _)| subproblem).collect()
    }

    /// Takes the most urgent, and leaves the rest as they stand.
    pub(crate) fn pop(&mut self, order: Order) -> Option<T> {
        let next = (0..self.entries.len()).max_by_key(|&at| order.urgency(&self.entries[at].0))?;
        Some(self.entries.remove(next).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A name, a bound and a depth.
    impl Open for (char, i64, u32) {
        type Bound = i64;

        fn bound(&self) -> i64 {
            self.1
        }

        fn depth(&self) -> u32 {
            self.2
        }

        fn bytes(&self) -> usize {
            10
        }
    }

    fn list() -> OpenList<(char, i64, u32)> {
        OpenList::new([('a', 5, 2), ('b', 7, 2), ('c', 5, 1), ('d', 5, 1)], 30)
    }

    #[test]
    fn each_order_has_its_own_ties_and_then_takes_the_latest() {
        for (order, expected) in [
            (Order::LeastBound, "dcab"),
            (Order::LeastBoundThenDeepest, "adcb"),
            (Order::Deepest, "badc"),
            (Order::DeepestThenLeastBound, "abdc"),
        ] {
            let (mut sorted, mut unsorted) = (list(), list());
            sorted.sort(order);
            assert_eq!(sorted.take(9).iter().rev().map(|it| it.0).collect::<String>(), expected);
            assert_eq!(std::iter::from_fn(|| unsorted.pop(order)).map(|it| it.0).collect::<String>(), expected);
        }
    }

    #[test]
    fn pruning_frees_memory_and_gives_the_least_bound() {
        let mut open = list();
        assert_eq!((open.prune(8), open.is_crowded()), (5, true));
        assert_eq!((open.prune(7), open.is_crowded()), (5, false));
        assert_eq!((open.prune_rounded(6, |bound| bound + bound % 2), open.is_empty()), (6, true));
    }
}
