//! Other crates' parsers, which may panic on a file that breaks their assumptions.

use std::cell::Cell;

thread_local! {
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// `None` if `parse` panics.
#[cfg(feature = "maps")]
pub(crate) fn contain<T>(parse: impl FnOnce() -> T) -> Option<T> {
    let before = IS_EXPECTED.replace(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse));
    IS_EXPECTED.set(before);
    outcome.ok()
}

/// Keeps the panics that are contained from being printed, since each is reported as bad input.
#[cfg(feature = "cli")]
pub(crate) fn print_only_the_unexpected() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_EXPECTED.get() {
            print(panic);
        }
    }));
}
