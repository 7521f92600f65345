//! Reading a network as it was read for a design, by the settings that were saved beside that.

use std::path::{Path, PathBuf};

use crate::exchange::design::{SETTINGS_FILES, is_our_settings_file};
use crate::message::{Message, Notes, Value, message};
use crate::request::parts::Source;
use crate::request::settings::{self, Count, Kind, Settings};
use crate::{Error, Result, files};

/// Has `attempt` read the network by the settings beside `designs`, for all that `given` does not say itself.
///
/// Those may be left from another run, or be for another network. So each file is tried, and then `given` as it stands,
/// until an outcome `is_good`.
pub(super) fn as_it_was_read<T>(
    given: &Source,
    designs: &[PathBuf],
    notes: &Notes,
    attempt: impl Fn(&Source, &Notes) -> Result<T>,
    is_good: impl Fn(&T) -> bool,
) -> Result<T> {
    let readings = recalled(given, designs, notes);
    if readings.is_empty() {
        return attempt(given, notes);
    }
    let mut first = None;
    for reading in readings.into_iter().chain([Reading { source: given.clone(), note: None, is_of_this_file: true }]) {
        let own_notes = Notes::default();
        own_notes.extend(reading.note);
        let outcome = attempt(&reading.source, &own_notes);
        if outcome.as_ref().is_ok_and(&is_good) {
            notes.extend(own_notes.take());
            return outcome;
        }
        // That another network's settings do not suit this one is no news.
        if outcome.is_ok() || reading.is_of_this_file {
            first.get_or_insert((outcome, own_notes));
        }
    }
    let (outcome, own_notes) = first.ok_or_else(|| Error::Internal("the network was not read as given".into()))?;
    notes.extend(own_notes.take());
    outcome
}

struct Reading {
    source: Source,
    /// What was taken from where.
    note: Option<Message>,
    is_of_this_file: bool,
}

fn recalled(given: &Source, designs: &[PathBuf], notes: &Notes) -> Vec<Reading> {
    // A stream cannot be read a second time.
    if given.input.iter().chain(&given.nodes_files).chain(designs).any(|path| files::is_stream(path)) {
        return Vec::new();
    }
    let folders = designs.iter().filter_map(|design| if design.is_dir() { Some(&**design) } else { design.parent() });
    // The second name is only written after the first.
    let files = folders.flat_map(|folder| SETTINGS_FILES.into_iter().rev().map(|name| folder.join(name)));
    let read = |file: PathBuf| {
        let unused =
            |fault: Error| notes.add(message!["the settings beside the design are not used: ", fault.message()]);
        completed(given, &file).map_err(unused).ok()?
    };
    files.filter(|file| is_our_settings_file(file)).filter_map(read).collect()
}

/// `None` if the file adds nothing.
fn completed(given: &Source, file: &Path) -> Result<Option<Reading>> {
    let mut saved = Source::default();
    settings::read_file(file)?.fill(&mut saved)?;
    let Some((then, now)) = saved.input.take().zip(given.input.as_deref()) else { return Ok(None) };
    let is_of_this_file = settings::resolved(&then) == settings::resolved(now) || files::same_file(&then, now);
    if !is_of_this_file {
        saved.legacy.program = Default::default();
    }

    let (mut source, mut own) = (given.clone(), Vec::new());
    settings::for_each_given(&mut source, |setting, _, _| own.push(setting));
    let (mut lacking, mut mentions) = (Settings::default(), Vec::new());
    settings::for_each_given(&mut saved, |setting, form, texts| {
        // Another network has other files with it.
        if !own.contains(&setting) && (is_of_this_file || !matches!(form.kind, Kind::Path(_))) {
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
    Ok(Some(Reading { source, note: Some(note), is_of_this_file }))
}
