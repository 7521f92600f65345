//! The command's last defence against a lack of memory.
//!
//! The library asks for its largest allocations first, but a search takes memory in many small ones. Rust would abort
//! when one of those fails, and stable Rust has no hook for that, so the allocator itself ends the command.

#![allow(unsafe_code, reason = "an allocator has no safe interface")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::Once;

use crate::support::memory;

/// The system's allocator, but a failure that nobody is prepared for gives a message and exit status 2.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && !memory::is_asking() {
        give_up(size);
    }
    block
}

/// Allocates nothing. Any other thread that fails waits here for the end.
#[cold]
fn give_up(size: usize) {
    static ENDING: Once = Once::new();
    ENDING.call_once(|| {
        let cause = "more than is in use, which the system will not grant";
        let _ = writeln!(
            std::io::stderr(),
            "error: not enough memory: the work needs at least {} MB {cause}",
            size.div_ceil(1_000_000)
        );
        std::process::exit(2);
    });
}

// SAFETY: every call goes to the system's allocator with the caller's own arguments, and its result comes back unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size.saturating_sub(layout.size()))
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
