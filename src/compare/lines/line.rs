//! A line, and where lines come from.

use crate::Result;
use crate::compare::tokens::{self, Token};

#[derive(Default)]
pub(in crate::compare) struct Line {
    /// From 1.
    pub(in crate::compare) number: u64,
    /// With no blanks at its end.
    pub(in crate::compare) text: String,
    /// Where its content begins, after any carriage control.
    pub(in crate::compare) start: usize,
}

impl Line {
    pub(super) fn content(&self) -> &str {
        &self.text[self.start..]
    }
}

pub(in crate::compare) trait Source {
    /// Puts the next one in `line`, if there is any.
    fn next(&mut self, line: &mut Line) -> Result<bool>;

    /// The share of its file that has been read.
    fn progress(&self) -> f64;
}

/// What the lines are made of.
#[derive(Clone, Copy)]
pub(in crate::compare) enum Grammar<'g> {
    Words,
    /// The cells of these columns.
    Cells(&'g [String]),
}

impl Grammar<'_> {
    pub(super) fn split(self, line: &Line, all: &mut Vec<Token>) {
        all.clear();
        match self {
            Self::Words => tokens::words(&line.text, line.start..line.text.len(), all),
            Self::Cells(_) => tokens::cells(&line.text, all),
        }
    }
}
