//! Making a design by either method, showing it, writing it and checking it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::flags::{Flags, parse};
use super::job::Job;
use super::network::Network;
use crate::cli::args::{LegacyArgs, ProblemArgs};
use crate::cli::{commands, print};
use crate::exchange::design::check_document;
use crate::exchange::design::handover::Handover;
use crate::exchange::design::tables::coordinate_system;
use crate::exchange::{self, DesignFormat, DesignReadOptions, NetworkFormat, check_design, json};
use crate::model::admit_dense_size;
use crate::report::summary::CheckSummary;
use crate::report::{Picture, PictureFormat, RunSummary, design_summary, folder};
use crate::{BestDesign, CheckedDesign, Error, Result, Run};

#[pyclass(frozen, module = "opnet._native")]
pub(super) struct Design(Arc<Solved>);

struct Solved {
    /// With the parameters that it was solved for.
    network: exchange::Network,
    legacy: LegacyArgs,
    answer: Answer,
}

enum Answer {
    Best(Box<BestDesign>),
    Run(Box<Run>),
}

/// The flat coordinates of some shapes, and how many points each has.
type Shapes = (Vec<f64>, Vec<usize>);

/// Gives the design and the start of its JSON.
#[pyfunction]
pub(super) fn design(network: &Network, flags: Flags) -> PyResult<Job> {
    let (args, given): (commands::design::Args, _) = (parse(flags)?, network.clone());
    Job::start_on(args.search.threads(), move |control| {
        let network = args.problem.pose(given.copy())?;
        let limits = control.limits(&args.search, network.problem.scale);
        let best = crate::design(&network.problem, &crate::DesignOptions { limits })?;
        let head = json::to_text(&best.confirmed(&network.problem).head(), false)?;
        let answer = Answer::Best(best.into());
        Ok((Design(Solved { network, legacy: given.legacy, answer }.into()), head))
    })
}

/// Gives the same, and the JSON of the stages.
#[pyfunction]
pub(super) fn run(network: &Network, flags: Flags) -> PyResult<Job> {
    let (args, given): (commands::run::Args, _) = (parse(flags)?, network.clone());
    admit_dense_size(given.network.problem.node_count())?;
    Job::start_on(args.search.threads(), move |control| {
        let network = args.problem.pose(given.copy())?;
        let (problem, mut options) = (&network.problem, args.subgradient.options());
        options.exact_location = args.exact_location.then(|| control.limits(&args.search, problem.scale));
        let run = crate::run(problem, &options)?;
        let head = json::to_text(&run.checked(problem)?.head(), false)?;
        let stages = json::to_text(&RunSummary::new(problem, &run), false)?;
        Ok((Design(Solved { network, legacy: given.legacy, answer: Answer::Run(run.into()) }.into()), head, stages))
    })
}

/// Gives the verdict as JSON and as text.
#[pyfunction]
pub(super) fn check(network: &Network, design: &Bound<'_, PyAny>, flags: Flags) -> PyResult<Job> {
    let (mut args, network): (ProblemArgs, _) = (parse(flags)?, network.network.clone());
    args.source.legacy.is_shared = true;
    let design: std::result::Result<Arc<Solved>, PathBuf> = match design.cast::<Design>() {
        Ok(design) => Ok(design.get().0.clone()),
        Err(_) => Err(design.extract()?),
    };
    Job::start(move || {
        let options = DesignReadOptions { parameters: args.given()?, legacy: args.source.legacy.read_options()? };
        let saved = match design {
            Ok(solved) => check_document(&json::to_text(&solved.checked()?.document()?, false)?, &network, &options),
            Err(path) => check_design(&path, &network, &options),
        }?;
        print::notes(&saved.notes);
        let summary = CheckSummary::new(saved);
        Ok((json::to_text(&summary, false)?, summary.text()))
    })
}

impl Solved {
    fn checked(&self) -> Result<CheckedDesign<'_>> {
        match &self.answer {
            Answer::Best(best) => best.checked(&self.network.problem),
            Answer::Run(run) => run.checked(&self.network.problem),
        }
    }
}

impl Design {
    fn with<T>(&self, work: impl FnOnce(&Solved, &CheckedDesign<'_>) -> Result<T> + Send + 'static) -> PyResult<Job>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let solved = self.0.clone();
        Job::start(move || work(&solved, &solved.checked()?))
    }
}

#[pymethods]
impl Design {
    fn document(&self) -> PyResult<Job> {
        self.with(|_, design| json::to_text(&design.document()?, false))
    }

    fn summary(&self) -> PyResult<Job> {
        self.with(|solved, design| match &solved.answer {
            Answer::Best(_) => Ok(design_summary(design)),
            Answer::Run(run) => Ok(RunSummary::new(design.problem, run).to_string()),
        })
    }

    /// Gives the columns as JSON, any shapes, and their coordinate system.
    fn table(&self, name: String) -> PyResult<Job> {
        self.with(move |_, design| {
            let table = match &*name {
                "links" => design.link_table()?,
                "sites" => design.site_table(),
                _ => design.assignment_table()?,
            };
            let shapes: Option<Shapes> = table.shapes.map(|shapes| {
                let coordinates = shapes.iter().flatten().flat_map(|point| [point.x, point.y]);
                (coordinates.collect(), shapes.iter().map(Vec::len).collect())
            });
            Ok((json::to_text(&table.columns, false)?, shapes, coordinate_system(design.problem)))
        })
    }

    fn quantities(&self) -> PyResult<Job> {
        self.with(|_, design| Handover::new(design)?.quantities_csv())
    }

    fn picture(&self) -> PyResult<Job> {
        self.with(
            |_, design| Ok(Picture::new(design.problem, std::slice::from_ref(design))?.render(PictureFormat::Svg)),
        )
    }

    /// Writes a folder, pictures, and a file in the format that its name asks for: all or none.
    fn write(
        &self,
        folder: Option<PathBuf>,
        pictures: Vec<PathBuf>,
        file: Option<PathBuf>,
        zero_time: bool,
    ) -> PyResult<Job> {
        self.with(move |Solved { network, legacy, answer }, design| {
            let may_widen = matches!(answer, Answer::Best(_)) || network.format != NetworkFormat::Problem;
            let options = legacy.file_options(zero_time, may_widen)?;
            let mut outputs = folder::protecting(network, &options);
            let notes = match (&folder, answer) {
                (Some(out), Answer::Best(_)) => folder::stage_design(&mut outputs, out, network, design, &options)?,
                (Some(out), Answer::Run(run)) => folder::stage_run(&mut outputs, out, network, run, &options)?,
                (None, _) => Vec::new(),
            };
            folder::stage_pictures(&mut outputs, &pictures, design)?;
            if let Some(file) = &file {
                let endings = "a design's name must end in .json, .csv, .geojson or .gpkg";
                let format = DesignFormat::from_extension(file);
                design.stage(
                    &mut outputs,
                    file,
                    format.ok_or_else(|| Error::invalid(file.display().to_string(), endings))?,
                )?;
            }
            outputs.commit().map(|()| print::notes(notes))
        })
    }
}
