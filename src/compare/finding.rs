//! One difference, in any kind of file.

use std::ops::Range;

use serde::Serialize;

use super::eight::{Difference, Value};
use crate::support::keyword::{Keyword, keywords};
use crate::support::wording::visible;

/// A longer line is shown only around its field.
const SHOWN_CHARACTERS: usize = 200;
const MARGIN: usize = 60;

/// How much differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// A number, a word, a member of JSON or a column.
    Field,
    /// A line or a row that only one side has, or that has been replaced by another.
    Line,
    /// A file that only one side has, or whose content cannot be taken apart.
    File,
}

keywords!(Extent { Field => "field", Line => "line", File => "file" });

impl Serialize for Extent {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Where a difference is, on one side.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// The line of a text or a table, or the record of a deck, from 1.
    pub line: u64,
    /// The first and the last column of the field in a text, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<[usize; 2]>,
    /// The line itself, or the part of a long one that is around the field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// The field's characters in that text.
    #[serde(skip)]
    pub(crate) marked: Range<usize>,
}

impl Spot {
    pub(super) fn record(record: usize) -> Self {
        Self { line: record as u64, ..Self::default() }
    }

    /// `field` is in bytes.
    pub(super) fn in_line(line: u64, text: &str, field: Option<Range<usize>>) -> Self {
        let bytes = field.clone().unwrap_or_default();
        let (start, length) = (text[..bytes.start].chars().count(), text[bytes].chars().count());
        let is_long = text.chars().nth(SHOWN_CHARACTERS).is_some();
        let skipped =
            if is_long && start + length > SHOWN_CHARACTERS - MARGIN { start.saturating_sub(MARGIN) } else { 0 };
        let mut rest = text.chars().skip(skipped).map(visible);
        let mut shown: String =
            (skipped > 0).then_some('…').into_iter().chain(rest.by_ref().take(SHOWN_CHARACTERS)).collect();
        shown.extend(rest.next().map(|_| '…'));
        let first = start - skipped + usize::from(skipped > 0);
        let columns = field.filter(|_| length > 0).map(|_| [start + 1, start + length]);
        Self {
            line,
            columns,
            text: Some(shown),
            marked: first..first + length.min(SHOWN_CHARACTERS - (start - skipped)),
        }
    }
}

/// One difference. For the eight files it has only what a [`Difference`] has.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The file's name within its tree.
    pub file: String,
    /// The sub-network, in one of the eight files that has them.
    pub net: Option<i64>,
    /// The variable, the column, or the path of a member of JSON.
    pub field: Option<String>,
    /// A variable's subscripts.
    pub index: Vec<i64>,
    /// What the first side has. Outside the eight files, a number is a text as it was printed.
    pub a: Value,
    /// What the second has.
    pub b: Value,
    /// How much differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extent: Option<Extent>,
    /// Where it is on the first side, if that has lines or records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_a: Option<Spot>,
    /// The same on the second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_b: Option<Spot>,
    /// The size of the difference between two numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absolute: Option<f64>,
    /// That as a share of the larger of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative: Option<f64>,
}

fn value(text: Option<&str>) -> Value {
    let text = text.unwrap_or("absent");
    let end = text.char_indices().nth(SHOWN_CHARACTERS).map(|(end, _)| end);
    Value::Text(end.map_or_else(|| text.to_owned(), |end| format!("{}…", &text[..end])))
}

impl Finding {
    /// A side with no text is absent.
    pub(super) fn new(extent: Extent, field: Option<&str>, [a, b]: [Option<&str>; 2]) -> Self {
        let (file, net, index, in_a, in_b, absolute, relative) = Default::default();
        let (field, a, b, extent) = (field.map(str::to_owned), value(a), value(b), Some(extent));
        Self { file, net, field, index, a, b, extent, in_a, in_b, absolute, relative }
    }

    /// For what only one side has.
    pub(super) fn lone(extent: Extent, field: Option<&str>, is_in_a: bool) -> Self {
        Self::new(extent, field, [is_in_a, !is_in_a].map(|is_there| is_there.then_some("present")))
    }

    pub(super) fn at(self, [in_a, in_b]: [Option<Spot>; 2]) -> Self {
        Self { in_a, in_b, ..self }
    }

    pub(super) fn of_eight(file: &str, Difference { net, field, index, a, b, .. }: &Difference) -> Self {
        let (index, a, b) = (index.iter().map(|&it| it as i64).collect(), a.clone(), b.clone());
        Self { file: file.into(), net: *net, index, a, b, extent: None, ..Self::new(Extent::Field, *field, [None; 2]) }
    }

    /// Such as `line 3, column 18`, `x[1]` or `W(3), record 2`; empty for a whole file.
    pub fn place(&self) -> String {
        let subscripts: Vec<String> = self.index.iter().map(i64::to_string).collect();
        let subscripts = if subscripts.is_empty() { String::new() } else { format!("({})", subscripts.join(",")) };
        let field = self.field.as_ref().map(|field| field.chars().map(visible).collect::<String>() + &subscripts);
        let spot = self.in_a.as_ref().or(self.in_b.as_ref());
        let noun = if spot.is_some_and(|spot| spot.text.is_some()) { "line" } else { "record" };
        let line = match (&self.in_a, &self.in_b) {
            (Some(a), Some(b)) if a.line == b.line => Some(format!("{noun} {}", a.line)),
            (Some(a), Some(b)) => Some(format!("{noun} {} (in B, {})", a.line, b.line)),
            (Some(a), None) => Some(format!("{noun} {} of A", a.line)),
            (None, b) => b.as_ref().map(|b| format!("{noun} {} of B", b.line)),
        };
        let column = spot.and_then(|spot| spot.columns).map(|[first, _]| format!("column {first}"));
        [self.net.map(|net| format!("NET {net}")), field, line, column]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    }
}
