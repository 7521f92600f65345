//! What all requests have in common.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Instant;

use super::monitor::{Event, Monitor};
use super::settings::{self, Fields, Origin, Settings};
use crate::message::{Note, Notes, Setting, message};
use crate::{Error, Result, files};

/// What a request gave.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// Its result.
    pub answer: T,
    /// What was assumed, skipped or rounded on the way.
    pub notes: Vec<Note>,
}

/// One run of a request.
pub(crate) struct Context {
    pub(crate) monitor: Monitor,
    pub(crate) notes: Notes,
    /// A time limit counts from here, and so includes reading.
    pub(crate) started: Instant,
}

impl Context {
    pub(crate) fn new(monitor: &Monitor) -> Self {
        let listener = monitor.clone();
        let notes = Notes::shown_to(Arc::new(move |note| listener.report(Event::Note(note))));
        Self { monitor: monitor.clone(), notes, started: Instant::now() }
    }

    /// Tells the monitor when `search` begins and ends.
    pub(super) fn searching<T>(&self, search: impl FnOnce() -> T) -> T {
        self.monitor.report(Event::SearchBegan);
        let found = search();
        self.monitor.report(Event::SearchEnded);
        found
    }
}

pub(crate) trait Job: Fields + Clone + Default {
    type Answer;

    fn origin(&mut self) -> &mut Origin;

    /// Refuses settings that cannot go together.
    fn refuse_conflicts(&self) -> Result<()> {
        Ok(())
    }

    /// Does the work of a request that has been [admitted](Job::admit).
    fn perform(&self, context: &Context) -> Result<Self::Answer>;

    fn filled(mut self, mut settings: Settings) -> Result<Self> {
        settings.fill(&mut self)?;
        *self.origin() = settings.finish()?;
        Ok(self)
    }

    fn admit(&self, notes: &Notes) -> Result<()> {
        let mut copy = self.clone();
        settings::validate(&mut copy)?;
        self.refuse_conflicts()?;
        let (origin, mut given) = (copy.origin().clone(), Vec::new());
        settings::for_each_given(&mut copy, |setting, _, texts| given.push((setting, texts)));
        let presence = |setting| (setting, given.iter().any(|own| own.0 == setting));
        needs(presence(Setting::BIND), presence(Setting::READS))?;

        // A settings file is an input too.
        let outputs = given.iter().filter(|own| [Setting::OUT, Setting::OUTPUT, Setting::PLOT].contains(&own.0));
        let is_the_file =
            |path: &&OsString| origin.file.as_ref().is_some_and(|file| files::same_file(path.as_ref(), file));
        if let Some(path) = outputs.flat_map(|own| &own.1).find(is_the_file) {
            return Err(Error::WouldOverwrite(path.into()));
        }
        notes.extend(origin.note());
        Ok(())
    }

    fn answer(&self, context: &Context) -> Result<Self::Answer> {
        self.admit(&context.notes)?;
        self.perform(context)
    }
}

pub(super) fn required<T>(value: Option<T>, setting: Setting) -> Result<T> {
    value.ok_or_else(|| Error::invalid(setting.key(), "it must be given, as an argument or in the settings"))
}

/// Each setting comes with whether it is given.
pub(crate) fn needs((setting, is_given): (Setting, bool), (other, has_other): (Setting, bool)) -> Result<()> {
    if is_given && !has_other { Err(Error::invalid(setting, message!["it needs ", other])) } else { Ok(()) }
}

pub(crate) fn excludes((setting, is_given): (Setting, bool), (other, has_other): (Setting, bool)) -> Result<()> {
    if is_given && has_other {
        Err(Error::invalid(setting, message!["it cannot be used with ", other]))
    } else {
        Ok(())
    }
}

/// Gives a [`Job`] its public face.
macro_rules! request {
    ($name:ident => $answer:ty) => {
        impl $name {
            /// Reads a settings file. Its paths are relative to it, and keys that only other jobs have get a note.
            pub fn load(path: &std::path::Path) -> $crate::Result<Self> {
                $crate::request::job::Job::filled(Self::default(), $crate::request::settings::read_file(path)?)
            }

            /// Replaces the field of this key by a value as it is typed after a flag. A switch takes `true` or `false`.
            pub fn set(&mut self, key: &str, value: &str) -> $crate::Result<()> {
                let (mut settings, mut changed) = ($crate::request::settings::Settings::default(), self.clone());
                settings.give(key, [value]);
                settings.fill(&mut changed).and_then(|()| settings.finish()).map(|_| *self = changed)
            }

            /// The text of a settings file with the fields that are given. Paths are as they stand.
            pub fn to_toml(&self) -> String {
                $crate::request::settings::to_toml(&mut self.clone())
            }

            /// Refuses a value that is out of range, and settings that cannot go together. No file is read.
            pub fn validate(&self) -> $crate::Result<()> {
                $crate::request::job::Job::admit(self, &Default::default())
            }

            /// Validates the request and does its work. Its files are written whole or not at all.
            pub fn run(
                &self,
                monitor: &$crate::request::monitor::Monitor,
            ) -> $crate::Result<$crate::request::job::Outcome<$answer>> {
                let context = $crate::request::job::Context::new(monitor);
                let answer = $crate::request::job::Job::answer(self, &context)?;
                Ok($crate::request::job::Outcome { answer, notes: context.notes.take() })
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                $crate::request::settings::serialize(&mut self.clone(), serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                let mut request = Self::default();
                $crate::request::settings::deserialize(&mut request, from).map(|()| request)
            }
        }
    };
}
pub(super) use request;
