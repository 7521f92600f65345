//! The bindings under the Python package in `python/`. Neither API includes them.
//!
//! A call fills in the request of the command of the same name, so that both accept and refuse the same. It returns a
//! [`job::Job`], which works on threads that never touch the interpreter.

mod design;
mod failure;
mod frames;
mod graph;
mod job;
mod keywords;
mod legacy;
mod locate;
mod network;
mod pickling;
mod pieces;
mod sweep;

use pyo3::prelude::*;

use crate::request::settings::Count;

pub(crate) fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    macro_rules! add_functions {
        ($($function:path),+ $(,)?) => {
            $(module.add_function(wrap_pyfunction!($function, module)?)?;)+
        };
    }
    add_functions!(design::design, design::run, design::read_design, design::check, sweep::sweep);
    add_functions!(network::read_file, network::read_graph, network::read_map);
    add_functions!(frames::roles, frames::distinct_names, graph::nodes_of, graph::edges_of);
    add_functions!(locate::locate_file, locate::locate_network, locate::locate_points, locate::locate_matrix);
    add_functions!(locate::table_kind, locate::locate_table);
    add_functions!(locate::admit_matrix, legacy::tables, legacy::diff, legacy::extract, legacy::rebuild);
    add_functions!(legacy::verify);
    module.add_class::<job::Job>()?;
    module.add_class::<network::Network>()?;
    module.add_class::<design::Design>()?;
    module.add("Failure", module.py().get_type::<failure::Failure>())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_RUNS", crate::sweep::MAX_RUNS)?;
    module.add("SWITCHES", keywords::keys_that_take(&[Count::Switch]))?;
    module.add("REPEATED", keywords::keys_that_take(&[Count::Several, Count::MostlyOne, Count::Listed]))?;
    module.add("ALIASES", keywords::all_aliases())
}
