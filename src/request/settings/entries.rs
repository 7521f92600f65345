//! Keys with their values as text, on their way into a request.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::paths;
use super::slot::{Count, Fields, Form, Kind, Slot};
use crate::message::{Mention, Message, Setting, message};
use crate::model::Parameter;
use crate::support::wording::quoted;
use crate::{Error, InputError, Place, Result};

/// The other keys that a setting goes by.
pub(crate) fn aliases(setting: Setting) -> &'static [&'static str] {
    match Parameter::ALL.into_iter().find(|parameter| parameter.setting() == setting) {
        Some(parameter) => parameter.description().aliases,
        None if setting == Setting::CENT => &["centre", "center"],
        None => &[],
    }
}

fn keys(setting: Setting) -> impl Iterator<Item = &'static str> {
    [setting.key()].into_iter().chain(aliases(setting).iter().copied())
}

#[derive(Clone, Debug)]
pub(super) enum Typed {
    Text(OsString),
    /// An entry of a table.
    Pair(String, String),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) key: String,
    pub(super) values: Vec<Typed>,
    /// Whether they are all text, as opposed to bare numbers.
    pub(super) is_quoted: bool,
    /// Its line, if it is from the file.
    pub(super) line: Option<u64>,
}

/// Those of a settings file, and those that are given beside it and override it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(super) file: Option<PathBuf>,
    pub(super) entries: Vec<Entry>,
    /// The settings of whatever has been filled in.
    known: Vec<Setting>,
}

/// The settings file that a request came from, if any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) file: Option<PathBuf>,
    /// Its keys that belong to other jobs.
    unused: Vec<String>,
}

impl Origin {
    pub(crate) fn note(&self) -> Option<String> {
        let file = self.file.as_ref().filter(|_| !self.unused.is_empty())?;
        Some(format!("{}: not used here: {}", file.display(), self.unused.join(", ")))
    }
}

impl Settings {
    pub(super) fn new(file: Option<PathBuf>, entries: Vec<Entry>) -> Self {
        Self { file, entries, known: Vec::new() }
    }

    pub(crate) fn give(&mut self, key: &str, texts: impl IntoIterator<Item = impl Into<OsString>>) {
        let values = texts.into_iter().map(|text| Typed::Text(text.into())).collect();
        self.entries.push(Entry { key: key.to_owned(), values, is_quoted: true, line: None });
    }

    /// Whether the file or a caller gives it, and nothing has been filled in with it yet.
    pub(crate) fn has(&self, setting: Setting) -> bool {
        self.entries.iter().any(|entry| keys(setting).any(|key| key == entry.key))
    }

    /// Sets the fields that have entries, and uses those up.
    pub(crate) fn fill(&mut self, fields: &mut dyn Fields) -> Result<()> {
        let mut outcome = Ok(());
        fields.visit(&mut |setting, slot| {
            self.known.push(setting);
            if outcome.is_ok() {
                outcome = self.fill_one(setting, slot);
            }
        });
        outcome
    }

    fn fill_one(&mut self, setting: Setting, slot: &mut dyn Slot) -> Result<()> {
        // The file's come first, and so are overridden.
        let own: Vec<Entry> = self.entries.extract_if(.., |entry| keys(setting).any(|key| key == entry.key)).collect();
        if let Some([first, second]) = own.array_windows().find(|[a, b]| a.line.is_some() == b.line.is_some()) {
            return Err(self.fault(second, format!("it is the same setting as {}: give one of them", first.key)));
        }
        let form = slot.form();
        own.iter().try_for_each(|entry| {
            set(slot, self.texts(entry, setting, &form)).map_err(|cause| self.fault(entry, cause))
        })
    }

    fn texts(&self, entry: &Entry, setting: Setting, form: &Form) -> Vec<OsString> {
        let folder = self.file.as_deref().and_then(Path::parent).filter(|_| entry.line.is_some());
        let text = |value: &Typed| match (value, &form.kind, folder) {
            (Typed::Text(path), Kind::Path(words), Some(folder)) if paths::is_file_name(path, words) => {
                folder.join(path).into()
            }
            (Typed::Text(text), Kind::KeyedPath, Some(folder))
                if let Some((key, path)) = text.to_str().and_then(|text| text.split_once('=')) =>
            {
                format!("{key}={}", folder.join(path).display()).into()
            }
            (Typed::Pair(key, path), Kind::KeyedPath, Some(folder)) => {
                format!("{key}={}", folder.join(path).display()).into()
            }
            (Typed::Text(text), ..) => text.clone(),
            (Typed::Pair(x, y), kind, _) if *kind == Kind::Node || setting == Setting::CENT => {
                format!("{x},{y}").into()
            }
            (Typed::Pair(key, value), Kind::Pair(between), _) => format!("{key}{between}{value}").into(),
            (Typed::Pair(key, value), ..) => format!("{key}={value}").into(),
        };
        let texts: Vec<OsString> = entry.values.iter().map(text).collect();
        let is_number = |text: &OsString| text.to_str().is_some_and(|text| text.parse::<f64>().is_ok());
        // Two numbers are a position, unless they are whole and given as text: those are two nodes.
        let is_whole = |text: &OsString| text.to_str().is_some_and(|text| text.parse::<u64>().is_ok());
        let are_nodes = entry.is_quoted && texts.iter().all(is_whole);
        match form.kind == Kind::Node && texts.len() == 2 && texts.iter().all(is_number) && !are_nodes {
            true => vec![texts.join(OsStr::new(","))],
            false => texts,
        }
    }

    fn fault(&self, entry: &Entry, cause: impl Into<Message>) -> Error {
        match self.file.as_ref().zip(entry.line) {
            Some((file, line)) => InputError::new(file, cause).at(Place::Line(line)).field(&entry.key).into(),
            None => Error::invalid(Mention::of_key(&entry.key), cause),
        }
    }

    /// Refuses the keys that are left. One file may serve several jobs, so those of any other job only get a note.
    pub(crate) fn finish(self) -> Result<Origin> {
        let mut unused = Vec::new();
        for entry in &self.entries {
            let mut all = Setting::KNOWN.iter().copied().chain(Parameter::ALL.map(Parameter::setting)).flat_map(keys);
            if entry.line.is_none() || entry.key == Setting::SETTINGS.key() || !all.any(|key| key == entry.key) {
                return Err(self.fault(entry, message!["there is no such setting", self.nearest(&entry.key)]));
            }
            unused.push(entry.key.clone());
        }
        Ok(Origin { file: self.file, unused })
    }

    fn nearest(&self, unknown: &str) -> Option<String> {
        // Comparing takes the product of the lengths.
        let unknown: String = unknown.to_lowercase().chars().take(64).collect();
        let likeness =
            |key: &&str| strsim::normalized_damerau_levenshtein(key, &unknown) + strsim::jaro_winkler(key, &unknown);
        let nearest = self.known.iter().copied().flat_map(keys).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
        Some(format!("; the nearest is {}", quoted(nearest)))
    }
}

fn set(slot: &mut dyn Slot, texts: Vec<OsString>) -> std::result::Result<(), String> {
    if texts.len() > 1 && matches!(slot.form().count, Count::Switch | Count::One) {
        return Err("it takes one value".into());
    }
    slot.clear();
    let refusal = |text: &OsStr, cause| format!("{} is not valid: {cause}", quoted(&text.to_string_lossy()));
    texts.iter().try_for_each(|text| slot.add(text).map_err(|cause| refusal(text, cause)))
}

/// Shows each field that is given, as text.
pub(crate) fn for_each_given(fields: &mut dyn Fields, mut each: impl FnMut(Setting, Form, Vec<OsString>)) {
    fields.visit(&mut |setting, slot| {
        let texts = slot.texts();
        if !texts.is_empty() {
            each(setting, slot.form(), texts);
        }
    });
}

/// Holds fields that a program has set to the tests that their text would have met.
pub(crate) fn validate(fields: &mut dyn Fields) -> Result<()> {
    let mut settings = Settings::default();
    for_each_given(fields, |setting, _, texts| settings.give(setting.key(), texts));
    settings.fill(fields)
}
