//! What `diff` says, as text and as JSON.

use std::fmt;
use std::path::Path;

use crate::support::wording::counted;
use crate::thesis::diff::Comparison;

#[derive(serde::Serialize)]
pub(crate) struct DiffSummary<'a> {
    pub(crate) same: bool,
    #[serde(flatten)]
    comparison: Comparison,
    #[serde(skip)]
    sides: [&'a Path; 2],
}

impl<'a> DiffSummary<'a> {
    pub(crate) fn new(sides: [&'a Path; 2], comparison: Comparison) -> Self {
        Self { same: comparison.count == 0, comparison, sides }
    }
}

impl fmt::Display for DiffSummary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (comparison, files) = (&self.comparison, counted(self.comparison.files.len(), "file"));
        if self.same {
            return writeln!(f, "No differences in {files}.");
        }
        let lines: String = comparison.differences.iter().map(|difference| format!("{difference}\n")).collect();
        let unlisted = match comparison.count - comparison.differences.len() {
            0 => String::new(),
            count => format!("; --all lists the other {count}"),
        };
        let ([a, b], count) = (self.sides.map(Path::display), counted(comparison.count, "difference"));
        writeln!(f, "A: {a}\nB: {b}\n{lines}{count} in the {files} compared{unlisted}.")
    }
}
