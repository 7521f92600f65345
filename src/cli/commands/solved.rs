//! What `design` and `run` share: printing a design.

use std::path::PathBuf;

use crate::cli::command::Exit;
use crate::cli::print;
use crate::message::Setting;
use crate::request::Solved;
use crate::{Error, Result, files};

pub(super) const FOLDER_OF_A_RUN: &str = "opnet-out";

/// Prints the JSON or the text. The text gives way to a picture on standard output.
pub(super) fn show(
    pictures: &[PathBuf],
    json: bool,
    solve: impl FnOnce() -> Result<Solved>,
    last_line: &str,
) -> Result<Exit> {
    let is_taken = pictures.iter().any(|path| files::is_standard_stream(path));
    if json && is_taken {
        return Err(Error::invalid(Setting::PLOT, "standard output is taken by --json"));
    }
    let solved = solve()?;
    match (json, is_taken) {
        (true, _) => print::json(&solved)?,
        (false, true) => print::message(format!("{solved}{last_line}").trim_end()),
        (false, false) => print::text(&format!("{solved}{last_line}"))?,
    }
    Ok(Exit::Done)
}
