//! A request as a map of its settings, in any format that serde knows.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::entries::{Entry, Settings, Typed, for_each_given};
use super::slot::{Fields, Kind};

pub(crate) fn serialize<S: Serializer>(fields: &mut dyn Fields, serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = Map::new();
    for_each_given(fields, |setting, form, texts| {
        let value = |text: &std::ffi::OsString| {
            let text = text.to_string_lossy();
            // A number that a float would change stays text.
            let is_same = |value: &Value| scalar(value).as_deref() == Some(&text);
            let bare = matches!(form.kind, Kind::Number | Kind::YesOrNo).then(|| text.parse().ok().filter(is_same));
            bare.flatten().unwrap_or_else(|| text.into())
        };
        let value = match form.count.is_list(texts.len()) {
            false => value(&texts[0]),
            true => texts.iter().map(value).collect(),
        };
        map.insert(setting.key().to_owned(), value);
    });
    map.serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(fields: &mut dyn Fields, from: D) -> Result<(), D::Error> {
    let entry = |(key, value): (String, Value)| {
        let values =
            values(&value).ok_or_else(|| D::Error::custom(format!("{key}: its value is nested too deeply")))?;
        let is_quoted = value.as_array().is_some_and(|items| items.iter().all(Value::is_string));
        Ok(Entry { key, values, is_quoted, line: None })
    };
    let entries = Map::deserialize(from)?.into_iter().map(entry).collect::<Result<_, _>>()?;
    let mut settings = Settings::new(None, entries);
    let outcome = settings.fill(fields).and_then(|()| settings.finish());
    outcome.map(drop).map_err(|error| D::Error::custom(error.message().spelt(|mention| mention.key().to_owned())))
}

fn values(value: &Value) -> Option<Vec<Typed>> {
    let text = |value| scalar(value).map(|text| Typed::Text(text.into()));
    match value {
        Value::Null => Some(Vec::new()),
        Value::Array(items) => items.iter().map(text).collect(),
        Value::Object(map) => map.iter().map(|(key, value)| Some(Typed::Pair(key.clone(), scalar(value)?))).collect(),
        one => Some(vec![text(one)?]),
    }
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Bool(_) | Value::Number(_) => Some(value.to_string()),
        Value::Null | Value::Array(_) | Value::Object(_) => None,
    }
}
