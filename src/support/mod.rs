//! Small tools that know nothing of networks or files.

#[cfg(feature = "cli")]
pub(crate) mod allocator;
pub(crate) mod chance;
pub(crate) mod keyword;
pub(crate) mod knapsack;
pub(crate) mod markup;
pub(crate) mod memory;
pub(crate) mod open_list;
#[cfg(any(feature = "cli", feature = "maps"))]
pub(crate) mod panics;
pub(crate) mod sets;
pub(crate) mod wording;
