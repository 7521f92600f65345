//! The choices in making a network of a map.

use std::str::FromStr;

use crate::message::Setting;
use crate::model::Decimal;
use crate::support::keyword::keywords;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// How a map becomes a network. Lengths are in the network's unit: metres, or that of a projected layer.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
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
    /// Whether the line from a centre or a site to its street is a street too.
    pub leads: bool,
    /// A street has the price of the first of these that it fits, in place of any other.
    pub trench_by: Vec<TrenchPrice>,
}

impl MapOptions {
    /// For a street with these attributes.
    pub(crate) fn trench_price<'t>(&self, attribute: impl Fn(&str) -> Option<&'t str>) -> Option<Decimal> {
        let fits = |it: &&TrenchPrice| it.streets.passes(attribute(it.streets.key()).unwrap_or_default());
        self.trench_by.iter().find(fits).map(|it| it.price)
    }
}

/// The trench price of the streets that pass a [`StreetFilter`], parsed from `KEY=A,B:PRICE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct TrenchPrice {
    pub(crate) streets: StreetFilter,
    pub(crate) price: Decimal,
}

impl FromStr for TrenchPrice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.rsplit_once(':').and_then(|(streets, price)| {
            Some(Self { streets: streets.parse().ok()?, price: Decimal::parse_amount(price.trim()).ok()? })
        });
        let expected = || format!("{} is not KEY=A,B:PRICE, such as surface=asphalt:80", quoted(text));
        parts.ok_or_else(|| Error::invalid(Setting::TRENCH_BY, expected()))
    }
}

/// As it is parsed.
impl std::fmt::Display for TrenchPrice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.streets, self.price)
    }
}

/// Where a point joins the streets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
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
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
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

    /// `value` is empty for a line that has none. A list has any of its items.
    pub(crate) fn passes(&self, value: &str) -> bool {
        let is_listed = |value: &str| {
            let (text, number) = (value.to_lowercase(), value.parse::<Decimal>().ok());
            self.values.iter().any(|listed| *listed == text || (number.is_some() && listed.parse().ok() == number))
        };
        (is_listed(value) || (is_list(value) && listed_values(value).any(is_listed))) != self.is_negated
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

/// The brackets of a list in Python or JSON, in PostgreSQL, and as GDAL puts one into a text field: `(2:a,b)`.
fn list_content(text: &str) -> Option<&str> {
    let within = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    let of_gdal = || within('(', ')')?.split_once(':').filter(|(count, _)| count.parse::<u32>().is_ok());
    within('[', ']').or_else(|| within('{', '}')).or_else(|| Some(of_gdal()?.1))
}

pub(crate) fn is_list(text: &str) -> bool {
    list_content(text).is_some()
}

/// The items of a list such as `['residential', 'service']`, which OSMnx gives a merged edge; or else the text itself.
pub(crate) fn listed_values(text: &str) -> impl Iterator<Item = &str> {
    let content = list_content(text);
    let items =
        content.into_iter().flat_map(|items| items.split(',')).map(|item| item.trim().trim_matches(['"', '\'']));
    items.chain(content.is_none().then_some(text))
}
