//! Asking for memory in a way that can be refused. An ordinary allocation that fails ends the process.

use std::cell::Cell;

use crate::{Error, Result};

/// Smaller needs are not worth asking about.
const NOTABLE_BYTES: u64 = 8 << 20;
/// For threads' stacks and the small allocations that go with a large one.
const SLACK_BYTES: u64 = 48 << 20;

thread_local!(static IS_ASKING: Cell<bool> = const { Cell::new(false) });

/// Whether this thread is making an allocation that it is prepared to be refused.
#[cfg(feature = "cli")]
pub(crate) fn is_asking() -> bool {
    IS_ASKING.get()
}

fn ask<T>(allocate: impl FnOnce() -> T) -> T {
    IS_ASKING.set(true);
    let outcome = allocate();
    IS_ASKING.set(false);
    outcome
}

/// Refuses work that is estimated to need `bytes` more than is in use now, unless the system would grant them.
pub(crate) fn admit(what: &'static str, bytes: u64) -> Result<()> {
    if bytes < NOTABLE_BYTES {
        return Ok(());
    }
    // The pages are never touched, so asking costs nothing.
    let mut probe = Vec::<u8>::new();
    let outcome =
        ask(|| probe.try_reserve_exact(usize::try_from(bytes.saturating_add(SLACK_BYTES)).unwrap_or(usize::MAX)));
    std::hint::black_box(&probe);
    outcome.map_err(|_| Error::OutOfMemory { what, bytes })
}

/// The same for `count` items of `size` bytes.
pub(crate) fn admit_items(what: &'static str, count: usize, size: usize) -> Result<()> {
    admit(what, (count as u64).saturating_mul(size as u64))
}

/// Makes room for `more` items. A list that keeps growing doubles.
#[inline]
pub(crate) fn reserve<T>(what: &'static str, items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let count = items.len().saturating_add(more).max(2 * items.len());
    admit_items(what, count - items.len(), size_of::<T>())?;
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    ask(|| items.try_reserve_exact(count - items.len())).map_err(|_| Error::OutOfMemory { what, bytes })
}

/// A list of zeros, which takes no room until it is written to.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(what: &'static str, count: usize) -> Result<Vec<T>> {
    admit_items(what, count, size_of::<T>())?;
    let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
    ask(|| bytemuck::try_zeroed_vec(count)).map_err(|()| Error::OutOfMemory { what, bytes })
}
