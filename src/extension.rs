//! `opnet._native`, the extension module: the bindings under the Python package, and the command that its wheel installs.

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::cli::Allocator = crate::cli::Allocator;

/// Runs the `opnet` command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run(line))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::support::panics::print_only_the_unexpected();
    crate::python::add_to(module)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
