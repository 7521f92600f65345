//! What goes wrong in a FORMAT, a field or a record.

use std::ops::Range;

use crate::message::Message;
use crate::support::wording::visible;

const EXCERPT_COLUMNS: usize = 100;

/// Where a field is. Records count from 1 and columns from 0; record 0 is nowhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) record: usize,
    pub(crate) columns: Range<usize>,
}

impl Span {
    pub(crate) fn record(record: usize) -> Self {
        Self { record, columns: 0..0 }
    }

    /// Its card with its columns underlined, which begin after `shift` others; for a long card, only the part around them.
    pub(crate) fn excerpt(&self, line: &str, shift: usize) -> Option<String> {
        let (start, width) =
            (self.columns.start.saturating_add(shift), Some(self.columns.len()).filter(|&width| width > 0)?);
        let hidden = if start.saturating_add(width) > EXCERPT_COLUMNS { start.saturating_sub(30) } else { 0 };
        let card: String = line.chars().skip(hidden).take(EXCERPT_COLUMNS).map(visible).collect();
        let (gap, marks) = (" ".repeat(start - hidden), "^".repeat(width.min(EXCERPT_COLUMNS - 30)));
        let (number, dots) = (self.record.to_string(), if hidden > 0 { "…" } else { "|" });
        Some(format!("  {number} {dots}{}\n  {} |{gap}{marks}", card.trim_end(), " ".repeat(number.len())))
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{0}")]
    Format(String),
    #[error("{0}")]
    Field(String),
    #[error("{0}")]
    Medium(String),
    /// One in a field, with the setting that may mend it.
    #[error("{0}")]
    Advised(Message),
    /// The same in the medium.
    #[error("{0}")]
    Damaged(Message),
    #[error("the file ends too soon: it is cut short, or a count is too large")]
    EndOfFile,
    #[error("the file ends in the middle of a record: it is cut short")]
    Cut,
    #[error("the record holds more than is read from it: a count is too small, or the layout is another one")]
    Unread,
    /// A value that cannot be put in a record. No program may handle this.
    #[error("{0}")]
    Unwritable(String),
    #[error("does not fit {0}")]
    DoesNotFit(String),
    #[error("cannot be written exactly as {0}")]
    Inexact(String),
    #[error(transparent)]
    Io(std::io::Error),
}

/// A fault in a FORMAT or in the data, with its place.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct Fault {
    pub(crate) span: Span,
    pub(crate) cause: Cause,
}

impl Fault {
    pub(crate) fn medium(record: usize, cause: impl Into<String>) -> Self {
        Cause::Medium(cause.into()).at(Span::record(record))
    }

    pub(crate) fn message(&self) -> Message {
        self.cause.message()
    }

    /// The record, from 1, where the fault has one.
    pub fn record(&self) -> Option<usize> {
        (self.span.record > 0).then_some(self.span.record)
    }

    /// The field's first column, from 1, where the fault has one.
    pub fn column(&self) -> Option<usize> {
        (!self.span.columns.is_empty()).then_some(self.span.columns.start + 1)
    }
}

impl Cause {
    /// What it displays, with the settings that it speaks of kept apart.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::Advised(message) | Self::Damaged(message) => message.clone(),
            // A container hands on a fault in a data set through `Read`.
            Self::Io(error) if let Some(cause) = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) => {
                cause.message()
            }
            other => other.to_string().into(),
        }
    }

    pub(crate) fn at(self, span: Span) -> Fault {
        Fault { span, cause: self }
    }

    pub(crate) fn nowhere(self) -> Fault {
        self.at(Span::default())
    }
}

/// The refusal of memory.
impl From<crate::Error> for Cause {
    fn from(error: crate::Error) -> Self {
        Self::Medium(error.to_string())
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Cause::Io(error).nowhere()
    }
}
