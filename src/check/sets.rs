//! The checker's own search for the cheapest sets of cables or of units.

use std::collections::BTreeSet;

use crate::model::Size;

/// Capacities with the price of the cheapest set that has them, both rising.
#[derive(Default)]
pub(super) struct PriceList {
    entries: Vec<(i128, i128)>,
    /// A whole unit of load, in those of the capacities.
    unit: i128,
}

impl PriceList {
    /// For sets of at least one and at most `most` of the `sizes`, as far as they hold `enough`. Loads and prices have
    /// these places.
    pub(super) fn new(sizes: &[Size], most: Option<u32>, [of_loads, of_prices]: [u32; 2], enough: i128) -> Self {
        let places = sizes.iter().map(|size| size.capacity.places()).max().unwrap_or(0).max(of_loads);
        let whole = |size: &Size| {
            let own = size.capacity.places();
            (i128::from(size.capacity.floor(own)) * 10_i128.pow(places - own), i128::from(size.cost.floor(of_prices)))
        };
        let (sizes, unit): (Vec<_>, _) = (sizes.iter().map(whole).collect(), 10_i128.pow(places - of_loads));
        let enough = enough.saturating_mul(unit);
        let mut entries: Vec<(i128, i128)> = Vec::new();
        // Sets by their price, and the larger first. Without a limit, each one that is taken offers larger ones at once.
        let mut offers: BTreeSet<(i128, i128)> = sizes.iter().map(|&(capacity, price)| (price, -capacity)).collect();
        let larger = |(held, paid): (i128, i128)| sizes.iter().map(move |size| (paid + size.1, -held - size.0));
        for _ in 0..most.unwrap_or(1) {
            offers.extend(entries.iter().flat_map(|&entry| larger(entry).chain([(entry.1, -entry.0)])));
            entries.clear();
            while let Some((price, negated)) = offers.pop_first() {
                if entries.last().is_none_or(|last| last.0 < enough && last.0 < -negated) {
                    entries.push((-negated, price));
                    offers.extend(larger((-negated, price)).filter(|_| most.is_none()));
                }
            }
        }
        Self { entries, unit }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// `None` if no set holds the load.
    pub(super) fn price(&self, load: i128) -> Option<i128> {
        let at = self.entries.partition_point(|entry| entry.0 < load.saturating_mul(self.unit));
        self.entries.get(at).map(|entry| entry.1)
    }
}
