//! The storage of a running program: bytes that any names may share, and what is known of each besides its value.

mod allocation;
mod heap;
mod memory;
mod shadow;
mod spelling;
mod text;
mod values;
mod view;

pub use allocation::MAX_MEMORY_BYTES;
pub use memory::{Cell, FIRST_ADDRESS, Mark, Memory, SCRATCH};
pub use view::{ASSUMED, Axis, MAX_RANK, Reference, View};
