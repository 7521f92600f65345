//! The choices in making a network of a map.

use std::str::FromStr;

use crate::message::Setting;
use crate::model::Decimal;
use crate::support::keyword::keywords;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// How a map becomes a network. Lengths are in the network's unit: metres, or that of a projected layer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// The coordinate system of the streets, in place of what their file says: a code such as `EPSG:25832`, WKT, a PROJ
    /// string, or `local` for a plane that is tied to no place.
    pub crs: Option<String>,
    /// A line is a street only if it passes all of these.
    pub filters: Vec<StreetFilter>,
    /// The end of a line joins any other line this near. The default is 1 cm.
    pub join_within: Option<Decimal>,
    /// A customer farther than this from every street is left out, and listed.
    pub max_drop: Option<Decimal>,
    /// Where points join. With `None` that is [`Snap::Edge`], and a saved design that fits only the other is accepted.
    pub snap: Option<Snap>,
}

/// Where a point joins the streets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Snap {
    /// At the nearest point of the nearest street.
    Edge,
    /// At the nearest vertex. Lines then join only at shared vertices.
    Vertex,
}

keywords!(Snap { Edge => "edge street", Vertex => "vertex" });

/// A condition on the attributes of a line, parsed from `KEY=A,B` or `KEY!=A,B`. Case does not count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreetFilter {
    key: String,
    values: Vec<String>,
    is_negated: bool,
}

impl FromStr for StreetFilter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || Error::invalid(Setting::WHERE, format!("{} is neither KEY=A,B nor KEY!=A,B", quoted(text)));
        let (left, values) = text.split_once('=').ok_or_else(malformed)?;
        let key = Some(left.trim_end_matches('!').trim()).filter(|key| !key.is_empty()).ok_or_else(malformed)?;
        let values = values.split(',').map(|value| value.trim().to_lowercase()).collect();
        Ok(Self { key: key.to_owned(), values, is_negated: left.ends_with('!') })
    }
}

/// As it is parsed.
impl std::fmt::Display for StreetFilter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}={}", self.key, if self.is_negated { "!" } else { "" }, self.values.join(","))
    }
}

impl StreetFilter {
    pub(crate) fn key(&self) -> &str {
        &self.key
    }

    /// `value` is empty for a line that has none.
    pub(crate) fn passes(&self, value: &str) -> bool {
        let (text, number) = (value.to_lowercase(), value.parse::<Decimal>().ok());
        self.values.iter().any(|listed| *listed == text || (number.is_some() && listed.parse().ok() == number))
            != self.is_negated
    }

    /// Whether it asks for this very value.
    pub(crate) fn lists(&self, key: &str, value: &str) -> bool {
        !self.is_negated && self.key.eq_ignore_ascii_case(key) && self.passes(value)
    }

    /// The error for a key that no line has.
    pub(crate) fn unmet(&self) -> Error {
        Error::invalid(Setting::WHERE, format!("no line has an attribute {}", quoted(&self.key)))
    }
}
