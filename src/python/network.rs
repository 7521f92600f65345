//! A network, read once and solved any number of times.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyType;

use super::frames::{copied, frame, texts};
use super::job::Job;
use super::keywords::Keywords;
use super::pickling::{self, Reduced};
use crate::exchange::network::frames::{self, Graph};
use crate::exchange::network::write::stage_problem;
use crate::exchange::{self, NetworkFormat, ReadOptions};
use crate::message::{Notes, Setting};
use crate::report::{Picture, PictureFormat};
use crate::request::Source;
use crate::request::parts::Loaded;
use crate::request::settings::{absolute, to_toml};
use crate::table::frame::Frame;
use crate::{Error, Result};

#[pyclass(frozen, module = "opnet._native")]
#[derive(Clone)]
pub(super) struct Network(pub(super) Arc<Loaded>);

/// An earlier design, or some points.
#[derive(FromPyObject)]
enum Earlier {
    Text((String,)),
    File(PathBuf),
}

impl Earlier {
    /// Its name and its content. A file's path is added to `files`.
    fn read(
        self,
        setting: Setting,
        network: &mut exchange::Network,
        files: &mut Vec<PathBuf>,
    ) -> Result<(PathBuf, Vec<u8>)> {
        match self {
            Self::Text((text,)) => Ok((setting.key().replace('-', "_").into(), text.into())),
            Self::File(path) => {
                let whole = std::path::absolute(&path).map_err(|failure| Error::io(&path, failure))?;
                network.read_earlier(&whole).inspect(|_| files.push(whole.clone()))
            }
        }
    }
}

impl Network {
    fn of_frames(
        keywords: Keywords,
        read: impl FnOnce(&ReadOptions) -> Result<exchange::Network> + Send + 'static,
    ) -> PyResult<Job> {
        let mut source = Source::default();
        keywords.settings()?.fill(&mut source)?;
        Job::start(move |context| {
            let options = source.options(&context.notes)?;
            Ok(Self(Loaded::new(read(&options)?, options, &context.notes).into()))
        })
    }

    /// A copy to solve. It takes the place of a request's `source`, which a settings file may have filled in.
    pub(super) fn in_place_of(&self, source: &mut Source, notes: &Notes) -> Loaded {
        absolute(source);
        let [asked, own] = [std::mem::take(source), self.0.source.clone()].map(|mut source| to_toml(&mut source));
        let unmet = asked.lines().filter(|line| own.lines().all(|met| met != *line));
        let keys: Vec<&str> = unmet.filter_map(|line| line.split(' ').next()).collect();
        if !keys.is_empty() {
            notes
                .add(format!("the Network has been read already, so these settings are not used: {}", keys.join(", ")));
        }
        (*self.0).clone()
    }
}

#[pymethods]
impl Network {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        pickling::reduce(&py.get_type::<Self>(), &self.0)
    }

    #[classmethod]
    fn restored(class: &Bound<'_, PyType>, version: &str, state: &[u8]) -> PyResult<Self> {
        pickling::restore(class.py(), version, state).map(Self)
    }

    /// The nodes, the arcs, and the nodes with demand.
    fn counts(&self) -> (usize, usize, usize) {
        let problem = &self.0.network.problem;
        (problem.node_count(), problem.arcs.len(), problem.demanding_nodes().count())
    }

    /// Gives a copy in which some designs are built, and which has only some sites.
    fn going_on(&self, built: Vec<Earlier>, sites: Option<Earlier>) -> PyResult<Job> {
        let mut loaded = (*self.0).clone();
        Job::start(move |context| {
            let Loaded { network, source, .. } = &mut loaded;
            for earlier in built {
                let (name, bytes) = earlier.read(Setting::BUILT, network, &mut source.built)?;
                network.take_as_built(&name, &bytes)?;
            }
            if let Some(earlier) = sites {
                let mut files = Vec::new();
                let (name, bytes) = earlier.read(Setting::SITES_FROM, network, &mut files)?;
                network.take_sites_from(&name, &bytes)?;
                source.sites_from = files.pop();
            }
            context.notes.extend(network.take_notes());
            Ok(Self(loaded.into()))
        })
    }

    fn picture(&self) -> PyResult<Job> {
        let loaded = self.0.clone();
        Job::start(move |_| Ok(Picture::new(&loaded.network.problem, &[])?.render(PictureFormat::Svg)))
    }

    fn write(&self, path: PathBuf) -> PyResult<Job> {
        let loaded = self.0.clone();
        Job::start(move |context| {
            let format = match path.extension() {
                None => Some(NetworkFormat::Problem),
                Some(_) => NetworkFormat::from_extension(&path),
            };
            let endings = "a network's name must end in .json, .csv, .geojson, .stp or .problem";
            let format = format.ok_or_else(|| Error::invalid(path.display().to_string(), endings))?;
            let (problem, writing) = (&loaded.network.problem, loaded.file_options(false, &context.notes).writing);
            let notes = loaded.outputs().write(|outputs| stage_problem(outputs, &path, problem, format, &writing))?;
            context.notes.extend(notes);
            Ok(())
        })
    }
}

/// Unless it `is_alone`, the keywords are those of a whole job, which will judge the rest of them.
#[pyfunction]
pub(super) fn read_file(keywords: Keywords, is_alone: bool) -> PyResult<Job> {
    let (mut source, mut settings) = (Source::default(), keywords.settings()?);
    settings.fill(&mut source)?;
    let origin = is_alone.then(|| settings.finish()).transpose()?.unwrap_or_default();
    Job::start(move |context| {
        context.notes.extend(origin.note());
        let mut loaded = source.read(&context.notes)?;
        loaded.network.inputs.extend(origin.file);
        // The folder may change before a result is written, and no result may replace an input.
        for input in &mut loaded.network.inputs {
            *input = std::path::absolute(&*input).map_err(|failure| Error::io(input, failure))?;
        }
        absolute(&mut loaded.source);
        Ok(Network(loaded.into()))
    })
}

#[pyfunction]
pub(super) fn read_graph(graph: &Bound<'_, PyAny>, points: Vec<Bound<'_, PyAny>>, keywords: Keywords) -> PyResult<Job> {
    let graph = Graph {
        names: texts(&graph.getattr("names")?)?,
        nodes: frame(&graph.getattr("nodes")?)?,
        edges: frame(&graph.getattr("edges")?)?,
        ends: copied("the edges", &graph.getattr("ends")?)?,
        is_directed: graph.getattr("is_directed")?.extract()?,
        is_of_tables: graph.getattr("is_of_tables")?.extract()?,
    };
    let points: Vec<Frame> = points.iter().map(frame).collect::<PyResult<_>>()?;
    Network::of_frames(keywords, move |options| frames::read_graph(graph, &points, options))
}

#[pyfunction]
pub(super) fn read_map(streets: &Bound<'_, PyAny>, points: Vec<Bound<'_, PyAny>>, keywords: Keywords) -> PyResult<Job> {
    let (streets, points) = (frame(streets)?, points.iter().map(frame).collect::<PyResult<Vec<_>>>()?);
    Network::of_frames(keywords, move |options| frames::read_map(&streets, &points, options))
}
