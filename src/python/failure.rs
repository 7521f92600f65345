//! An error in parts, of which the Python package makes one of its exceptions.

use std::path::PathBuf;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use super::pieces::{Piece, pieces};
use crate::Error;

pyo3::create_exception!(_native, Failure, PyException, "Its one argument is a dictionary of an error's parts.");

#[derive(Default, IntoPyObject)]
struct Parts {
    kind: &'static str,
    cause: Vec<Piece>,
    file: Option<PathBuf>,
    place: Vec<Piece>,
    field: Vec<Piece>,
    excerpt: Option<String>,
    errno: Option<i32>,
    /// What kind of failure the system reported.
    reason: String,
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let (field, cause) = error.field_and_cause();
        let whole = |kind| Parts { kind, cause: pieces(&cause), field: pieces(&field.into()), ..Parts::default() };
        let parts = match error {
            Error::Input(fault) => {
                let place = fault.place.map(|place| Piece::place(fault.file.clone(), place)).into_iter().collect();
                Parts { file: Some(fault.file), place, excerpt: fault.excerpt, ..whole("input") }
            }
            Error::Io { path, source } => {
                // Windows has codes of its own, and some of these errors are ours and have none.
                let errno = source.raw_os_error().filter(|_| cfg!(unix));
                Parts { file: Some(path), errno, reason: source.kind().to_string(), ..whole("io") }
            }
            Error::WouldOverwrite(path) => {
                let cause = pieces(&"it is an input and will not be overwritten: choose another output".into());
                Parts { file: Some(path), cause, ..whole("input") }
            }
            Error::Invalid { .. } | Error::Settings { .. } | Error::TooLarge { .. } | Error::Overflow(_) => {
                whole("input")
            }
            Error::Unreachable { .. } | Error::Infeasible(_) => whole("infeasible"),
            Error::NotFound(_) => whole("not_found"),
            Error::OutOfMemory { .. } => whole("memory"),
            Error::Internal(_) => whole("internal"),
        };
        Failure::new_err((parts,))
    }
}
