//! What was found in each file.

use std::path::PathBuf;

use serde::Serialize;

use super::design::DesignChanges;
use super::finding::{Extent, Finding};
use super::rules::Tolerance;
use crate::message::Message;
use crate::support::keyword::{Keyword, keywords};

/// What two files were compared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One of the thesis's eight files, by value.
    Thesis,
    /// Lines of words and numbers.
    Text,
    /// By key.
    Json,
    /// By column.
    Csv,
    /// Two saved designs.
    Design,
    /// By what a program or a FORMAT reads.
    Deck,
    /// Byte for byte, because they are identical or are no text.
    Bytes,
}

keywords!(Form {
    Thesis => "thesis",
    Text => "text",
    Json => "json",
    Csv => "csv",
    Design => "design",
    Deck => "deck",
    Bytes => "bytes",
});

impl Serialize for Form {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The largest error of a file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Largest {
    /// Its size.
    pub error: f64,
    /// Where it first occurs, as [`Finding::place`] gives it.
    pub place: String,
}

/// One file of a comparison, whether it differs or not.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FileReport {
    /// Its name within its tree, with `/` between the folders.
    pub file: String,
    /// `None` if it was not compared, as when only one side has it.
    pub compared_as: Option<Form>,
    /// The fields and lines that differ, listed or not; 1 for a whole file.
    pub count: usize,
    /// The reals that differ within the tolerance, which are not in `count`.
    pub tolerated: usize,
    /// Among all its numbers, tolerated or not.
    pub largest_absolute: Option<Largest>,
    /// Likewise.
    pub largest_relative: Option<Largest>,
    /// Any one of these, beside the other tolerances that were given, would leave no real that counts.
    pub passing: Option<Tolerance>,
    /// How many of `count` no tolerance can remove.
    pub beyond_tolerance: usize,
    /// What changed from one design to the other.
    pub design: Option<DesignChanges>,
    /// What was assumed or left out, or why the file does not count.
    #[serde(serialize_with = "as_texts")]
    pub remarks: Vec<Message>,
    /// The differences that are listed.
    #[serde(skip)]
    pub findings: Vec<Finding>,
    /// The file on each side.
    #[serde(skip)]
    pub(crate) paths: [Option<PathBuf>; 2],
}

fn as_texts<S: serde::Serializer>(remarks: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(remarks.iter().map(Message::to_string))
}

impl FileReport {
    /// A file that is named, and does not count.
    pub(crate) fn uncounted(file: &str, remark: impl Into<Message>) -> Self {
        Self { file: file.into(), remarks: vec![remark.into()], ..Self::default() }
    }

    /// A file that differs as a whole.
    pub(super) fn whole(file: &str, finding: Finding) -> Self {
        let findings = vec![Finding { file: file.into(), ..finding }];
        Self { file: file.into(), count: 1, beyond_tolerance: 1, findings, ..Self::default() }
    }

    pub(crate) fn lone(file: &str, paths: [Option<PathBuf>; 2]) -> Self {
        let finding = Finding::lone(Extent::File, None, paths[0].is_some());
        Self { paths, ..Self::whole(file, finding) }
    }

    /// Whether it was compared or counts, and is not merely named.
    pub(crate) fn takes_part(&self) -> bool {
        self.compared_as.is_some() || self.count > 0
    }
}
