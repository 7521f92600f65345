//! Distinct types for nodes, lengths, demands and costs, so that they cannot be mixed up.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub i64);

        impl $name {
            /// The sum, or `None` if it overflows.
            pub fn checked_add(self, other: Self) -> Option<Self> {
                self.0.checked_add(other.0).map(Self)
            }

            pub(crate) fn checked_sum(values: impl IntoIterator<Item = Self>) -> Option<Self> {
                values.into_iter().try_fold(Self(0), Self::checked_add)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

quantity!(
    /// A length, as a whole number of the problem's [`Scale`](super::Scale) units.
    Length
);
quantity!(
    /// A demand or a flow, as a whole number of the problem's [`Scale`](super::Scale) units.
    Demand
);
quantity!(
    /// A cost, as a whole number of the problem's [`Scale`](super::Scale) units.
    Cost
);

impl Length {
    /// "No arc" in a matrix, whatever number a file uses for it.
    pub const NO_ARC: Self = Self(i64::MAX);
}

impl Cost {
    /// "No arc" in a matrix, whatever number a file uses for it.
    pub const NO_ARC: Self = Self(i64::MAX);
}

/// A node. Users, files and messages count nodes from 1; vectors are indexed from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Node(u32);

impl Node {
    /// The node that users call `number`, or `None` for 0.
    pub fn from_number(number: u32) -> Option<Self> {
        number.checked_sub(1).map(Self)
    }

    /// Callers index vectors of at most [`MAX_NODES`](super::MAX_NODES) entries.
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// The node's number, from 1.
    pub fn number(self) -> u32 {
        self.0 + 1
    }

    /// The node's position in a vector, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}
