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
    /// The column and the subscripts of each, if they are wanted.
    pub elements: Vec<(usize, String)>,
}

#[derive(Default)]
pub struct Trace {
    pub visits: Vec<Visit>,
    /// Those of the READ that is under way.
    pub elements: Option<Vec<(usize, String)>>,
}
