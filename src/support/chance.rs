//! Random choices for the searches. Unlike `fastrand`'s own, they are the same on every size of word.

use fastrand::Rng;

pub(crate) fn below(random: &mut Rng, count: usize) -> usize {
    random.u32(..count as u32) as usize
}

pub(crate) fn shuffle<T>(random: &mut Rng, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, below(random, last + 1)));
}
