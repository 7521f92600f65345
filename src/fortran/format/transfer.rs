//! READ and WRITE statements of exact numbers, alike for formatted, list-directed and unformatted records.

use std::ops::RangeInclusive;

use super::specification::Format;
use crate::fortran::fault::{Fault, Span};
use crate::fortran::number::Number;

/// Records that are read a statement at a time. A FORMAT of `None` is list-directed.
pub(crate) trait Source<'a> {
    /// Starts a statement of `count` values.
    fn begin(&mut self, format: Option<&'a Format>, count: usize) -> Result<(), Fault>;

    /// Appends up to `most` values × 10^`places`, and stops before any that needs [`Source::number`]'s care.
    fn run(&mut self, most: usize, places: u32, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> Result<(), Fault>;

    fn number(&mut self) -> Result<Number, Fault>;

    /// The decimals of the last `Fw.d` that [`Source::number`] read; with that many `places`, runs are long.
    fn decimals(&self) -> u32;

    /// Whether the last [`Source::number`] was a real of an unformatted record.
    fn was_binary_real(&self) -> bool {
        false
    }

    /// Where the last [`Source::number`] was.
    fn span(&self) -> Span;

    /// The record being read.
    fn record(&self) -> usize;

    fn end(&mut self) -> Result<(), Fault>;

    /// The first of the remaining records that holds anything.
    fn remainder(&self) -> Option<Span>;
}

/// Records that are written a statement at a time. Nothing is rounded, and asterisks are never written.
pub(crate) trait Sink<'a> {
    fn begin(&mut self, format: Option<&'a Format>);

    /// Writes values × 10^−`places`, and counts them. It stops before a negative one, and
    /// before any other that needs [`Sink::number`]'s care.
    fn run(&mut self, values: &[i64], places: u32) -> Result<usize, Fault>;

    /// Writes one value. If `may_round`, the nearest that the field holds will do. Returns whether it was exact.
    fn number(&mut self, value: &Number, may_round: bool) -> Result<bool, Fault>;

    fn end(&mut self) -> Result<(), Fault>;

    /// Writes a whole record of text.
    fn card(&mut self, text: &str) -> Result<(), Fault>;

    fn finish(&mut self) -> Result<(), Fault>;
}
