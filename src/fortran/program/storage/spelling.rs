//! A real's bits may not tell all the digits of its field, nor an integer's that it holds text.
//!
//! Such a value has a spelling beside it. That counts only while it still gives the bits that are in memory, so nothing
//! that computes needs to know of it.

use crate::fortran::Floats;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    #[default]
    None,
    Decimal,
    /// The payload is an index among the long numbers.
    Long,
    /// The payload is the bits of a float that is not IEEE's.
    Foreign(Floats),
    Text,
    /// The 0 that stands in for a missing value.
    Missing,
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub struct Spelling {
    pub payload: i64,
    pub exponent: i16,
    pub form: Form,
}

pub fn spelling(form: Form, payload: i64) -> Option<Spelling> {
    Some(Spelling { payload, exponent: 0, form })
}
