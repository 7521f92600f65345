//! The ways to design a subtree that may still be the best, by what they leave open at its top.

use crate::design::planned::tuning::{LENGTH_CLASSES, LOAD_CLASSES};
use crate::design::shared::NONE;

/// A design of a subtree, in which the area at the top is unfinished.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub cost: i64,
    /// That of the unfinished area.
    pub load: i64,
    /// From its site to the top. With no site yet: from the top to the farthest customer, with its drop.
    pub length: i64,
    /// `NONE` if that is to be outside the subtree.
    pub site: u32,
    /// Whether the subtree has any site, so that the interconnection must come in.
    pub is_fed: bool,
    /// The finished areas, as up to two entries of the history.
    pub areas: [u32; 2],
}

impl Label {
    pub const EMPTY: Self = Self { cost: 0, load: 0, length: 0, site: NONE, is_fed: false, areas: [NONE; 2] };
}

/// Keeps the cheapest label in each class of loads and lengths, unless one in no higher class is as cheap.
pub(super) struct Sieve {
    /// A last cell is for the label that has no site at all.
    cells: Vec<Label>,
    /// Loads and lengths are shifted right by so much.
    shifts: [u32; 2],
    /// How many classes of each are in use.
    sizes: [usize; 2],
}

const VACANT: Label = Label { cost: i64::MAX, ..Label::EMPTY };

impl Sieve {
    pub fn new() -> Self {
        Self { cells: vec![VACANT; LOAD_CLASSES * LENGTH_CLASSES + 1], shifts: [0; 2], sizes: [0; 2] }
    }

    /// No label will have a greater load or length.
    pub fn begin(&mut self, most: [i64; 2]) {
        for (axis, classes) in [LOAD_CLASSES, LENGTH_CLASSES].into_iter().enumerate() {
            // An empty area has a class to itself.
            self.shifts[axis] = (most[axis] / (classes as i64 - 1)).checked_ilog2().map_or(0, |bits| bits + 1);
            self.sizes[axis] = self.class(axis, most[axis]) + 1;
        }
    }

    #[inline]
    fn class(&self, axis: usize, value: i64) -> usize {
        ((value + (1 << self.shifts[axis]) - 1) >> self.shifts[axis]) as usize
    }

    #[inline]
    pub fn offer(&mut self, label: Label) {
        let cell = match label.is_fed {
            true => self.class(0, label.load) * self.sizes[1] + self.class(1, label.length),
            false => LOAD_CLASSES * LENGTH_CLASSES,
        };
        if label.cost < self.cells[cell].cost {
            self.cells[cell] = label;
        }
    }

    /// Those that are kept, by rising class of load.
    pub fn drain(&mut self) -> Vec<Label> {
        let (mut kept, mut cheapest) = (Vec::new(), [i64::MAX; LENGTH_CLASSES]);
        for row in self.cells[..self.sizes[0] * self.sizes[1]].chunks_mut(self.sizes[1]) {
            let mut least = i64::MAX;
            for (cell, cheapest) in row.iter_mut().zip(&mut cheapest) {
                least = least.min(*cheapest);
                if cell.cost < least {
                    kept.push(*cell);
                    least = cell.cost;
                }
                (*cheapest, cell.cost) = (least, i64::MAX);
            }
        }
        let unfed = std::mem::replace(&mut self.cells[LOAD_CLASSES * LENGTH_CLASSES], VACANT);
        kept.extend((unfed.cost < i64::MAX).then_some(unfed));
        kept
    }
}
