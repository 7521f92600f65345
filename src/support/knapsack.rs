//! The 0-1 knapsack problem, for the bounds of both capacitated solvers.

/// Past this many branches the search settles for the bound of the linear relaxation.
const MOST_BRANCHES: u32 = 20_000;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub(crate) id: u32,
    /// Positive.
    pub(crate) profit: i64,
    pub(crate) weight: i64,
}

/// The items' profits must add up within an `i64`.
#[derive(Default)]
pub(crate) struct Knapsack {
    pub(crate) items: Vec<Item>,
    /// The ids in the best packing that was found.
    pub(crate) packed: Vec<u32>,
    trial: Vec<u32>,
    best: i64,
    branches: u32,
}

impl Knapsack {
    /// A profit that no packing of the items within `capacity` exceeds. It is that of `packed` unless they are too many.
    pub(crate) fn solve(&mut self, capacity: i64) -> i64 {
        self.packed.clear();
        let fitting = self.items.iter().filter(|item| item.weight <= capacity);
        if fitting.clone().map(|item| i128::from(item.weight)).sum::<i128>() <= capacity.into() {
            self.packed.extend(fitting.clone().map(|item| item.id));
            return fitting.map(|item| item.profit).sum();
        }
        self.sort();
        (self.best, self.branches) = (0, 0);
        self.trial.clear();
        self.search(capacity);
        if self.branches < MOST_BRANCHES { self.best } else { self.relaxed(0, capacity) }
    }

    /// The most profit for its weight first.
    pub(crate) fn sort(&mut self) {
        let cross = |a: &Item, b: &Item| i128::from(a.profit) * i128::from(b.weight);
        self.items.sort_unstable_by(|a, b| cross(b, a).cmp(&cross(a, b)).then(a.id.cmp(&b.id)));
    }

    /// The most that the sorted items from `start` on can add, if the last one may be cut.
    pub(crate) fn relaxed(&self, start: usize, capacity: i64) -> i64 {
        let (mut profit, mut room) = (0, capacity);
        for item in self.items[start..].iter().filter(|item| item.weight <= capacity) {
            if item.weight > room {
                let part = item.profit.checked_mul(room).map(|product| product / item.weight);
                return profit
                    + part.unwrap_or_else(|| {
                        (i128::from(item.profit) * i128::from(room) / i128::from(item.weight)) as i64
                    });
            }
            (profit, room) = (profit + item.profit, room - item.weight);
        }
        profit
    }

    /// Depth first, as Horowitz and Sahni do. `trial` holds the positions of the items that are in.
    fn search(&mut self, capacity: i64) {
        let (mut next, mut profit, mut room) = (0, 0, capacity);
        while self.branches < MOST_BRANCHES {
            self.branches += 1;
            if profit + self.relaxed(next, room) > self.best {
                for (at, item) in self.items.iter().enumerate().skip(next) {
                    if item.weight <= room {
                        (profit, room) = (profit + item.profit, room - item.weight);
                        self.trial.push(at as u32);
                    }
                }
                if profit > self.best {
                    self.best = profit;
                    self.packed.clear();
                    self.packed.extend(self.trial.iter().map(|&at| self.items[at as usize].id));
                }
            }
            let Some(last) = self.trial.pop().map(|at| at as usize) else { return };
            (next, profit, room) = (last + 1, profit - self.items[last].profit, room + self.items[last].weight);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_packing_is_the_best_of_all_subsets() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let items: Vec<Item> = (0..random.u32(0..9))
                .map(|id| Item { id, profit: random.i64(1..30), weight: random.i64(0..12) })
                .collect();
            let (capacity, mut knapsack) =
                (random.i64(0..30), Knapsack { items: items.clone(), ..Knapsack::default() });
            let total = |set: u32| {
                items
                    .iter()
                    .filter(|item| set >> item.id & 1 == 1)
                    .fold((0, 0), |sum, item| (sum.0 + item.profit, sum.1 + item.weight))
            };
            let best = (0..1 << items.len()).map(total).filter(|sum| sum.1 <= capacity).max().unwrap().0;
            assert_eq!(knapsack.solve(capacity), best);
            let (profit, weight) = total(knapsack.packed.iter().map(|id| 1 << id).sum());
            assert!(profit == best && weight <= capacity);
        }
    }
}
