//! Moves the records of any deck to another medium.

use std::io::Write;
use std::path::Path;

use super::open::open;
use super::records::Records;
use crate::files::Input;
use crate::fortran::{Fault, Framing, Medium, Output, Target, admit_medium, on_tape};
use crate::message::{Setting, message};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, InputError, Result};

/// `bytes` are those of the file `from`.
pub(crate) fn recode(
    from: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    target: Target,
    to: &Path,
    out: &mut dyn Write,
) -> Result<()> {
    let opened = open(from, Input::of_bytes(bytes), &options.quiet())?;
    let records = Records::open(&opened, options)?;
    let (own, is_binary) = (records.medium(), records.is_binary);
    let medium = if is_binary {
        binary_medium(own, target).map_err(|error| error.in_file(&opened.path))?
    } else {
        target.text(None)
    };
    admit_medium(medium, is_binary)?;
    let mut content = Vec::new();
    let mut output = Output::new(medium, if target.is_tape { &mut content } else { &mut *out });
    let failed = |fault: Fault| Error::from(fault.in_file(&opened.path, own));
    records.for_each(|record| {
        if is_binary { output.unformatted(record) } else { output.whole_text(record) }.map_err(failed)
    })?;
    output.finish().map_err(|fault| InputError::new(to, fault.message()))?;
    if target.is_tape {
        out.write_all(&on_tape(medium, &content)?).map_err(|cause| Error::io(to, cause))?;
    }
    if is_binary && medium.floats_or_usual() != own.floats_or_usual() {
        let floats = Setting::FLOATS.word(own.floats_or_usual().name());
        options.tell([message!["the bytes of the records are copied, so any reals in them still need ", floats]]);
    }
    Ok(())
}

/// Only a program knows where the numbers in a record lie, so their bytes must stay as they are.
fn binary_medium(own: Medium, target: Target) -> Result<Medium> {
    let is_stated = target.records.is_some() || target.is_tape;
    let usual =
        if target.is_tape && own.records.framing != Framing::Fb { Framing::UnformattedIbm.into() } else { own.records };
    let medium = Medium {
        records: target.records.unwrap_or(usual),
        padding: target.padding,
        carriage_control: target.carriage_control,
        ..own
    };
    let has_lengths = own.records.framing.has_lengths() && medium.records.framing.has_lengths();
    let keeps_order = !is_stated || !has_lengths || own.is_little_endian() == medium.is_little_endian();
    if keeps_order && target.floats.is_none() && !(target.is_tape && own.is_little_endian()) {
        return Ok(medium);
    }
    let cause = "its numbers would have to change, and only its program knows their types: use `opnet rebuild --like`";
    Err(Error::invalid(Setting::TO_RECORDS, cause))
}
