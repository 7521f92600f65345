//! The cheapest set of sizes for each load: of cables along a link, or of units at a site.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Demand, Size};
use crate::{Error, Result};

/// The most sets that are looked at.
const MAX_SETS: u64 = 1_000_000;
const EMPTY: u32 = u32::MAX;

/// A set that holds more than any cheaper one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) capacity: Demand,
    pub(crate) price: i64,
    set: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    sizes: Vec<Size>,
    /// Each is an earlier set, or `EMPTY`, with one more of some size.
    sets: Vec<(u32, usize)>,
    steps: Vec<Step>,
}

impl Catalogue {
    /// The sets of at most `most` of the `sizes`, up to the first that holds `enough`. Loads and prices have these places.
    pub(super) fn new(
        sizes: &[Size],
        most: Option<u32>,
        [load_places, price_places]: [u32; 2],
        enough: Demand,
    ) -> Result<Self> {
        // Two capacities of 2.5 hold a load of 5, so they are added with all their places.
        let places = sizes.iter().map(|size| size.capacity.places()).fold(load_places, u32::max);
        let exact = |size: &Size| {
            let own = size.capacity.places();
            i128::from(size.capacity.floor(own)) * 10_i128.pow(places - own)
        };
        let mut catalogue = Self { sizes: sizes.to_vec(), ..Self::default() };
        // The largest capacity so far among the sets of at most so many, which are all counted as 0 if there is no limit.
        let mut largest = vec![-1_i128; most.map_or(1, |most| most as usize + 1)];
        let with_one_more = |set: u32, price: i64, capacity: i128, count: usize| {
            sizes.iter().enumerate().map(move |(index, size)| {
                let price = price.saturating_add(size.cost.floor(price_places));
                (Reverse(price), capacity + exact(size), Reverse(count + usize::from(most.is_some())), set, index)
            })
        };
        let mut queue: BinaryHeap<_> = with_one_more(EMPTY, 0, 0, 0).collect();
        while let Some((Reverse(price), capacity, Reverse(count), smaller, size)) = queue.pop() {
            if largest.get(count).is_none_or(|&known| known >= capacity) {
                continue;
            }
            largest[count..].iter_mut().for_each(|known| *known = capacity.max(*known));
            let (set, reason) = (catalogue.sets.len() as u32, "the sizes are too small for the demand");
            Error::unless_within("sets of cables or units", u64::from(set) + 1, MAX_SETS, reason)?;
            catalogue.sets.push((smaller, size));
            let whole = Demand((capacity / 10_i128.pow(places - load_places)).try_into().unwrap_or(i64::MAX));
            if catalogue.steps.last().is_none_or(|last| last.capacity < whole) {
                catalogue.steps.push(Step { capacity: whole, price, set });
            }
            if whole >= enough {
                break;
            }
            queue.extend(with_one_more(set, price, capacity, count));
        }
        Ok(catalogue)
    }

    /// From the smallest up.
    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The cheapest that holds a load; `None` if the load is 0 or none does.
    pub(crate) fn step(&self, load: Demand) -> Option<Step> {
        self.steps.get(self.steps.partition_point(|step| step.capacity < load)).copied().filter(|_| load.0 > 0)
    }

    /// Its price. No load, or no catalogue, costs nothing.
    pub(crate) fn price(&self, load: Demand) -> Option<i64> {
        self.step(load).map(|step| step.price).or((load.0 <= 0 || self.sizes.is_empty()).then_some(0))
    }

    /// The sizes in a step, in the order that they were given, and how many there are of each.
    pub(crate) fn parts(&self, step: Step) -> Vec<(Size, u32)> {
        let mut counts = vec![0; self.sizes.len()];
        let mut set = step.set;
        while let Some(&(smaller, size)) = self.sets.get(set as usize) {
            (counts[size], set) = (counts[size] + 1, smaller);
        }
        self.sizes.iter().copied().zip(counts).filter(|&(_, count)| count > 0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Decimal;

    /// In tenths of a unit of load.
    fn cheapest(sizes: &[(i64, i64)], load: i64, most: u32) -> Option<i64> {
        let with = |&(capacity, price): &(i64, i64)| Some(price + cheapest(sizes, load - capacity, most - 1)?);
        if load <= 0 { Some(0) } else { sizes.iter().filter(|_| most > 0).filter_map(with).min() }
    }

    #[test]
    fn each_load_gets_the_cheapest_set_that_holds_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let pairs: Vec<_> = (0..random.u32(1..4)).map(|_| (random.i64(15..70), random.i64(0..20))).collect();
            let sizes: Vec<_> = pairs.iter().map(|it| Size::new(Decimal::new(it.0, 1), it.1.into())).collect();
            let most = random.bool().then(|| random.u32(1..5));
            let catalogue = Catalogue::new(&sizes, most, [0, 0], Demand(12)).unwrap();
            for load in 0..=12 {
                assert_eq!(catalogue.price(Demand(load)), cheapest(&pairs, 10 * load, most.unwrap_or(9)), "{pairs:?}");
                let Some(step) = catalogue.step(Demand(load)) else { continue };
                let parts = catalogue.parts(step);
                let sum = |of: fn(&Size) -> i64| parts.iter().map(|it| of(&it.0) * i64::from(it.1)).sum::<i64>();
                assert!(sum(|size| size.capacity.floor(1)) >= 10 * load);
                assert_eq!(sum(|size| size.cost.floor(0)), step.price);
            }
        }
    }
}
