//! A network or a design as bytes, on its way to another process with the same version of the package.
//!
//! The bytes mirror the library's own types, so they are no format for keeping anything.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use serde::Serialize;
use serde::de::DeserializeOwned;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What `__reduce__` returns: a class's method `restored`, and the version and the bytes that it takes.
pub(super) type Reduced<'py> = (Bound<'py, PyAny>, (&'static str, Bound<'py, PyBytes>));

pub(super) fn reduce<'py>(class: &Bound<'py, PyType>, state: &(impl Serialize + Sync)) -> PyResult<Reduced<'py>> {
    let bytes = class.py().detach(|| rmp_serde::to_vec(state));
    let bytes = bytes.map_err(|failure| PyValueError::new_err(format!("it cannot be pickled: {failure}")))?;
    Ok((class.getattr("restored")?, (VERSION, PyBytes::new(class.py(), &bytes))))
}

pub(super) fn restore<T: DeserializeOwned + Send>(py: Python<'_>, version: &str, bytes: &[u8]) -> PyResult<T> {
    let refusal = |cause: String| PyValueError::new_err(format!("{cause}; use write() for whatever is to be kept"));
    if version != VERSION {
        return Err(refusal(format!("this was pickled by OPNET {version}, and cannot be unpickled by {VERSION}")));
    }
    let state = py.detach(|| rmp_serde::from_slice(bytes));
    state.map_err(|failure| refusal(format!("this is damaged, or was pickled by another build of OPNET ({failure})")))
}
