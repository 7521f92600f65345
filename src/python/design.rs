//! Making a design by either method, showing it, writing it and checking it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyType;

use super::job::Job;
use super::keywords::Keywords;
use super::network::Network;
use super::pickling::{self, Reduced};
use super::pieces::{Piece, pieces};
use crate::exchange::design::handover::Handover;
use crate::exchange::design::layers::Layers;
use crate::exchange::design::tables::coordinate_system;
use crate::exchange::json;
use crate::report::{Picture, PictureFormat};
use crate::request::job::Job as _;
use crate::request::networks::solved::Destination;
use crate::request::{CheckRequest, DesignRequest, RunRequest, Solved};
use crate::{CheckedDesign, Result};

#[pyclass(frozen, module = "opnet._native")]
pub(super) struct Design {
    solved: Arc<Solved>,
    /// Where its request asked for it to be written.
    destination: Destination,
}

/// The flat coordinates of some shapes, and how many points each has.
type Shapes = (Vec<f64>, Vec<usize>);

/// Gives the design and the start of its JSON. Nothing is written yet, since Ctrl-C may have ended the search.
#[pyfunction]
pub(super) fn design(network: &Network, keywords: Keywords, start: Option<String>) -> PyResult<Job> {
    let (mut request, network): (DesignRequest, _) = (keywords.request()?, network.clone());
    Job::start_on(request.search.threads, move |context| {
        request.admit(&context.notes)?;
        let loaded = network.in_place_of(&mut request.source, &context.notes);
        Design::with_head(request.solve(loaded, start, context)?, request.destination())
    })
}

/// Gives the same, and the JSON of the stages.
#[pyfunction]
pub(super) fn run(network: &Network, keywords: Keywords) -> PyResult<Job> {
    let (mut request, network): (RunRequest, _) = (keywords.request()?, network.clone());
    Job::start_on(request.search.threads, move |context| {
        request.admit(&context.notes)?;
        let loaded = network.in_place_of(&mut request.source, &context.notes);
        let solved = request.solve(loaded, context)?;
        let stages = json::to_text(&solved, false)?;
        Design::with_head(solved, request.destination()).map(|(design, head)| (design, head, stages))
    })
}

/// Gives the same for a saved design. The keywords name it, and the network where that is `None`.
#[pyfunction]
pub(super) fn read_design(network: Option<&Network>, keywords: Keywords) -> PyResult<Job> {
    let (request, loaded): (CheckRequest, _) = (keywords.request()?, network.map(|network| (*network.0).clone()));
    Job::start(move |context| {
        request.admit(&context.notes)?;
        Design::with_head(request.open(loaded, &context.notes)?, Destination::default())
    })
}

/// Gives the verdict as JSON and as text. The keywords name the network or the design's `text`, where that is `None`.
#[pyfunction]
pub(super) fn check(network: Option<&Network>, text: Option<String>, keywords: Keywords) -> PyResult<Job> {
    let (request, loaded): (CheckRequest, _) = (keywords.request()?, network.map(|network| network.0.clone()));
    Job::start(move |context| {
        let judged = match loaded {
            Some(loaded) => request
                .admit(&context.notes)
                .and_then(|()| request.judge(&loaded.network, text.as_deref(), &context.notes)),
            None => request.answer(context),
        }?;
        Ok((json::to_text(&judged, false)?, pieces(&judged.message())))
    })
}

impl Design {
    fn with_head(solved: Solved, destination: Destination) -> Result<(Self, String)> {
        let head = json::to_text(&solved.checked()?.head(), false)?;
        Ok((Self { solved: solved.into(), destination }, head))
    }

    fn with<T>(&self, work: impl FnOnce(&CheckedDesign<'_>) -> Result<T> + Send + 'static) -> PyResult<Job>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let solved = self.solved.clone();
        Job::start(move |_| work(&solved.checked()?))
    }

    fn write_to(&self, destination: Destination) -> PyResult<Job> {
        let solved = self.solved.clone();
        Job::start(move |context| solved.write(&destination, &context.notes))
    }
}

#[pymethods]
impl Design {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        pickling::reduce(&py.get_type::<Self>(), &(self.solved.state(), &self.destination))
    }

    #[classmethod]
    fn restored(class: &Bound<'_, PyType>, version: &str, state: &[u8]) -> PyResult<Self> {
        let ((loaded, found), destination) = pickling::restore(class.py(), version, state)?;
        Ok(Self { solved: Solved::new(loaded, found).into(), destination })
    }

    fn document(&self) -> PyResult<Job> {
        self.with(|design| json::to_text(&design.document()?, false))
    }

    /// The text from which another search goes on: GeoJSON, which says where everything is, or else JSON.
    fn drawing(&self) -> PyResult<Job> {
        self.with(|design| match design.is_mappable() {
            true => Ok(String::from_utf8_lossy(&Handover::new(design)?.geojson()?).into_owned()),
            false => json::to_text(&design.document()?, false),
        })
    }

    fn network(&self) -> Network {
        Network(self.solved.loaded().clone().into())
    }

    fn summary(&self) -> PyResult<Job> {
        let solved = self.solved.clone();
        Job::start(move |_| Ok(solved.to_string()))
    }

    /// Why each customer that is no part of the problem is not.
    fn reasons(&self) -> Vec<Vec<Piece>> {
        self.solved.network().unserved_reasons.iter().map(pieces).collect()
    }

    /// Gives the columns as JSON, any shapes, and their coordinate system.
    fn table(&self, name: String) -> PyResult<Job> {
        self.with(move |design| {
            let handover = Handover::new(design)?;
            let layers = Layers::new(&handover);
            let table = layers.table(&name);
            let shapes: Option<Shapes> = table.shapes.map(|shapes| {
                let coordinates = shapes.iter().flatten().flat_map(|point| [point.x, point.y]);
                (coordinates.collect(), shapes.iter().map(Vec::len).collect())
            });
            Ok((json::to_text(&table.columns, false)?, shapes, coordinate_system(design.problem)))
        })
    }

    fn quantities(&self) -> PyResult<Job> {
        self.with(|design| Handover::new(design)?.quantities_csv())
    }

    fn picture(&self) -> PyResult<Job> {
        self.with(|design| Ok(Picture::new(design.problem, std::slice::from_ref(design))?.render(PictureFormat::Svg)))
    }

    /// Writes a folder, pictures, and a file in the format that its name asks for: all or none.
    fn write(
        &self,
        folder: Option<PathBuf>,
        pictures: Vec<PathBuf>,
        file: Option<PathBuf>,
        zero_time: bool,
    ) -> PyResult<Job> {
        self.write_to(Destination { folder, pictures, file, zero_time, ..Destination::default() })
    }

    /// Writes whatever its request asked for.
    fn write_as_asked(&self) -> PyResult<Job> {
        self.write_to(self.destination.clone())
    }
}
