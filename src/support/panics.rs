//! Panics that must not end the process: those of other crates' parsers on a bad file, and any under Python.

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

/// A panic in `work` becomes an internal error.
#[cfg(any(feature = "python", test))]
pub(crate) fn as_error<T>(work: impl FnOnce() -> crate::Result<T>) -> crate::Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(crate::Error::Internal(text.unwrap_or("a panic").to_owned()))
    })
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_on_any_thread_of_a_pool_becomes_an_error() {
        let outcome = super::as_error(|| Ok(rayon::join(|| 1, || -> u8 { panic!("index {} is past the end", 7) })));
        assert!(matches!(outcome, Err(crate::Error::Internal(cause)) if cause == "index 7 is past the end"));
    }
}
