//! Two files or trees, field by field.

use std::fmt;
use std::path::PathBuf;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::Result;
use crate::compare::eight::Comparison;
use crate::compare::{FileReport, Rules, compare};
use crate::message::{Message, Setting, message};
use crate::report::summary::diff;
use crate::request::job::{Context, Job, excludes, needs, request, required};
use crate::request::parts::{Leeway, LegacySettings, SourcelessSettings, USUALLY_LISTED};
use crate::request::settings::{Fields, Origin, Visitor};

/// Compares two files or two trees by their values: `opnet diff`. [`compare`](crate::compare) has an example.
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
    /// What does not count.
    pub leeway: Leeway,
    /// The layout and medium of both, and any program that reads them.
    pub legacy: LegacySettings,
    /// What stands in for that program.
    pub sourceless: SourcelessSettings,
    origin: Origin,
}

request!(DiffRequest => Compared);

/// What differs. It displays and serialises as `opnet diff` prints it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compared {
    /// Whether nothing does.
    pub same: bool,
    /// Its `count` is that of all differences. Its files and its list are those of the eight, at the top of a tree.
    pub comparison: Comparison,
    /// One for every file, the eight included.
    pub reports: Vec<FileReport>,
    sides: [PathBuf; 2],
}

impl Fields for DiffRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { a, b, max, all, leeway, legacy, sourceless, origin: _ } = self;
        each(Setting::A, a);
        each(Setting::B, b);
        each(Setting::MAX, max);
        each(Setting::ALL, all);
        leeway.visit(each);
        sourceless.visit(each);
        each(Setting::MISSING, &mut legacy.program.missing);
        legacy.visit(each);
    }
}

impl Job for DiffRequest {
    type Answer = Compared;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        excludes((Setting::ALL, self.all), (Setting::MAX, self.max.is_some()))?;
        if self.legacy.program.listing.is_some() {
            let advice = "the program would print it twice: make each with `opnet extract`, and compare those";
            return Err(crate::Error::invalid(Setting::LISTING, advice));
        }
        let SourcelessSettings { names, header, .. } = &self.sourceless;
        if self.sourceless.is_given() || !names.is_empty() || header.is_some() {
            self.sourceless.refuse_conflicts(&self.legacy, "diff")?;
        }
        let has_program = self.legacy.reads.is_some() || self.sourceless.is_given();
        needs((Setting::MISSING, !self.legacy.program.missing.is_empty()), (Setting::READS, has_program))?;
        self.leeway.rules(None).map(drop)
    }

    fn perform(&self, context: &Context) -> Result<Compared> {
        let (a, b) = (required(self.a.clone(), Setting::A)?, required(self.b.clone(), Setting::B)?);
        let rules = self.leeway.rules((!self.all).then(|| self.max.unwrap_or(USUALLY_LISTED)))?;
        let reading = self.sourceless.read_options(&self.legacy, &context.notes)?;
        let found = compare(&a, &b, &Rules { reading, interrupt: context.monitor.interrupt.clone(), ..rules })?;
        let (mut comparison, reports) = (found.eight, found.files);
        comparison.count = reports.iter().map(|report| report.count).sum();
        Ok(Compared { same: comparison.count == 0, comparison, reports, sides: [a, b] })
    }
}

impl Compared {
    pub(crate) fn message(&self, has_colour: bool) -> Message {
        let [a, b] = self.sides.each_ref().map(|side| side.display());
        let sides = (!self.same).then(|| format!("A: {a}\nB: {b}\n"));
        message![sides, diff::files(&self.reports, has_colour), diff::total(&self.reports), "\n"]
    }
}

impl fmt::Display for Compared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message(false).fmt(f)
    }
}

impl Serialize for Compared {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Compared", 5)?;
        object.serialize_field("same", &self.same)?;
        diff::serialize(&self.reports, &mut object)?;
        object.end()
    }
}
