//! Which commodities an arc carries in the Lagrangean relaxation, where its cost rises in steps with their load.

use super::lagrangean::Model;

#[derive(Default)]
pub(super) struct Bundles {
    /// For each resource, a bit for each commodity.
    members: Vec<u64>,
    words: usize,
    /// The commodities that offer anything, each with its load and its price.
    items: Vec<(usize, usize, i64)>,
    /// The most that any of them offer together, by their load, and for each item whether it is among those.
    offers: Vec<i64>,
    is_taken: Vec<bool>,
}

impl Bundles {
    pub fn new(model: &Model<'_>) -> Self {
        let words = if model.has_steps() { model.commodities.len().div_ceil(64) } else { 0 };
        Self { members: vec![0; words * model.resource_count()], words, ..Self::default() }
    }

    pub fn carries(&self, resource: usize, commodity: usize) -> bool {
        self.members[resource * self.words + commodity / 64] >> (commodity % 64) & 1 == 1
    }

    /// Chooses the set whose prices most exceed its step's cost, and returns that cost less those prices. A step costs
    /// `length` times its price, and `prices` has each commodity's.
    pub fn choose(
        &mut self,
        model: &Model<'_>,
        resource: usize,
        (steps, length): (&[i64], i64),
        prices: impl Iterator<Item = i64>,
    ) -> i64 {
        let offered = prices.zip(&model.commodities).enumerate().filter(|(_, (price, _))| *price > 0);
        self.items.clear();
        self.items.extend(offered.map(|(index, (price, it))| (index, (it.demand / model.load_unit) as usize, price)));
        let width = 1 + self.items.iter().map(|item| item.1).sum::<usize>();
        self.offers.clear();
        self.offers.resize(width, 0);
        self.is_taken.clear();
        self.is_taken.resize(width * self.items.len(), false);
        for (&(_, load, price), is_taken) in self.items.iter().zip(self.is_taken.chunks_mut(width)) {
            for room in (load..width).rev() {
                let with = self.offers[room - load] + price;
                is_taken[room] = with > self.offers[room];
                self.offers[room] = self.offers[room].max(with);
            }
        }
        let values = steps.iter().zip(&self.offers).map(|(step, offer)| step * length - offer);
        let (value, mut room) = values.zip(0..).min().unwrap_or_default();
        let members = &mut self.members[resource * self.words..][..self.words];
        members.fill(0);
        for (&(index, load, _), is_taken) in self.items.iter().zip(self.is_taken.chunks(width)).rev() {
            if is_taken[room] {
                members[index / 64] |= 1 << (index % 64);
                room -= load;
            }
        }
        value
    }
}
