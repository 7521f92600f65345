//! Printing that survives a closed pipe, which `println!` does not.

use std::fmt::Display;
use std::io::Write;

use serde::Serialize;

use crate::exchange::json;
use crate::message::Message;
use crate::{Result, files};

/// Prints a result on standard output, as it is.
pub(super) fn text(text: &str) -> Result<()> {
    files::write_standard_output(text.as_bytes())
}

/// Prints one JSON object on standard output.
pub(super) fn json(value: &impl Serialize) -> Result<()> {
    text(&json::to_text(value, false)?)
}

pub(super) fn answer(answer: &(impl Display + Serialize), as_json: bool) -> Result<()> {
    if as_json { json(answer) } else { text(&answer.to_string()) }
}

/// Whether standard output is a terminal that shows colours, and the user has not turned those off.
pub(super) fn has_colour() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never
}

/// Prints a text that may have colours in it, in the way that the terminal needs.
pub(super) fn coloured(message: &Message) -> Result<()> {
    // Windows has to be told to obey the codes, which making this stream does.
    let _ = anstream::stdout();
    text(&message.to_string())
}

/// Prints a line on standard error.
pub(super) fn message(line: impl Display) {
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(std::io::stderr(), "{line}");
}
