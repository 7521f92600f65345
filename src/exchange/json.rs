//! JSON objects in and out, whatever they hold.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::value::RawValue;

use crate::model::Parameter;
use crate::{Error, Result};

/// The members of a JSON object; none if it is malformed, and `None` if the text is no object at all.
pub(super) fn members(text: &str) -> Option<BTreeMap<String, &RawValue>> {
    text.trim_start().starts_with('{').then(|| serde_json::from_str(text).unwrap_or_default())
}

/// A value as a file of one line, or indented.
pub(crate) fn to_text(value: &impl Serialize, is_indented: bool) -> Result<String> {
    let text = if is_indented { serde_json::to_string_pretty(value) } else { serde_json::to_string(value) };
    Ok(text.map_err(|failure| Error::invalid("JSON output", failure.to_string()))? + "\n")
}

/// The members of a network that the eight files have no place for.
pub(super) fn further_members() -> impl Iterator<Item = &'static str> {
    let lists = ["names", "points", "geographic", "sites", "ducts", "drops", "sizes", "trench_prices"];
    let of_a_bid = ["more_cent", "centre_costs", "revenues", "local_cables", "interconnect_cables"];
    lists.into_iter().chain(of_a_bid).chain(Parameter::of_rules().map(Parameter::key))
}
