//! What a map says beyond its graph: the shapes and names of its streets, its customers, and its coordinate system.
//!
//! Writers and pictures use it; no solver does.

use std::sync::Arc as Shared;

use compact_str::CompactString;

use super::{Decimal, Length, Node, Point};

/// Lists of any lengths, end to end in one allocation.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Adds a list, and returns its index.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> usize {
        self.items.extend(list);
        self.ends.push(self.items.len());
        self.ends.len() - 1
    }

    /// The items of all the lists.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// A list; an empty one past the last.
    pub(crate) fn get(&self, index: usize) -> &[T] {
        let start = index.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(index).map_or(&[], |&end| &self.items[start..end])
    }
}

/// A coordinate system.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Crs {
    pub(crate) epsg: Option<u32>,
    /// Its definition as the file or the register gives it.
    pub(crate) wkt: Option<String>,
    /// Its definition as a PROJ string, where there is one.
    pub(crate) proj: Option<String>,
    pub(crate) is_geographic: bool,
    /// How long a unit of a projected system is, if that is known.
    pub(crate) metres_per_unit: Option<f64>,
    /// The size of a geographic system's unit, if that is not the degree.
    pub(crate) degrees_per_unit: Option<f64>,
    /// What to call its datum, if the shift from there to WGS 84 is not known.
    pub(crate) loose_datum: Option<String>,
}

/// The way that an arc takes.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Course {
    pub(crate) ends: [Node; 2],
    /// An index into [`Survey::bends`].
    pub(crate) bends: u32,
    /// An index into [`Survey::street_names`].
    pub(crate) street: u32,
}

/// A point of a map that has demand.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Customer {
    pub(crate) id: CompactString,
    pub(crate) node: Node,
    pub(crate) point: Point,
    pub(crate) drop: Length,
    /// Its own demand, where it shares its node with others.
    pub(crate) demand: Option<Decimal>,
    /// An index into [`Attributes::rows`].
    pub(crate) attributes: u32,
}

/// A customer that is no part of the problem.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Unserved {
    pub(crate) id: CompactString,
    pub(crate) point: Point,
    pub(crate) reason: String,
    pub(crate) attributes: u32,
}

/// The customers' own columns.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Attributes {
    pub(crate) keys: Vec<String>,
    /// The cells that are not empty, each with the index of its key.
    pub(crate) rows: Lists<(u32, CompactString)>,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Survey {
    pub(crate) crs: Crs,
    /// The symbol of the unit of length, if that is known.
    #[cfg_attr(feature = "python", serde(deserialize_with = "interned"))]
    pub(crate) unit: Phrase,
    /// Whom anything made from this map must credit.
    #[cfg_attr(feature = "python", serde(deserialize_with = "interned"))]
    pub(crate) attribution: Phrase,
    /// One for each arc.
    pub(crate) courses: Vec<Course>,
    pub(crate) bends: Lists<Point>,
    pub(crate) street_names: Vec<CompactString>,
    /// In the order of the input; `None` if the nodes themselves are the customers.
    pub(crate) customers: Option<Vec<Customer>>,
    pub(crate) unserved: Vec<Unserved>,
    pub(crate) attributes: Attributes,
    /// Whether each node's name is one that a person gave it; empty if all are.
    pub(crate) is_named: Vec<bool>,
}

/// A problem's survey, if it has one. It bears on no cost, so problems that differ only in it are equal.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Backdrop(Option<Shared<Survey>>);

impl PartialEq for Backdrop {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Backdrop {
    pub(super) fn survey(&self) -> Option<&Survey> {
        self.0.as_deref()
    }

    /// The survey, which is started in `crs` if there is none.
    pub(super) fn survey_mut(&mut self, crs: Crs) -> &mut Survey {
        Shared::make_mut(self.0.get_or_insert_with(|| Survey { crs, ..Survey::default() }.into()))
    }
}

/// One of the few that the readers know, if any.
type Phrase = Option<&'static str>;

/// Each distinct phrase is kept once, for as long as the process lives.
#[cfg(feature = "python")]
fn interned<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Phrase, D::Error> {
    static KNOWN: std::sync::Mutex<Vec<&str>> = std::sync::Mutex::new(Vec::new());
    let Some(text): Option<String> = serde::Deserialize::deserialize(deserializer)? else { return Ok(None) };
    let mut known = KNOWN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if !known.contains(&text.as_str()) {
        known.push(text.clone().leak());
    }
    Ok(known.iter().copied().find(|&phrase| phrase == text))
}
