//! One place where two files differ.

use std::fmt;

use serde::Serialize;

use crate::model::Decimal;

/// One side of a difference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A field's value, in the user's units.
    Number(Decimal),
    /// Anything else, in words: "no arc", "absent", "7 values" or a checksum.
    Text(String),
}

/// One place where two files differ. It displays as a line of `opnet diff`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Which of the eight files.
    pub file: &'static str,
    /// The sub-network, in a file that has them.
    pub net: Option<i64>,
    /// `None` where a whole file or sub-network differs.
    pub field: Option<&'static str>,
    /// The subscripts, from 1.
    pub index: Vec<usize>,
    /// What the first side has.
    pub a: Value,
    /// What the second has.
    pub b: Value,
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file)?;
        if let Some(net) = self.net {
            write!(f, ", NET {net}")?;
        }
        if let Some(field) = self.field {
            write!(f, ", {field}")?;
        }
        if !self.index.is_empty() {
            write!(f, "({})", self.index.iter().map(usize::to_string).collect::<Vec<_>>().join(","))?;
        }
        write!(f, ": {} in A, {} in B", self.a, self.b)
    }
}
