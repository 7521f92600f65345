//! Numbers separated by white space, wherever the lines happen to end.

use std::fmt::Display;
use std::path::Path;
use std::str::SplitAsciiWhitespace;

use crate::message::Message;
use crate::model::Decimal;
use crate::support::wording::quoted;
use crate::table::text;
use crate::{Error, InputError, Place, Result};

pub(super) struct Tokens<'a> {
    path: &'a Path,
    text: &'a str,
    rest: SplitAsciiWhitespace<'a>,
    /// Where in the text the latest token starts.
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(path: &'a Path, text: &'a str) -> Self {
        Self { path, text, rest: text::after_titles(text).split_ascii_whitespace(), offset: 0 }
    }

    /// An error at the latest token.
    pub(super) fn fault(&self, field: impl Display, cause: impl Into<Message>) -> Error {
        let line = Place::Line(text::line_at(self.text, self.offset));
        InputError::new(self.path, cause).at(line).field(field.to_string()).into()
    }

    fn advance(&mut self) -> Option<&'a str> {
        let token = self.rest.next()?;
        self.offset = token.as_ptr().addr() - self.text.as_ptr().addr();
        Some(token)
    }

    pub(super) fn word(&mut self, field: impl Display) -> Result<&'a str> {
        self.advance().ok_or_else(|| self.fault(field, "the file ends before it"))
    }

    pub(super) fn amount(&mut self, field: impl Display) -> Result<Decimal> {
        let token = self.word(&field)?;
        Decimal::parse_amount(token).map_err(|cause| self.fault(field, cause.about(token)))
    }

    /// A whole number from `least` to `most`.
    pub(super) fn count(&mut self, field: impl Display, least: usize, most: usize) -> Result<usize> {
        let token = self.word(&field)?;
        let count = token.parse().ok().filter(|count| (least..=most).contains(count));
        count
            .ok_or_else(|| self.fault(field, format!("{} is not a whole number from {least} to {most}", quoted(token))))
    }

    /// Refuses anything that follows the data.
    pub(super) fn finish(mut self) -> Result<()> {
        match self.advance() {
            Some(token) => Err(self.fault("end", format!("{} is more than the first line announces", quoted(token)))),
            None => Ok(()),
        }
    }
}
