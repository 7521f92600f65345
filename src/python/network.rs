//! A network, read once and solved any number of times.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::flags::{Flags, parse};
use super::frames::{copied, frame, texts};
use super::job::Job;
use crate::cli::args::{LegacyArgs, SourceArgs};
use crate::cli::print;
use crate::exchange::network::frames::{self, Graph};
use crate::exchange::network::write::stage_problem;
use crate::exchange::{self, NetworkFormat, ReadOptions};
use crate::report::{Picture, PictureFormat, folder};
use crate::table::frame::Frame;
use crate::{Error, Result};

#[pyclass(frozen, module = "opnet._native")]
#[derive(Clone)]
pub(super) struct Network {
    pub(super) network: Arc<exchange::Network>,
    /// Results are written in the layout that it was read by.
    pub(super) legacy: LegacyArgs,
}

impl Network {
    fn start(
        flags: Flags,
        read: impl FnOnce(&SourceArgs, &ReadOptions) -> Result<exchange::Network> + Send + 'static,
    ) -> PyResult<Job> {
        let source: SourceArgs = parse(flags)?;
        Job::start(move || {
            let mut network = read(&source, &source.options()?)?;
            print::notes(network.notes.drain(..));
            // The folder may change before a result is written, and no result may replace an input.
            for input in &mut network.inputs {
                *input = std::path::absolute(&*input).map_err(|failure| Error::io(input, failure))?;
            }
            Ok(Self { network: network.into(), legacy: source.legacy })
        })
    }

    /// One to give parameters to.
    pub(super) fn copy(&self) -> exchange::Network {
        (*self.network).clone()
    }
}

#[pymethods]
impl Network {
    /// The nodes, the arcs, and the nodes with demand.
    fn counts(&self) -> (usize, usize, usize) {
        let problem = &self.network.problem;
        (problem.node_count(), problem.arcs.len(), problem.demanding_nodes().count())
    }

    fn picture(&self) -> PyResult<Job> {
        let network = self.network.clone();
        Job::start(move || Ok(Picture::new(&network.problem, &[])?.render(PictureFormat::Svg)))
    }

    /// Refuses a folder of results or a picture that could not be written, before any time is spent on solving.
    fn admit(&self, folder: Option<PathBuf>, pictures: Vec<PathBuf>) -> PyResult<()> {
        let outputs = folder::protecting(&self.network, &self.legacy.file_options(false, true)?);
        folder.iter().try_for_each(|folder| outputs.admit(&folder.join(exchange::design::DESIGN_JSON)))?;
        Ok(pictures.iter().try_for_each(|path| PictureFormat::from_path(path).and_then(|_| outputs.admit(path)))?)
    }

    fn write(&self, path: PathBuf) -> PyResult<Job> {
        let Self { network, legacy } = self.clone();
        Job::start(move || {
            let format = match path.extension() {
                None => Some(NetworkFormat::Problem),
                Some(_) => NetworkFormat::from_extension(&path),
            };
            let endings = "a network's name must end in .json, .csv, .geojson, .stp or .problem";
            let format = format.ok_or_else(|| Error::invalid(path.display().to_string(), endings))?;
            let options = legacy.file_options(false, false)?;
            folder::protecting(&network, &options)
                .write(|outputs| stage_problem(outputs, &path, &network.problem, format, &options.writing))
                .map(print::notes)
        })
    }
}

#[pyfunction]
pub(super) fn read_file(flags: Flags) -> PyResult<Job> {
    Network::start(flags, |source, options| exchange::read_problem(&source.input, options))
}

#[pyfunction]
pub(super) fn read_graph(graph: &Bound<'_, PyAny>, points: Vec<Bound<'_, PyAny>>, flags: Flags) -> PyResult<Job> {
    let graph = Graph {
        names: texts(&graph.getattr("names")?)?,
        nodes: frame(&graph.getattr("nodes")?)?,
        edges: frame(&graph.getattr("edges")?)?,
        ends: copied("the edges", &graph.getattr("ends")?)?,
        is_directed: graph.getattr("is_directed")?.extract()?,
        is_of_tables: graph.getattr("is_of_tables")?.extract()?,
    };
    let points: Vec<Frame> = points.iter().map(frame).collect::<PyResult<_>>()?;
    Network::start(flags, move |_, options| frames::read_graph(graph, &points, options))
}

#[pyfunction]
pub(super) fn read_map(streets: &Bound<'_, PyAny>, points: Vec<Bound<'_, PyAny>>, flags: Flags) -> PyResult<Job> {
    let (streets, points) = (frame(streets)?, points.iter().map(frame).collect::<PyResult<Vec<_>>>()?);
    Network::start(flags, move |_, options| frames::read_map(&streets, &points, options))
}
