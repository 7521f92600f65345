//! The settings file.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::entries::{Entry, Settings, Typed, for_each_given};
use super::slot::{Fields, Kind};
use crate::message::Setting;
use crate::model::Decimal;
use crate::table::text;
use crate::{Error, InputError, Place, Result, files};

const MAX_BYTES: u64 = 1 << 20;

pub(crate) fn read_file(path: &Path) -> Result<Settings> {
    if files::is_standard_stream(path) {
        return Err(Error::invalid(Setting::SETTINGS, "they need a file, as their paths are relative to it"));
    }
    let input = files::Input::open(path)?;
    Error::unless_within("bytes", input.length, MAX_BYTES, "this is no settings file")
        .map_err(|it| it.in_file(path))?;
    let text = text::decode(&files::read(path)?).into_owned();
    let line = |span: Range<usize>| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() as u64 + 1;
    let fault = |span, key: &str, cause: &str| InputError::new(path, cause).at(Place::Line(line(span))).field(key);
    let table = DeTable::parse(&text).map_err(|failure| {
        let is_of_a_path = failure.message().contains("escape") || failure.message().contains("unicode");
        let advice = if is_of_a_path { "; write a path with / or between single quotes" } else { "" };
        fault(failure.span().unwrap_or_default(), "TOML", &format!("{}{advice}", failure.message()))
    })?;
    let mut entries = Vec::new();
    for (key, value) in in_order(table.get_ref()) {
        let values = values(value.get_ref()).ok_or_else(|| {
            fault(key.span(), key.get_ref(), "expected text, a number, true or false, or a list or a table of those")
        })?;
        let is_quoted =
            value.get_ref().as_array().is_some_and(|items| items.iter().all(|item| item.get_ref().is_str()));
        entries.push(Entry { key: key.get_ref().to_string(), values, is_quoted, line: Some(line(key.span())) });
    }
    Ok(Settings::new(Some(path.to_owned()), entries))
}

type Member<'a, 'i> = (&'a Spanned<toml::de::DeString<'i>>, &'a Spanned<DeValue<'i>>);

fn in_order<'a, 'i>(table: &'a DeTable<'i>) -> Vec<Member<'a, 'i>> {
    let mut members: Vec<_> = table.iter().collect();
    members.sort_by_key(|(key, _)| key.span().start);
    members
}

fn values(value: &DeValue<'_>) -> Option<Vec<Typed>> {
    let item = |item: &Spanned<DeValue<'_>>| match item.get_ref().as_array().map(|pair| &pair[..]) {
        Some([key, value]) => Some(Typed::Pair(scalar(key.get_ref())?, scalar(value.get_ref())?)),
        _ => scalar(item.get_ref()).map(|text| Typed::Text(text.into())),
    };
    let pair = |(key, value): Member<'_, '_>| Some(Typed::Pair(key.get_ref().to_string(), scalar(value.get_ref())?));
    match value {
        DeValue::Array(items) => items.iter().map(item).collect(),
        DeValue::Table(table) => in_order(table).into_iter().map(pair).collect(),
        one => Some(vec![Typed::Text(scalar(one)?.into())]),
    }
}

/// A number keeps the digits that it was typed with, which a float would not.
fn scalar(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => Some(i128::from_str_radix(number.as_str(), number.radix()).ok()?.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(answer) => Some(answer.to_string()),
        DeValue::Datetime(_) | DeValue::Array(_) | DeValue::Table(_) => None,
    }
}

/// A line for each field that is given.
pub(crate) fn to_toml(fields: &mut dyn Fields) -> String {
    let mut lines = String::new();
    for_each_given(fields, |setting, form, texts| {
        let value = |text: &std::ffi::OsString| match (text.to_string_lossy().into_owned(), &form.kind) {
            (text, Kind::YesOrNo) => text,
            (text, Kind::Number) if text.parse::<Decimal>().is_ok() => text,
            (text, _) => toml::Value::String(text).to_string(),
        };
        let values = texts.iter().map(value).collect::<Vec<_>>().join(", ");
        let (open, close) = if form.count.is_list(texts.len()) { ("[", "]") } else { ("", "") };
        lines += &format!("{} = {open}{values}{close}\n", setting.key());
    });
    lines
}
