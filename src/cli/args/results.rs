//! Where `run` and `design` send their results.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::check::CheckedDesign;
use crate::cli::print;
use crate::files::{self, Outputs};
use crate::report::{PictureFormat, folder};
use crate::{Error, Result};

pub(crate) const DEFAULT_FOLDER: &str = "opnet-out";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ResultArgs {
    /// Print the result as one JSON object
    #[arg(long, help_heading = None)]
    json: bool,
    /// Draw the design: FILE.svg for a picture, FILE.html for a report to explore; may be repeated
    #[arg(long, value_name = "FILE", help_heading = None)]
    plot: Vec<PathBuf>,
}

impl ResultArgs {
    /// Refuses outputs that could not be written, before any time is spent on solving. `names` are those in `folder`.
    pub(crate) fn admit<'a>(
        &self,
        outputs: &Outputs,
        folder: Option<&Path>,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        if self.json && self.plots_to_standard_output() {
            return Err(Error::invalid("--plot", "standard output is taken by --json"));
        }
        if let Some(folder) = folder {
            files::refuse_stream_as_folder(folder)?;
            names.into_iter().try_for_each(|name| outputs.admit(&folder.join(name)))?;
        }
        self.plot.iter().try_for_each(|path| PictureFormat::from_path(path).and_then(|_| outputs.admit(path)))
    }

    fn plots_to_standard_output(&self) -> bool {
        self.plot.iter().any(|path| files::is_standard_stream(path))
    }

    pub(crate) fn stage_pictures(&self, outputs: &mut Outputs, design: &CheckedDesign<'_>) -> Result<()> {
        folder::stage_pictures(outputs, &self.plot, design)
    }

    /// Prints the JSON or the text. The text gives way to a picture on standard output.
    pub(crate) fn print<T: Serialize>(&self, json: impl FnOnce() -> Result<T>, text: &str) -> Result<()> {
        if self.json {
            return print::json(&json()?);
        }
        if self.plots_to_standard_output() {
            print::message(text.trim_end());
            return Ok(());
        }
        print::text(text)
    }
}
