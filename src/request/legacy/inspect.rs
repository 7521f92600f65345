//! What a file is.

use std::path::PathBuf;

use crate::Result;
use crate::exchange::{InspectOptions, Inspection, inspect};
use crate::message::Setting;
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::LegacySettings;
use crate::request::settings::{Fields, Guarded, Origin, Visitor};
use crate::thesis::rdwr::FileKind;

/// Says what a file is, and shows its records: `opnet inspect`. A file that cannot be read still gets an answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InspectRequest {
    /// The file, which must be given.
    pub input: Option<PathBuf>,
    /// Which of the eight files it is.
    pub kind: Option<FileKind>,
    /// The first record to show, from 1. The default is the first, or one just before a fault.
    pub start: Option<usize>,
    /// How many records to show; 12 by default.
    pub show: Option<usize>,
    /// Its layout and medium.
    pub legacy: LegacySettings,
    origin: Origin,
}

request!(InspectRequest => Inspection);

impl Fields for InspectRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { input, kind, start, show, legacy, origin: _ } = self;
        each(Setting::INPUT, input);
        each(Setting::KIND, kind);
        each(Setting::START, &mut Guarded::within::<1, { u32::MAX }>(start, "expected a record's number, from 1"));
        each(Setting::SHOW, show);
        legacy.visit(each);
    }
}

impl Job for InspectRequest {
    type Answer = Inspection;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Inspection> {
        let (legacy, count) =
            (self.legacy.read_options(&context.notes)?, self.show.unwrap_or(InspectOptions::default().count));
        let options = InspectOptions { kind: self.kind, legacy, start: self.start, count };
        inspect(required(self.input.as_deref(), Setting::INPUT)?, &options)
    }
}
