//! The `settings.toml` beside a design: it repeats the run, and tells `check` and `plot` how the network was read.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::exchange::GivenParameters;
use crate::files::{self, Outputs};
use crate::message::{Message, Note, Notes, Value, message};
use crate::report::folder::{FIRST_LINE_OF_SETTINGS, SETTINGS_FILES, is_our_settings_file};
use crate::request::parts::{SearchSettings, Source};
use crate::request::settings::{self, Count, Fields, Kind, Settings, Visitor};

/// The settings that a design depends on.
#[derive(Clone, Debug)]
pub(super) struct Repeatable {
    source: Source,
    parameters: GivenParameters,
    search: SearchSettings,
}

impl Fields for Repeatable {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { source, parameters, search } = self;
        source.visit(each);
        parameters.visit(each);
        search.visit(each);
    }
}

impl Repeatable {
    pub(super) fn new(source: &Source, parameters: &GivenParameters, search: SearchSettings) -> Self {
        let search = SearchSettings { threads: None, ..search };
        Self { source: source.clone(), parameters: parameters.clone(), search }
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
                let note = || format!("{} is left as it is, so this run's are in {}", usual.display(), path.display());
                return outputs.add_bytes(path, text.as_bytes()).map(|()| (*path == second).then(|| note().into()));
            }
            if files::read(path).is_ok_and(|present| present == text.as_bytes()) {
                return Ok(None);
            }
        }
        Ok(Some(format!("{} is left as it is, so this run's settings are not saved", second.display()).into()))
    }
}

/// How a design's network was read, for all that a request does not say itself.
struct Recalled {
    source: Source,
    note: Message,
    is_same_file: bool,
}

impl Recalled {
    fn beside(design: &Path, given: &Source) -> Result<Option<Self>> {
        let Some(file) = settings_beside(design) else { return Ok(None) };
        let mut saved = Source::default();
        settings::read_file(&file)?.fill(&mut saved)?;
        let Some((then, now)) = saved.input.take().zip(given.input.as_deref()) else { return Ok(None) };
        let is_same_file = then.file_name() == now.file_name() || files::same_file(&then, now);

        let (mut source, mut own) = (given.clone(), Vec::new());
        settings::for_each_given(&mut source, |setting, _, _| own.push(setting));
        let (mut lacking, mut mentions) = (Settings::default(), Vec::new());
        settings::for_each_given(&mut saved, |setting, form, texts| {
            // Another network has other files with it.
            if !own.contains(&setting) && (is_same_file || !matches!(form.kind, Kind::Path(_))) {
                let mut words: Vec<String> = texts.iter().map(|text| text.to_string_lossy().into_owned()).collect();
                mentions.push(setting.with(match (form.count, form.kind) {
                    (Count::Switch, _) => Value::On,
                    (Count::One, Kind::Number) => Value::Number(words.remove(0)),
                    _ => Value::Words(words),
                }));
                lacking.give(setting.key(), texts);
            }
        });
        if mentions.is_empty() {
            return Ok(None);
        }
        lacking.fill(&mut source)?;
        let note = message![format!("not given, so taken from {}: ", file.display()), Message::join(mentions, " ")];
        Ok(Some(Self { source, note, is_same_file }))
    }
}

/// The newer of the two names, in a design's folder.
fn settings_beside(design: &Path) -> Option<PathBuf> {
    let folder = if design.is_dir() { design } else { design.parent().filter(|_| design.is_file())? };
    let ours = SETTINGS_FILES.into_iter().map(|name| folder.join(name)).filter(|path| is_our_settings_file(path));
    ours.max_by_key(|path| path.metadata().and_then(|found| found.modified()).ok())
}

/// Has `attempt` read the network as it was read for the first of `designs` that says so.
///
/// The settings may be left from another run, or be for another network. So if the outcome is not `is_good`, `given` is
/// tried as it stands.
pub(super) fn as_it_was_read<T>(
    (given, designs): (&Source, &[PathBuf]),
    notes: &Notes,
    attempt: impl Fn(&Source, &Notes) -> Result<T>,
    is_good: impl Fn(&T) -> bool,
) -> Result<T> {
    let inputs = || given.input.iter().chain(&given.nodes_files).chain(designs);
    let may_read_twice = inputs().all(|path| !files::is_stream(path));
    let mut found =
        designs.iter().filter(|_| may_read_twice).filter_map(|design| Recalled::beside(design, given).transpose());
    let recalled = match found.next() {
        None => return attempt(given, notes),
        Some(Ok(recalled)) => recalled,
        Some(Err(fault)) => {
            notes.add(message!["the settings beside the design are not used: ", fault.message()]);
            return attempt(given, notes);
        }
    };
    let mut own_notes = Notes::default();
    own_notes.add(recalled.note);
    let mut outcome = attempt(&recalled.source, &own_notes);
    if !outcome.as_ref().is_ok_and(&is_good) {
        let plain_notes = Notes::default();
        let plain = attempt(given, &plain_notes);
        if plain.as_ref().is_ok_and(&is_good) || (outcome.is_err() && !recalled.is_same_file) {
            (outcome, own_notes) = (plain, plain_notes);
        }
    }
    notes.extend(own_notes.take());
    outcome
}
