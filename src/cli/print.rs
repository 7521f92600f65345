//! Printing that survives a closed pipe, which `println!` does not.

use std::cell::OnceCell;
use std::fmt::Display;
use std::io::Write;
use std::sync::mpsc::Sender;

use serde::Serialize;

use crate::exchange::json;
use crate::model::Problem;
use crate::{Result, files};

thread_local!(static LISTENER: OnceCell<Sender<String>> = const { OnceCell::new() });

/// From now on, this thread's notes and warnings go to `listener` and are not printed.
#[cfg(feature = "python")]
pub(crate) fn send_notes_to(listener: Sender<String>) {
    LISTENER.with(|own| drop(own.set(listener)));
}

fn remark(kind: &str, text: &str) {
    LISTENER.with(|listener| match listener.get() {
        Some(listener) => drop(listener.send(text.to_owned())),
        None => message(format_args!("{kind}: {text}")),
    });
}

/// Prints a result on standard output, as it is.
pub(super) fn text(text: &str) -> Result<()> {
    files::write_standard_output(text.as_bytes())
}

/// Prints one JSON object on standard output.
pub(super) fn json(value: &impl Serialize) -> Result<()> {
    text(&json::to_text(value, false)?)
}

/// Prints a line on standard error.
pub(super) fn message(line: impl Display) {
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Says what was skipped or assumed.
pub(super) fn note(text: &str) {
    remark("note", text);
}

pub(crate) fn notes(notes: impl IntoIterator<Item = impl Display>) {
    notes.into_iter().for_each(|text| note(&text.to_string()));
}

/// A network with no demand is solved all the same, but has usually been misread.
pub(super) fn warn_of_no_demand(problem: &Problem) {
    if !problem.has_demand() {
        remark("warning", "no node has demand, so there is nothing to serve");
    }
}
