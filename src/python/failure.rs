//! An error in parts, of which the Python package makes one of its exceptions.

use std::path::PathBuf;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::{Error, InputError, Place};

pyo3::create_exception!(_native, Failure, PyException, "Its one argument is a dictionary of an error's parts.");

#[derive(Default, IntoPyObject)]
struct Parts {
    kind: &'static str,
    message: String,
    cause: String,
    file: Option<PathBuf>,
    place: Option<(&'static str, u64)>,
    field: Option<String>,
    excerpt: Option<String>,
    errno: Option<i32>,
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        let whole = |kind| Parts { kind, cause: message.clone(), message: message.clone(), ..Parts::default() };
        let parts = match error {
            Error::Input(fault) => {
                let InputError { file, place, field, cause, excerpt, .. } = *fault;
                let place = place.map(|place| match place {
                    Place::Line(number) => ("line", number),
                    Place::Record(number) => ("record", number),
                    Place::Feature(number) => ("feature", number),
                });
                Parts { file: Some(file), place, field, cause, excerpt, ..whole("input") }
            }
            Error::Invalid { name, cause } => Parts { field: Some(name), cause, ..whole("input") },
            Error::Io { path, source } => {
                // Windows has codes of its own, and some of these errors are ours and have none.
                let errno = source.raw_os_error().filter(|_| cfg!(unix));
                Parts { file: Some(path), errno, cause: source.kind().to_string(), ..whole("io") }
            }
            Error::WouldOverwrite(path) => {
                let cause = "it is an input and will not be overwritten: choose another output".into();
                Parts { file: Some(path), cause, ..whole("input") }
            }
            Error::Settings { .. } | Error::TooLarge { .. } | Error::Overflow(_) => whole("input"),
            Error::Unreachable { .. } | Error::Infeasible(_) => whole("infeasible"),
            Error::NotFound(_) => whole("not_found"),
            Error::OutOfMemory { .. } => whole("memory"),
            Error::Internal(_) => whole("internal"),
        };
        Failure::new_err((parts,))
    }
}
