//! Two files or folders, field by field.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use crate::Result;
use crate::compare::{Comparison, DiffOptions, diff};
use crate::message::{Message, Setting, message};
use crate::request::job::{Context, Job, excludes, request, required};
use crate::request::parts::LegacySettings;
use crate::request::settings::{Fields, Origin, Visitor};
use crate::support::wording::counted;

const USUALLY_LISTED: usize = 20;

/// Compares two of the eight files, or two folders of them, by value: `opnet diff`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffRequest {
    /// A file or a folder, which must be given.
    pub a: Option<PathBuf>,
    /// What to compare it with, likewise.
    pub b: Option<PathBuf>,
    /// The most differences to list for each file; 20 by default. All are counted.
    pub max: Option<usize>,
    /// Lists every difference.
    pub all: bool,
    /// The layout and medium of both.
    pub legacy: LegacySettings,
    origin: Origin,
}

request!(DiffRequest => Compared);

/// What differs. It displays and serialises as `opnet diff` prints it.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// Whether nothing does.
    pub same: bool,
    /// The differences.
    #[serde(flatten)]
    pub comparison: Comparison,
    #[serde(skip)]
    sides: [PathBuf; 2],
}

impl Fields for DiffRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { a, b, max, all, legacy, origin: _ } = self;
        each(Setting::A, a);
        each(Setting::B, b);
        each(Setting::MAX, max);
        each(Setting::ALL, all);
        legacy.visit(each);
    }
}

impl Job for DiffRequest {
    type Answer = Compared;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        excludes((Setting::ALL, self.all), (Setting::MAX, self.max.is_some()))
    }

    fn perform(&self, context: &Context) -> Result<Compared> {
        let (a, b) = (required(self.a.clone(), Setting::A)?, required(self.b.clone(), Setting::B)?);
        let max_listed = (!self.all).then(|| self.max.unwrap_or(USUALLY_LISTED));
        let comparison = diff(&a, &b, &DiffOptions { reading: self.legacy.read_options(&context.notes)?, max_listed })?;
        Ok(Compared { same: comparison.count == 0, comparison, sides: [a, b] })
    }
}

impl Compared {
    pub(crate) fn message(&self) -> Message {
        let (comparison, files) = (&self.comparison, counted(self.comparison.files.len(), "file"));
        if self.same {
            return message!["No differences in {files}.\n"];
        }
        let lines: String = comparison.differences.iter().map(|difference| format!("{difference}\n")).collect();
        let unlisted = comparison.count.saturating_sub(comparison.differences.len());
        let advice = (unlisted > 0).then(|| message!["; ", Setting::ALL.on(), " lists the other {unlisted}"]);
        let ([a, b], count) =
            (self.sides.each_ref().map(|side| side.display()), counted(comparison.count, "difference"));
        message!["A: {a}\nB: {b}\n{lines}{count} in the {files} compared", advice, ".\n"]
    }
}

impl fmt::Display for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
