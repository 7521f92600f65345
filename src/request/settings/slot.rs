//! One field of a request, seen as text.

use std::ffi::{OsStr, OsString};

use crate::message::Setting;

/// A request or a part of one.
pub(crate) trait Fields {
    /// Shows each field with its setting. An implementation names every field, so that none can be forgotten.
    fn visit(&mut self, each: Visitor<'_>);
}

pub(crate) type Visitor<'a> = &'a mut dyn FnMut(Setting, &mut dyn Slot);

pub(crate) trait Slot {
    fn form(&self) -> Form;
    fn clear(&mut self);
    /// Sets or appends one value, or says why it is not valid.
    fn add(&mut self, text: &OsStr) -> Result<(), String>;
    /// What `add` would take to give the same value; nothing if the field is not given.
    fn texts(&self) -> Vec<OsString>;
}

pub(crate) struct Form {
    pub(crate) count: Count,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Count {
    /// As a flag it takes no value.
    Switch,
    One,
    Several,
    /// Several, of which a single one is written as it is and not as a list.
    MostlyOne,
    /// Several, which may also have commas between them.
    Listed,
}

impl Count {
    /// Whether so many values are written as a list.
    pub(crate) fn is_list(self, values: usize) -> bool {
        matches!(self, Self::Several | Self::Listed) || values > 1
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Number,
    YesOrNo,
    /// A file or a folder, unless it is one of these words.
    Path(&'static [&'static str]),
    /// A key and a value with this between them. A settings file may give several as a table.
    Pair(char),
    /// A key, `=`, and a file. A settings file may give several as a table.
    KeyedPath,
    /// A node, or a position, which a settings file may give as two numbers.
    Node,
    /// Each choice's name, and then its other spellings, with blanks between them.
    Choice(Vec<&'static str>),
}

/// A type that one value of a setting can have.
pub(crate) trait Item: Sized {
    fn kind() -> Kind;
    fn parse(text: &OsStr) -> Result<Self, String>;
    fn text(&self) -> OsString;
}

pub(crate) fn text_of(text: &OsStr) -> Result<&str, String> {
    text.to_str().ok_or_else(|| "it is not UTF-8".to_owned())
}

impl<T: Item> Slot for Option<T> {
    fn form(&self) -> Form {
        Form { count: Count::One, kind: T::kind() }
    }

    fn clear(&mut self) {
        *self = None;
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        T::parse(text).map(|value| *self = Some(value))
    }

    fn texts(&self) -> Vec<OsString> {
        self.iter().map(T::text).collect()
    }
}

impl<T: Item> Slot for Vec<T> {
    fn form(&self) -> Form {
        Form { count: Count::Several, kind: T::kind() }
    }

    fn clear(&mut self) {
        self.truncate(0);
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        T::parse(text).map(|value| self.push(value))
    }

    fn texts(&self) -> Vec<OsString> {
        self.iter().map(T::text).collect()
    }
}

/// A slot that takes its kind or its test from the setting, and not from the type alone.
pub(crate) struct Guarded<'a> {
    slot: &'a mut dyn Slot,
    kind: Option<Kind>,
    admits: fn(&OsStr) -> bool,
    refusal: &'static str,
}

impl<'a> Guarded<'a> {
    pub(crate) fn new(slot: &'a mut dyn Slot, admits: fn(&OsStr) -> bool, refusal: &'static str) -> Self {
        Self { slot, kind: None, admits, refusal }
    }

    pub(crate) fn of_kind(slot: &'a mut dyn Slot, kind: Kind) -> Self {
        Self { slot, kind: Some(kind), admits: |_| true, refusal: "" }
    }

    /// For a whole number from `LEAST` to `MOST`.
    pub(crate) fn within<const LEAST: u32, const MOST: u32>(slot: &'a mut dyn Slot, refusal: &'static str) -> Self {
        let admits = |text: &OsStr| {
            text.to_str().and_then(|text| text.parse().ok()).is_some_and(|number| (LEAST..=MOST).contains(&number))
        };
        Self::new(slot, admits, refusal)
    }
}

impl Slot for Guarded<'_> {
    fn form(&self) -> Form {
        let Form { count, kind } = self.slot.form();
        Form { count, kind: self.kind.clone().unwrap_or(kind) }
    }

    fn clear(&mut self) {
        self.slot.clear();
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        if (self.admits)(text) { self.slot.add(text) } else { Err(self.refusal.to_owned()) }
    }

    fn texts(&self) -> Vec<OsString> {
        self.slot.texts()
    }
}

/// A list whose values may have commas between them.
pub(crate) struct Listed<'a>(pub(crate) &'a mut dyn Slot);

impl Slot for Listed<'_> {
    fn form(&self) -> Form {
        Form { count: Count::Listed, ..self.0.form() }
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        text_of(text)?.split(',').try_for_each(|item| self.0.add(item.as_ref()))
    }

    fn texts(&self) -> Vec<OsString> {
        self.0.texts()
    }
}

/// A list whose first value has a field of its own.
pub(crate) struct FirstAndRest<'a, T>(pub(crate) &'a mut Option<T>, pub(crate) &'a mut Vec<T>);

impl<T: Item> Slot for FirstAndRest<'_, T> {
    fn form(&self) -> Form {
        Form { count: Count::MostlyOne, ..self.1.form() }
    }

    fn clear(&mut self) {
        (*self.0, *self.1) = Default::default();
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        if self.0.is_none() { self.0.add(text) } else { self.1.add(text) }
    }

    fn texts(&self) -> Vec<OsString> {
        [self.0.texts(), self.1.texts()].concat()
    }
}
