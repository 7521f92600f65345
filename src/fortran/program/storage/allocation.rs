//! Storage that is taken while a program runs: a stack for what a statement or a call needs, and a heap for ALLOCATE.

use super::heap::Heap;
use super::memory::{Mark, Memory, SCRATCH};
use super::view::Reference;
use crate::support::memory::zeroed;

/// For all variables together. A matrix of 10,000 × 10,000 fits twice.
pub const MAX_MEMORY_BYTES: u64 = if cfg!(fuzzing) { 1 << 16 } else { 2000 << 20 };
const STACK_BYTES: u32 = if cfg!(fuzzing) { 1 << 10 } else { 1 << 20 };
const ALIGNMENT: u64 = 16;
const PAGE: usize = 4096;
const HOLDING: &str = "holding the program's variables";

/// How much of the stack is in use.
#[derive(Clone, Copy, Default)]
pub struct Level(u32, usize);

/// Few sizes, so that a block which is freed soon fits again. At most an eighth is wasted.
fn rounded(bytes: u64) -> u64 {
    let bytes = bytes.clamp(1, 2 * MAX_MEMORY_BYTES);
    bytes.next_multiple_of((1 << bytes.ilog2().saturating_sub(3)).max(ALIGNMENT))
}

impl Memory {
    pub fn with_static_bytes(bytes: u32) -> Result<Self, String> {
        let top = bytes.next_multiple_of(ALIGNMENT as u32);
        let stack_end = top + STACK_BYTES;
        let mut memory = Self { heap: Heap { top, stack_end, end: stack_end, ..Heap::default() }, ..Self::default() };
        memory.grow(stack_end as usize)?;
        memory.raise_all(Reference::alone(SCRATCH.start, SCRATCH.len() as u32), Mark::Given);
        Ok(memory)
    }

    /// Pages that were never written stay untouched, and so take no room.
    fn grow(&mut self, size: usize) -> Result<(), String> {
        for (old, size) in [(&mut self.bytes, size), (&mut self.marks, size / 4)] {
            let mut new: Vec<u8> = zeroed(HOLDING, size).map_err(|error| error.to_string())?;
            let pages = new.chunks_mut(PAGE).zip(old.chunks(PAGE));
            for (to, from) in pages.filter(|(_, from)| from.iter().fold(0, |all, byte| all | byte) != 0) {
                to[..from.len()].copy_from_slice(from);
            }
            *old = new;
        }
        Ok(())
    }

    /// A block that is zero and unset, and how many bytes had to be cleared or moved for it.
    pub fn allocate(&mut self, bytes: u64) -> Result<(u32, u64), String> {
        let size = rounded(bytes);
        let used_before = u32::try_from(size).ok().and_then(|size| self.heap.free.get_mut(&size)?.pop());
        let (address, work) = match used_before {
            Some(address) => {
                self.clear(address, size as u32);
                (address, size)
            }
            None => {
                let (address, end) = (self.heap.end, u64::from(self.heap.end) + size);
                if end > MAX_MEMORY_BYTES {
                    return Err(format!("the program's storage is past the limit of {} MiB", MAX_MEMORY_BYTES >> 20));
                }
                let held = self.bytes.len() as u64;
                if end > held {
                    self.grow((end + end / 2).min(MAX_MEMORY_BYTES).next_multiple_of(ALIGNMENT) as usize)?;
                }
                self.heap.end = end as u32;
                (address, if end > held { held } else { 0 })
            }
        };
        self.heap.taken.insert(address, size as u32);
        Ok((address, work))
    }

    /// An address where no block begins is let be.
    pub fn free(&mut self, address: u32) {
        if let Some(size) = self.heap.taken.remove(&address) {
            self.heap.free.entry(size).or_default().push(address);
        }
    }

    /// `address` is aligned.
    pub fn clear(&mut self, address: u32, bytes: u32) {
        let (start, end) = (address as usize, address as usize + bytes as usize);
        self.bytes.get_mut(start..end).unwrap_or_default().fill(0);
        self.marks.get_mut(start / 4..end.div_ceil(4)).unwrap_or_default().fill(0);
    }

    /// Like [`Memory::allocate`], until [`Memory::release`] goes below it.
    #[inline(always)]
    pub fn push(&mut self, bytes: u64) -> Result<(u32, u64), String> {
        let address = self.heap.top;
        if bytes >= u64::from(self.heap.stack_end - address) {
            return self.allocate(bytes).inspect(|block| self.heap.spilled.push(block.0));
        }
        let size = bytes.max(1).next_multiple_of(ALIGNMENT) as u32;
        self.heap.top += size;
        match size {
            // A constant size needs no call.
            16 => self.clear(address, 16),
            _ => self.clear(address, size),
        }
        Ok((address, bytes))
    }

    #[inline]
    pub fn level(&self) -> Level {
        Level(self.heap.top, self.heap.spilled.len())
    }

    #[inline]
    pub fn release(&mut self, Level(top, spilled): Level) {
        self.heap.top = top;
        while self.heap.spilled.len() > spilled
            && let Some(address) = self.heap.spilled.pop()
        {
            self.free(address);
        }
    }

    pub fn is_on_stack(&self, address: u32) -> bool {
        (self.heap.stack_end.saturating_sub(STACK_BYTES)..self.heap.stack_end).contains(&address)
    }
}
