//! Writing the `settings.toml` beside a design, which repeats the run.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::exchange::GivenParameters;
use crate::exchange::design::{FIRST_LINE_OF_SETTINGS, SETTINGS_FILES, is_our_settings_file};
use crate::files::{self, Outputs};
use crate::message::{Note, Setting};
use crate::request::parts::{SearchSettings, Source};
use crate::request::settings::{self, Fields, Visitor};

/// The settings that a design depends on.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Repeatable {
    source: Source,
    parameters: GivenParameters,
    start: Option<PathBuf>,
    search: SearchSettings,
}

impl Fields for Repeatable {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { source, parameters, start, search } = self;
        source.visit(each);
        parameters.visit(each);
        each(Setting::START, start);
        search.visit(each);
    }
}

impl Repeatable {
    pub(super) fn new(
        source: &Source,
        parameters: &GivenParameters,
        start: Option<PathBuf>,
        search: SearchSettings,
    ) -> Self {
        let search = SearchSettings { threads: None, ..search };
        let mut source = source.clone();
        // Whoever checks the design must not write the listing again.
        (source.legacy.program.listing, source.legacy.program.printer) = (None, None);
        Self { source, parameters: parameters.clone(), start, search }
    }

    /// Takes the second name if the first is an input or is not ours. `folder` must exist.
    pub(super) fn stage(&self, outputs: &mut Outputs, folder: &Path) -> Result<Option<Note>> {
        let mut moved = self.clone();
        settings::relative_to(folder, &mut moved);
        let advice = match self.source.input {
            Some(_) => "`opnet design --settings FILE` repeats the run; paths are relative to this file.",
            None => "The network came from no file: give one to `opnet design --settings FILE` to repeat the run.",
        };
        let text = format!("{FIRST_LINE_OF_SETTINGS}\n# {advice}\n{}", settings::to_toml(&mut moved));
        let [usual, second] = SETTINGS_FILES.map(|name| folder.join(name));
        for path in [&usual, &second] {
            let is_taken = outputs.is_input(path) || (path.exists() && !is_our_settings_file(path));
            if !is_taken {
                let note = || {
                    format!("{} is left as it is, so this run's settings are in {}", usual.display(), path.display())
                };
                return outputs.add_bytes(path, text.as_bytes()).map(|()| (*path == second).then(|| note().into()));
            }
            if files::read(path).is_ok_and(|present| present == text.as_bytes()) {
                return Ok(None);
            }
        }
        Ok(Some(format!("{} is left as it is, so this run's settings are not saved", second.display()).into()))
    }
}
