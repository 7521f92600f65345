//! Errors for a binary file that is damaged.

use std::path::Path;

use crate::{Error, InputError, Result};

pub(crate) fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    InputError::new(path, format!("the file is damaged or cut short: {cause}")).into()
}

/// Runs another crate's parser, which may panic on a file that breaks its assumptions.
pub(crate) fn guarded<T>(path: &Path, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    crate::support::panics::contain(parse).unwrap_or_else(|| Err(damaged(path, "its structure is not valid")))
}
