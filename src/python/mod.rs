//! `opnet._native`, the extension module under the Python package in `python/`. Neither API includes it.
//!
//! A call takes its keywords as the flags of the command of the same name, so that both accept and refuse the same. It
//! returns a [`job::Job`], which works on threads that never touch the interpreter.

mod design;
mod failure;
mod flags;
mod frames;
mod graph;
mod job;
mod legacy;
mod locate;
mod network;
mod sweep;

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::cli::Allocator = crate::cli::Allocator;

/// Runs the `opnet` command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run(line))
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::design::{Design, check, design, run};
    #[pymodule_export]
    use super::failure::Failure;
    #[pymodule_export]
    use super::frames::{distinct_names, roles};
    #[pymodule_export]
    use super::graph::{edges_of, nodes_of};
    #[pymodule_export]
    use super::job::Job;
    #[pymodule_export]
    use super::legacy::{diff, extract, extract_records, tables};
    #[pymodule_export]
    use super::locate::{admit_matrix, locate_file, locate_matrix, locate_network, locate_points};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::network::{Network, read_file, read_graph, read_map};
    #[pymodule_export]
    use super::sweep::sweep;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_RUNS: u64 = crate::sweep::MAX_RUNS;

    #[pymodule_init]
    fn start() {
        crate::support::panics::print_only_the_unexpected();
    }
}
