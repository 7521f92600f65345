//! How each case turned out.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::compare::FileReport;
use crate::message::{Message, Note, message};
use crate::report::junit::{self, Fault, Test};
use crate::report::summary::diff;
use crate::support::keyword::{Keyword, keywords};
use crate::support::wording::{counted, visible};

/// How one case turned out. It is displayed and serialised as its name in small letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaseStatus {
    /// It gives what is stored.
    Passed,
    /// A time limit cut its search, so it cannot be repeated. The stored design is valid.
    Checked,
    /// It gave something else, which is now stored.
    Renewed,
    /// It gives something else.
    Failed,
    /// It could not be run.
    Error,
}

keywords!(CaseStatus { Passed => "passed", Checked => "checked", Renewed => "renewed", Failed => "failed", Error => "error" });

impl fmt::Display for CaseStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One stored case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// Its folder, from the one that was searched.
    pub name: String,
    /// `run`, `design` or `extract`, unless its settings could not be read.
    pub command: Option<&'static str>,
    /// How it turned out.
    pub status: CaseStatus,
    /// Why it was only checked or could not be run, or what was renewed.
    pub remark: Option<Message>,
    /// One for each file, with what is stored as A and the new result as B.
    pub reports: Vec<FileReport>,
    /// What was assumed, skipped or rounded while it ran.
    pub notes: Vec<Note>,
    /// The checker's words on a stored design that is not valid.
    pub(super) verdict: Message,
}

/// All the cases. It displays and serialises as `opnet verify` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// Whether none has failed, and all could be run.
    pub passed: bool,
    /// In the order of their names.
    pub cases: Vec<Case>,
}

impl Case {
    pub(super) fn new(name: &str) -> Self {
        let (remark, reports, notes, verdict) = Default::default();
        Self { name: name.into(), command: None, status: CaseStatus::Passed, remark, reports, notes, verdict }
    }

    fn summary(&self) -> Message {
        self.remark.clone().unwrap_or_else(|| diff::total(&self.reports))
    }

    fn details(&self, has_colour: bool) -> Message {
        let notes = Message::join(self.notes.iter().map(|note| message!["note: ", note.message.clone(), "\n"]), "");
        message![notes, self.verdict.clone(), diff::files(&self.reports, has_colour)]
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Case", 9)?;
        object.serialize_field("name", &self.name)?;
        object.serialize_field("command", &self.command)?;
        object.serialize_field("status", self.status.name())?;
        object.serialize_field("remark", &self.remark.as_ref().map(Message::to_string))?;
        object.serialize_field("notes", &self.notes.iter().map(Note::to_string).collect::<Vec<_>>())?;
        diff::serialize(&self.reports, &mut object)?;
        object.end()
    }
}

impl Verified {
    pub(super) fn new(cases: Vec<Case>) -> Self {
        let passed = !cases.iter().any(|case| matches!(case.status, CaseStatus::Failed | CaseStatus::Error));
        Self { passed, cases }
    }

    /// A line for each case, then the differences of those that have any, and then the counts.
    pub(crate) fn message(&self, has_colour: bool) -> Message {
        let name = |case: &Case| case.name.chars().map(visible).collect::<String>();
        let mut all = Message::default();
        for case in &self.cases {
            let is_remarked = |report: &&FileReport| !report.takes_part() && case.status == CaseStatus::Passed;
            let left: Vec<String> =
                case.reports.iter().filter(is_remarked).map(|it| it.file.chars().map(visible).collect()).collect();
            let left = (!left.is_empty()).then(|| format!(" Not compared: {}.", left.join(", ")));
            all.push(message![format!("{:8}{}: ", case.status, name(case)), case.summary(), left, "\n"]);
        }
        for case in self.cases.iter().filter(|case| matches!(case.status, CaseStatus::Failed | CaseStatus::Renewed)) {
            all.push(message![
                "\n",
                name(case),
                ", with what was stored as A and the new result as B:\n",
                case.details(has_colour)
            ]);
        }
        let count = |status: &CaseStatus| {
            let count = self.cases.iter().filter(|case| case.status == *status).count();
            let words = if *status == CaseStatus::Error { "could not be run" } else { status.name() };
            (count > 0).then(|| format!("{count} {words}"))
        };
        let counts: Vec<String> = CaseStatus::ALL.iter().filter_map(count).collect();
        message![all, "\n", counted(self.cases.len(), "case"), ": ", counts.join(", "), ".\n"]
    }

    pub(super) fn junit(&self, suite: &str) -> String {
        let tests = self.cases.iter().map(|case| Test {
            name: &case.name,
            class: case.command.unwrap_or("verify"),
            fault: match case.status {
                CaseStatus::Failed => Some(Fault::Failure),
                CaseStatus::Error => Some(Fault::Error),
                _ => None,
            },
            summary: case.summary().to_string(),
            details: case.details(false).to_string(),
        });
        junit::document(suite, &tests.collect::<Vec<_>>())
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message(false).fmt(f)
    }
}
