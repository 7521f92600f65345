//! Puts the records of a new deck on their medium.

use crate::fortran::container::{self, Opened, TapeWriter};
use crate::fortran::fault::Fault;
use crate::fortran::medium::{Medium, Output, Records};
use crate::message::{Setting, message};
use crate::{Error, InputError, Result, files};

/// The name of the data set on a new tape.
const NAME: &str = "DECK";

pub fn afresh<'r>(
    medium: Medium,
    is_binary: bool,
    records: impl Iterator<Item = std::borrow::Cow<'r, [u8]>>,
) -> std::result::Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let mut output = Output::new(medium, &mut bytes);
    for record in records {
        if is_binary { output.unformatted(&record) } else { output.whole_text(&record) }?;
    }
    output.finish().map(|()| bytes)
}

/// Refuses a medium that the program's kind of records cannot be kept on.
pub fn admit(medium: Medium, is_binary: bool) -> Result<()> {
    let framing = medium.records.framing;
    if is_binary && (framing.line_end().is_some() || medium.carriage_control) {
        Err(Error::invalid(
            Setting::TO_RECORDS,
            "the records are unformatted, so they cannot be lines or have carriage control",
        ))
    } else if !is_binary && framing.is_unformatted() {
        Err(Error::invalid(Setting::TO_RECORDS, "the records are text, so they cannot be unformatted"))
    } else if !is_binary && (medium.floats.is_some() || medium.byte_order.is_some()) {
        let setting = if medium.floats.is_some() { Setting::TO_FLOATS } else { Setting::TO_BYTE_ORDER };
        Err(Error::invalid(setting, "it is for unformatted records, and these are text"))
    } else {
        Ok(())
    }
}

/// A tape with standard labels that holds one data set.
pub fn on_tape(medium: Medium, content: &[u8]) -> Result<Vec<u8>> {
    let mut image = Vec::new();
    let refusal = |cause: String| Error::invalid(Setting::TO.word("aws"), cause);
    let mut tape = TapeWriter::new(&mut image, medium).map_err(refusal)?;
    let written =
        tape.begin(NAME).and_then(|()| std::io::Write::write_all(&mut tape, content)).and_then(|()| tape.end());
    written.and_then(|()| tape.finish()).map_err(|cause| refusal(cause.to_string())).map(|()| image)
}

/// The old deck's file, with other content in the place of its data set.
pub fn in_container(like: &Opened, whole: &files::Input, records: Records, content: &[u8]) -> Result<Vec<u8>> {
    let image = whole.read_all(&like.file)?;
    if like.input.read_all(&like.path)? == content {
        return Ok(image);
    }
    container::splice(&image, &like.route, records, content).ok_or_else(|| {
        let advice = message![
            "give the medium of the new deck alone, as with ",
            Setting::TO_RECORDS.word("lf"),
            " or ",
            Setting::TO.word("aws")
        ];
        InputError::new(
            &like.path,
            message!["only a data set of its own on an AWS, HET or SIMH tape can be replaced: ", advice],
        )
        .into()
    })
}
