//! The account of the storage that is taken and free.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Heap {
    /// The next free address of the stack, and its end.
    pub top: u32,
    pub stack_end: u32,
    /// What did not fit on the stack.
    pub spilled: Vec<u32>,
    /// The sizes of blocks by their addresses.
    pub taken: BTreeMap<u32, u32>,
    /// Blocks to use again, by their sizes.
    pub free: BTreeMap<u32, Vec<u32>>,
    /// The first address that has never been used.
    pub end: u32,
}
