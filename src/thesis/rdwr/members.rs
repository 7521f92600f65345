//! JSON taken apart a level at a time, so that numbers keep their digits and faults their lines.

use std::fmt;
use std::path::Path;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::message::Message;
use crate::{Error, InputError, Place, Result};

/// One value of a JSON file, still as text.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(super) path: &'a Path,
    pub(super) file: &'a str,
    /// A part of `file`.
    pub(super) json: &'a str,
    /// The member that it is, or is in.
    pub(super) name: &'a str,
}

impl<'a> Text<'a> {
    pub(crate) fn new(path: &'a Path, file: &'a str) -> Self {
        Self { path, file, json: file, name: "" }
    }

    pub(crate) fn fault(self, cause: impl Into<Message>) -> Error {
        self.fault_below(0, cause)
    }

    fn fault_below(self, lines: usize, cause: impl Into<Message>) -> Error {
        let offset = self.json.as_ptr().addr() - self.file.as_ptr().addr();
        let line = memchr::memchr_iter(b'\n', &self.file.as_bytes()[..offset]).count() + lines + 1;
        let field = (!self.name.is_empty()).then(|| self.name.to_owned());
        InputError { field, ..InputError::new(self.path, cause).at(Place::Line(line as u64)) }.into()
    }

    pub(crate) fn get<T: Deserialize<'a>>(self) -> Result<T> {
        serde_json::from_str(self.json).map_err(|failure| {
            let message = failure.to_string();
            let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            self.fault_below(failure.line().saturating_sub(1), cause.to_owned())
        })
    }

    pub(crate) fn items(self) -> Result<impl ExactSizeIterator<Item = Self> + use<'a>> {
        Ok(self.get::<Vec<&RawValue>>()?.into_iter().map(move |item| Self { json: item.get(), ..self }))
    }

    pub(crate) fn object(self) -> Result<Members<'a>> {
        Ok(Members { object: self, entries: self.get::<Entries>()?.0, taken: Vec::new() })
    }
}

/// The members of an object that have not been taken yet.
pub(crate) struct Members<'a> {
    object: Text<'a>,
    entries: Vec<(String, &'a RawValue)>,
    taken: Vec<&'static str>,
}

impl<'a> Members<'a> {
    pub(crate) fn take(&mut self, name: &'static str) -> Option<Text<'a>> {
        let (_, value) = self.entries.remove(self.entries.iter().position(|(key, _)| key == name)?);
        self.taken.push(name);
        Some(Text { json: value.get(), name, ..self.object })
    }

    pub(crate) fn need(&mut self, name: &'static str) -> Result<Text<'a>> {
        self.take(name).ok_or_else(|| Text { name, ..self.object }.fault("this member is missing"))
    }

    /// Refuses a member that nothing has taken, because a misspelt one would be dropped in silence.
    pub(crate) fn finish(self) -> Result<()> {
        let Some((key, value)) = self.entries.first() else { return Ok(()) };
        let cause =
            if self.taken.contains(&key.as_str()) { "is given twice" } else { "is not a member of this format" };
        Err(Text { json: value.get(), ..self.object }.fault(format!("{key:?} {cause}")))
    }
}

/// Unlike a map, it keeps a key that is repeated.
struct Entries<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
