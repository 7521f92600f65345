//! The values that a user gives for a new deck: rows as `extract` writes them, and settings.

use std::fmt;
use std::path::Path;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::fortran::format::punch::Wanted;
use crate::fortran::program::journal::Table;
use crate::message::{Setting, message};
use crate::support::wording::quoted;
use crate::{Error, InputError, Place, Result};

/// The rows of one READ statement, or of one NAMELIST group.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'j"))]
pub struct Entry<'j> {
    #[serde(default)]
    pub source: String,
    #[serde(default)]
    pub line: u32,
    #[serde(default, alias = "group")]
    pub routine: String,
    pub rows: Vec<GivenRow<'j>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'j"))]
pub struct GivenRow<'j> {
    pub record: Option<usize>,
    /// Unless it is the deck.
    pub file: Option<String>,
    pub values: Values<'j>,
}

/// Each name with its JSON, in their order.
pub struct Values<'j>(pub Vec<(String, &'j RawValue)>);

impl<'de: 'j, 'j> Deserialize<'de> for Values<'j> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct InOrder;
        impl<'de> Visitor<'de> for InOrder {
            type Value = Values<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object of names and their values")
            }

            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> std::result::Result<Self::Value, M::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<std::result::Result<_, _>>().map(Values)
            }
        }
        from.deserialize_map(InOrder)
    }
}

pub fn entries<'j>(path: &Path, json: &'j str) -> Result<Vec<Entry<'j>>> {
    #[derive(Deserialize)]
    #[serde(bound(deserialize = "'de: 'j"), expecting = "the JSON that `opnet extract` writes")]
    struct Document<'j> {
        reads: Option<Vec<Entry<'j>>>,
    }
    let document: Document = serde_json::from_str(json).map_err(|fault| {
        let cause = fault.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let place = Some(Place::Line(fault.line() as u64));
        InputError { place, ..InputError::new(path, format!("these are not the rows of a deck, as JSON: {cause}")) }
    })?;
    let lacking = || InputError::new(path, message!["it has no `reads`: extract the deck with ", Setting::ROWS.on()]);
    Ok(document.reads.ok_or_else(lacking)?)
}

/// The values of one name in a row. Where a list of two numbers `is_pair`, it is one complex number.
pub fn values_of(json: &RawValue, is_pair: bool) -> std::result::Result<Vec<Wanted>, String> {
    let one = |json: &RawValue| {
        Wanted::of_json(json.get().as_bytes()).ok_or_else(|| format!("{} is not a value", quoted(json.get())))
    };
    match serde_json::from_str::<Vec<&RawValue>>(json.get()) {
        Ok(all) if !(is_pair && all.len() == 2 && !all[0].get().starts_with('[')) => all.into_iter().map(one).collect(),
        _ => one(json).map(|one| vec![one]),
    }
}

/// Those that a run has read.
pub fn values_in(table: &Table, row: usize, column: usize) -> Vec<Wanted> {
    let all = table.columns.get(column).into_iter().flat_map(|column| column.values(row));
    all.map(|json| Wanted::of_json(json).unwrap_or_default()).collect()
}

/// One value that is typed after the name of its variable or element.
pub struct Assigned {
    /// In capitals and without blanks.
    pub label: String,
    pub text: String,
    /// Whether the old deck has no value for it.
    pub is_new: bool,
    pub uses: usize,
}

pub fn assigned(settings: &[(String, String)]) -> Result<Vec<Assigned>> {
    let mut all: Vec<Assigned> = Vec::new();
    for (name, text) in settings {
        let label = name.replace(' ', "").to_uppercase();
        if all.iter().any(|known| known.label == label) {
            return Err(Error::invalid(Setting::SET, format!("{} is given twice", quoted(name))));
        }
        all.push(Assigned { label, text: text.clone(), is_new: true, uses: 0 });
    }
    Ok(all)
}

impl Assigned {
    /// Without its subscripts.
    pub fn name(&self) -> &str {
        self.label.split('(').next().unwrap_or_default()
    }
}
