//! A design with its network, and the files that it goes into.

use std::fmt;
use std::path::PathBuf;

use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use super::saved_settings::Repeatable;
use crate::exchange::{DesignFormat, Network, NetworkFormat, SavedDesign};
use crate::gis::streets::Ground;
use crate::message::{Notes, Setting};
use crate::report::{PictureFormat, RunSummary, design_summary, folder};
use crate::request::parts::Loaded;
use crate::{BestDesign, CheckedDesign, Error, Result, Run, files};

/// A network and the design that was made for it. It displays and serialises as its command prints it.
#[derive(Debug)]
pub struct Solved {
    loaded: Loaded,
    found: Found,
}

#[derive(Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Found {
    Best(Box<BestDesign>, Box<Repeatable>),
    Run(Box<Run>),
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    Saved(Box<SavedDesign>),
}

/// Where a design is written.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Destination {
    pub(crate) folder: Option<PathBuf>,
    pub(crate) pictures: Vec<PathBuf>,
    /// One file, in the format that its name asks for.
    pub(crate) file: Option<PathBuf>,
    /// Whether the folder gets KML too.
    pub(crate) kml: bool,
    pub(crate) zero_time: bool,
    /// Whether the results of a PROBLEM get the wide layout where they need it, as those of other networks do.
    pub(crate) may_widen: bool,
}

impl Destination {
    /// Refuses what could not be written, before any time is spent on solving. `names` are those in the folder.
    pub(super) fn admit<'a>(&self, loaded: &Loaded, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
        let outputs = loaded.outputs();
        if self.kml && Ground::of(&loaded.network.problem).crs.is_local() {
            return Err(Error::invalid(Setting::KML, "it needs a network that has a place on the Earth"));
        }
        if let Some(folder) = &self.folder {
            // These come from the design that is read, if that is in this folder.
            let earlier = ["design.geojson", "design.gpkg", "design.csv"].map(|name| folder.join(name));
            earlier.iter().filter(|path| outputs.is_input(path)).try_for_each(|path| outputs.try_out(path))?;
            files::refuse_stream_as_folder(folder)?;
            names.into_iter().try_for_each(|name| outputs.try_out(&folder.join(name)))?;
        }
        self.pictures.iter().try_for_each(|path| PictureFormat::from_path(path).and_then(|_| outputs.try_out(path)))
    }
}

impl Solved {
    pub(crate) fn new(loaded: Loaded, found: Found) -> Self {
        Self { loaded, found }
    }

    /// An error unless the design is valid.
    #[cfg(feature = "python")]
    pub(super) fn of_saved(mut loaded: Loaded, saved: SavedDesign) -> Result<Self> {
        loaded.network.problem = saved.checked()?.problem.clone();
        loaded.network.inputs.extend(std::path::absolute(&saved.file));
        Ok(Self::new(loaded, Found::Saved(saved.into())))
    }

    #[cfg(feature = "python")]
    pub(crate) fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    /// All that it holds, unlike what it serialises as.
    #[cfg(feature = "python")]
    pub(crate) fn state(&self) -> (&Loaded, &Found) {
        (&self.loaded, &self.found)
    }

    /// With the parameters that it was solved for.
    pub fn network(&self) -> &Network {
        &self.loaded.network
    }

    /// The optimiser's result, if this answers a [`DesignRequest`](crate::request::DesignRequest).
    pub fn best(&self) -> Option<&BestDesign> {
        if let Found::Best(best, _) = &self.found { Some(best) } else { None }
    }

    /// The stages of the 1991 method, if this answers a [`RunRequest`](crate::request::RunRequest).
    pub fn stages(&self) -> Option<&Run> {
        if let Found::Run(run) = &self.found { Some(run) } else { None }
    }

    /// The design, ready to be drawn or written.
    pub fn checked(&self) -> Result<CheckedDesign<'_>> {
        let problem = &self.network().problem;
        match &self.found {
            Found::Best(best, _) => Ok(best.confirmed(problem)),
            Found::Run(run) => run.checked(problem),
            Found::Saved(saved) => saved.checked(),
        }
    }

    /// Writes all that `to` names, or nothing.
    pub(crate) fn write(&self, to: &Destination, notes: &Notes) -> Result<()> {
        if to.folder.is_none() && to.pictures.is_empty() && to.file.is_none() {
            return Ok(());
        }
        let (network, design, mut outputs) = (self.network(), self.checked()?, self.loaded.outputs());
        let mut remarks = Vec::new();
        if let Some(out) = &to.folder {
            // A network in a modern format never asked for ten columns.
            let may_widen = to.may_widen || self.best().is_some() || network.format != NetworkFormat::Problem;
            let mut options = self.loaded.file_options(may_widen, notes);
            options.zero_time = to.zero_time;
            match &self.found {
                Found::Best(_, request) => {
                    remarks.extend(folder::stage_design(&mut outputs, out, network, &design, &options)?);
                    remarks.extend(request.stage(&mut outputs, out)?);
                }
                Found::Run(run) => remarks.extend(folder::stage_run(&mut outputs, out, network, run, &options)?),
                Found::Saved(_) => remarks.extend(folder::stage_design(&mut outputs, out, network, &design, &options)?),
            }
            if to.kml {
                design.stage(&mut outputs, &out.join(folder::KML), DesignFormat::Kml)?;
            }
            remarks.extend(folder::warning_of_older_files(&outputs, out));
        }
        folder::stage_pictures(&mut outputs, &to.pictures, network, &design)?;
        if let Some(file) = &to.file {
            let endings = "a design's name must end in .json, .csv, .geojson, .gpkg, .kml or .xlsx";
            let format = DesignFormat::from_extension(file);
            design.stage(
                &mut outputs,
                file,
                format.ok_or_else(|| Error::invalid(file.display().to_string(), endings))?,
            )?;
        }
        outputs.commit().map(|()| notes.extend(remarks))
    }
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = &self.network().problem;
        match &self.found {
            Found::Run(run) => RunSummary::new(problem, run).fmt(f),
            _ => f.write_str(&design_summary(&self.checked().map_err(|_| fmt::Error)?)),
        }
    }
}

impl Serialize for Solved {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let problem = &self.network().problem;
        match &self.found {
            Found::Run(run) => RunSummary::new(problem, run).serialize(serializer),
            _ => self.checked().and_then(|it| it.document()).map_err(S::Error::custom)?.serialize(serializer),
        }
    }
}
