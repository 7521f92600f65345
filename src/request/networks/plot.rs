//! A picture of a network and its designs.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::recall::as_it_was_read;
use crate::exchange::design::write::BoundKeys;
use crate::exchange::{DesignReadOptions, GivenParameters, SavedDesign, read_design};
use crate::message::{Notes, Setting};
use crate::model::Decimal;
use crate::report::{Picture, PictureFormat};
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::{Loaded, Source};
use crate::request::settings::{Fields, Origin, Visitor};
use crate::thesis::rdwr::{FileKind, Folder};
use crate::{CheckedDesign, InputError, Result, files};

/// Draws a network and any saved designs: `opnet plot`.
///
/// What `source` does not say of how to read the network is taken from the `settings.toml` beside a design.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlotRequest {
    /// The SVG or HTML files to write. There must be one at least.
    pub out: Vec<PathBuf>,
    /// What to write, whatever the files are called.
    pub to: Option<PictureFormat>,
    /// These override those that a design was made with.
    pub parameters: GivenParameters,
    /// The network, or a folder that the 1991 method wrote.
    pub source: Source,
    /// JSON, CSV, GeoJSON, GeoPackage or PRSOLUT files, or folders that hold them.
    pub designs: Vec<PathBuf>,
    origin: Origin,
}

request!(PlotRequest => Plotted);

/// What was drawn. It serialises as `opnet plot` prints it.
#[derive(Debug, Serialize)]
pub struct Plotted {
    written: Vec<String>,
    designs: Vec<Drawn>,
}

#[derive(Debug, Serialize)]
struct Drawn {
    file: String,
    cost: Decimal,
    #[serde(flatten)]
    bound: BoundKeys,
}

impl Fields for PlotRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { out, to, parameters, source, designs, origin: _ } = self;
        each(Setting::OUT, out);
        each(Setting::TO, to);
        parameters.visit(each);
        source.visit(each);
        each(Setting::DESIGNS, designs);
    }
}

impl Job for PlotRequest {
    type Answer = Plotted;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Plotted> {
        required(self.out.first(), Setting::OUT)?;
        let (mut source, mut paths, input) = (self.source.clone(), self.designs.clone(), self.source.path()?);
        if let Some(folder) = Folder::recognise(input, &source.legacy.read_options(&context.notes)?)? {
            let (problem, prsolut) = files_of_run(input, &folder)?;
            source.input = Some(problem);
            paths.splice(..0, prsolut);
        }
        let formats = self.out.iter().map(|path| self.to.map_or_else(|| PictureFormat::from_path(path), Ok));
        let formats = formats.collect::<Result<Vec<_>>>()?;

        let (mut loaded, saved) = self.read_all(&source, &paths, &context.notes)?;
        let designs = saved.iter().map(SavedDesign::checked).collect::<Result<Vec<_>>>()?;

        let picture = Picture::new(&loaded.network.problem, &designs)?.named(&loaded.network, &paths);
        loaded.network.inputs.extend(saved.iter().map(|saved| saved.file.clone()));
        loaded.outputs().write(|outputs| {
            let mut pictures = self.out.iter().zip(formats);
            pictures.try_for_each(|(path, format)| outputs.add_bytes(path, picture.render(format).as_bytes()))
        })?;
        let written = self.out.iter().map(|path| path.display().to_string()).collect();
        Ok(Plotted { written, designs: saved.iter().zip(&designs).map(Drawn::new).collect() })
    }
}

impl PlotRequest {
    /// All designs share one reading of the network. One that is not valid there may have its own, as a later phase has.
    fn read_all(&self, source: &Source, paths: &[PathBuf], notes: &Notes) -> Result<(Loaded, Vec<SavedDesign>)> {
        let together = |paths: &[PathBuf]| {
            let (own_notes, read) =
                (Notes::default(), |source: &Source, notes: &Notes| self.read(source, paths, notes));
            let all_fit = |(_, saved): &(Loaded, Vec<SavedDesign>)| saved.iter().all(SavedDesign::fits);
            (as_it_was_read(source, paths, &own_notes, read, all_fit), own_notes)
        };
        let merit = |saved: &[SavedDesign]| {
            (saved.iter().all(SavedDesign::fits), saved.iter().filter(|saved| saved.verdict.is_valid()).count())
        };
        let (shared, shared_notes) = together(paths);
        let shared_merit = shared.as_ref().map_or((false, 0), |(_, saved)| merit(saved));
        let is_a_stream =
            source.input.iter().chain(&source.nodes_files).chain(paths).any(|path| files::is_stream(path));
        if paths.len() > 1 && shared_merit < (true, paths.len()) && !is_a_stream {
            let (apart, own_notes): (Vec<_>, Vec<_>) = paths.chunks(1).map(together).unzip();
            let (readings, saved): (Vec<Loaded>, Vec<_>) = apart.into_iter().flatten().unzip();
            let saved: Vec<SavedDesign> = saved.into_iter().flatten().collect();
            let inputs: Vec<PathBuf> = readings.iter().flat_map(|loaded| loaded.network.inputs.clone()).collect();
            let is_better = saved.len() == paths.len() && merit(&saved) > shared_merit;
            if let Some(mut first) = readings.into_iter().next().filter(|_| is_better) {
                own_notes.iter().for_each(|own| notes.extend(own.take()));
                first.network.inputs = inputs;
                return Ok((first, saved));
            }
        }
        notes.extend(shared_notes.take());
        shared
    }

    fn read(&self, source: &Source, paths: &[PathBuf], notes: &Notes) -> Result<(Loaded, Vec<SavedDesign>)> {
        let mut loaded = source.read_beside(paths, notes)?;
        let options = DesignReadOptions { parameters: self.parameters.clone(), legacy: loaded.reading.clone() };
        let mut saved = Vec::new();
        for path in paths {
            let mut design = read_design(path, &loaded.network, &options)?;
            notes.extend(design.take_notes());
            saved.push(design);
        }
        if saved.is_empty() {
            loaded.network.set_parameters(&self.parameters)?;
            notes.extend(loaded.network.take_notes());
        }
        Ok((loaded, saved))
    }
}

/// A folder's PROBLEM and PRSOLUT. The first has no names, so of the folder's designs only the second is sure to fit it.
fn files_of_run(path: &Path, folder: &Folder) -> Result<(PathBuf, Option<PathBuf>)> {
    let cause =
        || format!("it holds no PROBLEM: name the network first, as in `opnet plot NETWORK {}`", path.display());
    Ok((
        folder.find(FileKind::Problem)?.ok_or_else(|| InputError::new(path, cause()))?,
        folder.find(FileKind::Prsolut)?,
    ))
}

impl Drawn {
    fn new((saved, design): (&SavedDesign, &CheckedDesign<'_>)) -> Self {
        let (cost, scale) = (design.costs().total, design.problem.scale);
        let bound = BoundKeys::new(design.bound(), Some(cost), scale);
        Self { file: saved.file.display().to_string(), cost: scale.show_cost(cost), bound }
    }
}
