//! Two JSON documents, key by key. Numbers keep their digits.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::align::{Pair, by_name, in_order};
use super::finding::{Extent, Finding};
use super::rules::{Likeness, words};
use super::tally::Tally;

/// What lies deeper is compared as one text.
const MAX_DEPTH: usize = 64;

/// An object's members in their order, with any that repeat.
#[derive(Default)]
pub(super) struct Members<'j>(Vec<(String, &'j RawValue)>);

impl<'j> Deserialize<'j> for Members<'j> {
    fn deserialize<D: Deserializer<'j>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'j> Visitor<'j> for Members<'j> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'j> Members<'j> {
    pub(super) fn of(value: &'j RawValue) -> Option<Self> {
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
    }

    /// A member that is a text or a number, without quotes.
    pub(super) fn word(&self, key: &str) -> Option<String> {
        self.0.iter().find(|member| member.0 == key).map(|member| word(member.1))
    }
}

pub(super) fn word(value: &RawValue) -> String {
    string(value).unwrap_or_else(|| value.get().into())
}

fn string(value: &RawValue) -> Option<String> {
    value.get().starts_with('"').then(|| serde_json::from_str(value.get()).ok())?
}

fn items(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

/// Python writes NaN and Infinity bare, which JSON does not allow.
pub(super) fn with_specials_quoted(text: &str) -> Cow<'_, str> {
    let (mut quoted, mut copied, mut at, mut is_in_string) = (String::new(), 0, 0, false);
    while let Some(byte) = text.as_bytes().get(at) {
        let is_here = |word: &&str| text.as_bytes()[at..].starts_with(word.as_bytes());
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' => at += 1,
            b'N' | b'I' | b'-'
                if !is_in_string && let Some(word) = ["NaN", "Infinity", "-Infinity"].into_iter().find(is_here) =>
            {
                quoted.extend([&text[copied..at], "\"", word, "\""]);
                (copied, at) = (at + word.len(), at + word.len() - 1);
            }
            _ => {}
        }
        at += 1;
    }
    if copied == 0 { text.into() } else { (quoted + &text[copied..]).into() }
}

/// What is known of one kind of document.
#[derive(Clone, Copy, Default)]
pub(super) struct Schema {
    /// The lists whose order means nothing, each with the members that name an item.
    pub(super) keyed: &'static [(&'static str, &'static [&'static str])],
    /// The members that tell how the document was made, and are not its content. `[]` is any item of a list.
    pub(super) incidental: &'static [&'static str],
}

struct Walk<'w, 'r> {
    schema: Schema,
    tally: &'w mut Tally<'r>,
    path: String,
    /// The incidental members that differ.
    passed_over: Vec<&'static str>,
}

pub(super) fn compare(documents: [&RawValue; 2], schema: Schema, tally: &mut Tally) {
    let mut walk = Walk { schema, tally, path: String::new(), passed_over: Vec::new() };
    walk.values(documents.map(Some), 0);
    if !walk.passed_over.is_empty() {
        let names = walk.passed_over.join(", ");
        tally.remark(format!("what differs only in how it was made does not count: {names}"));
    }
}

/// Whether a path is this one, but for what is between its brackets.
fn fits(path: &str, pattern: &str) -> bool {
    let outside = path.split('[').map(|part| part.split_once(']').map_or(part, |(_, rest)| rest));
    outside.eq(pattern.split("[]"))
}

impl Walk<'_, '_> {
    fn values(&mut self, values: [Option<&RawValue>; 2], depth: usize) {
        let (texts, rules) = (values.map(|value| value.map(RawValue::get)), self.tally.rules);
        if texts[0] == texts[1] || !self.path.is_empty() && rules.ignores(&self.path) {
            return;
        }
        if let Some(name) = self.schema.incidental.iter().find(|name| fits(&self.path, name)) {
            return self.passed_over.extend(Some(*name).filter(|name| !self.passed_over.contains(name)));
        }
        let likeness = match values {
            [Some(a), Some(b)]
                if depth < MAX_DEPTH
                    && let Some((a, b)) = Members::of(a).zip(Members::of(b)) =>
            {
                return self.objects([a, b], depth);
            }
            [Some(a), Some(b)]
                if depth < MAX_DEPTH
                    && let Some((a, b)) = items(a).zip(items(b)) =>
            {
                return self.lists([a, b], depth);
            }
            [Some(a), Some(b)] => match string(a).zip(string(b)) {
                Some((a, b)) if rules.ignores(&a) && rules.ignores(&b) => Likeness::Same,
                Some((a, b)) => words(&a, &b),
                None => rules.fields(a.get(), b.get()),
            },
            _ => Likeness::Other,
        };
        self.tally.add(likeness, || {
            let on_one_line = |text: &str| text.lines().map(str::trim).take(100).collect::<Vec<_>>().join(" ");
            let (texts, path) =
                (texts.map(|text| text.map(on_one_line)), Some(&*self.path).filter(|it| !it.is_empty()));
            Finding::new(Extent::Field, path, texts.each_ref().map(Option::as_deref))
        });
    }

    fn within(&mut self, step: fmt::Arguments, values: [Option<&RawValue>; 2], depth: usize) {
        let length = self.path.len();
        let _ = fmt::Write::write_fmt(&mut self.path, step);
        self.values(values, depth + 1);
        self.path.truncate(length);
    }

    fn objects(&mut self, objects: [Members; 2], depth: usize) {
        let [a, b] = objects.each_ref().map(|object| object.0.iter().map(|member| &member.0));
        for pair in by_name(a, b) {
            let members = [0, 1].map(|side| pair[side].map(|index| &objects[side].0[index]));
            let (dot, key) =
                (if self.path.is_empty() { "" } else { "." }, members[0].or(members[1]).map_or("", |it| &it.0));
            self.within(format_args!("{dot}{key}"), members.map(|member| member.map(|it| it.1)), depth);
        }
    }

    fn lists(&mut self, lists: [Vec<&RawValue>; 2], depth: usize) {
        let items = |pair: Pair| [0, 1].map(|side| pair[side].map(|index| lists[side][index]));
        let Some((_, keys)) = self.schema.keyed.iter().find(|keyed| keyed.0 == self.path) else {
            for pair in in_order([lists[0].len(), lists[1].len()], |side, index| lists[side][index].get()) {
                self.within(format_args!("[{}]", pair[0].or(pair[1]).unwrap_or(0)), items(pair), depth);
            }
            return;
        };
        let name = |item: &&RawValue| match Members::of(item) {
            Some(members) => keys.iter().filter_map(|key| members.word(key)).collect::<Vec<_>>().join(" "),
            None => word(item),
        };
        let names = lists.each_ref().map(|list| list.iter().map(name).collect::<Vec<_>>());
        for pair in by_name(&names[0], &names[1]) {
            let name = (0..2).find_map(|side| pair[side].map(|index| &names[side][index]));
            self.within(format_args!("[{}]", name.map_or("", String::as_str)), items(pair), depth);
        }
    }
}
