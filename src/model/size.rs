//! The sizes that a concentrator comes in.

use super::Decimal;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// A size of concentrator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Size {
    /// The most demand that it serves.
    pub capacity: Decimal,
    /// What it costs on top of its site.
    pub cost: Decimal,
}

impl Size {
    /// A size that serves up to `capacity`, for `cost`.
    pub fn new(capacity: Decimal, cost: Decimal) -> Self {
        Self { capacity, cost }
    }
}

/// `Q:COST`, as the flag takes it.
impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.capacity, self.cost)
    }
}

impl std::str::FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let amount = |part: &str| Decimal::parse_amount(part.trim()).ok();
        let size = text.split_once(':').and_then(|(capacity, cost)| Some(Self::new(amount(capacity)?, amount(cost)?)));
        size.ok_or_else(|| Error::invalid("size", format!("{} is not CAPACITY:COST, such as 48:2000", quoted(text))))
    }
}
