//! Where in the deck each READ has been, for making another deck like it.

use std::ops::Range;

/// One execution of a READ from the deck.
#[derive(Default)]
pub struct Visit {
    pub read: usize,
    /// From 0.
    pub records: Range<usize>,
    /// Of an unformatted record, or of a stream.
    pub bytes: Range<usize>,
    /// Its place among its statement's rows, if it has one.
    pub row: Option<usize>,
    /// Its values, where a complex one counts once.
    pub count: u64,
    pub has_failed: bool,
    pub has_met_end: bool,
    /// Where each went, if that is wanted.
    pub elements: Vec<Element>,
}

/// One value of a READ.
pub struct Element {
    pub column: usize,
    /// Such as `(2,1)`; empty for a scalar.
    pub subscripts: String,
    /// The record that it was in, or 0 if that is not known.
    pub record: usize,
}

#[derive(Default)]
pub struct Trace {
    pub visits: Vec<Visit>,
    /// Those of the READ that is under way.
    pub elements: Option<Vec<Element>>,
}
