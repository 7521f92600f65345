//! The records of any file, one after another.

use std::path::Path;

use super::open::open;
use crate::fortran::{Blanks, Order, Sequential, Stated};
use crate::message::{Message, Setting, message};
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, InputError, Result};

/// Hands each record of a file to `each`, as UTF-8 with no blanks or line end after it. A binary record is given in
/// hexadecimal. The file is never held in memory, and a damaged one gives all its records up to the fault.
///
/// ```
/// let mut cards = Vec::new();
/// opnet::exchange::extract_records("legacy-data/media/ebcdic-vb.bin".as_ref(), &Default::default(), |card| {
///     cards.push(card.to_owned());
///     Ok(())
/// })?;
/// assert_eq!(cards.join("\n") + "\n", std::fs::read_to_string("legacy-data/media/plain.txt")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn extract_records(path: &Path, options: &ReadOptions, each: impl FnMut(&str) -> Result<()>) -> Result<()> {
    for_each_record(path, options, each).map_err(|error| options.for_caller(error))
}

fn for_each_record(path: &Path, options: &ReadOptions, mut each: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let for_values = [
        (Setting::BLANKS, options.blanks == Some(Blanks::Zero)),
        (Setting::OVERPUNCH, options.overpunch == Some(true)),
        (Setting::FLOATS, options.floats.is_some()),
    ];
    if let Some((setting, _)) = for_values.iter().find(|(_, is_given)| *is_given) {
        return Err(Error::invalid(*setting, message!["it says how values are read, which takes ", Setting::READS]));
    }
    let opened = open(path, options)?;
    let (path, habits) = (&opened.path, options.habits());
    let stated = Stated { encoding: opened.encoding, records: opened.records, is_binary: false };
    let mut file = Sequential::open(&opened.input, stated).map_err(|fault| InputError::new(path, fault.to_string()))?;
    let (medium, note) = (file.medium, |note: Message| InputError::new(path, note));
    // Whoever names an encoding says that the records are text.
    let is_binary = file.is_binary && options.encoding.is_none();
    if is_binary && medium.records.framing.line_end().is_some() {
        let advice = message!["for records of one size, give ", Setting::RECORDS.word("fb:LENGTH")];
        return Err(note(message!["this is no text, and it has no record lengths; ", advice]).into());
    } else if is_binary {
        let for_cards = [(Setting::COLUMNS, habits.is_sequenced), (Setting::CARRIAGE_CONTROL, habits.carriage_control)];
        let idle = for_cards.into_iter().find(|(_, is_on)| *is_on == Some(true));
        options.refuse_idle(path, idle.map(|(setting, _)| (setting, "the records are binary")))?;
        let advice = message![Setting::READS.word("FILE"), " gives their values"];
        options.tell([note(message!["the records are binary, so they are given in hexadecimal; ", advice]).message()]);
    }
    let (mut text, mut order) = (Vec::new(), Order::default());
    while file.advance().map_err(|fault| fault.in_file(path, medium))? {
        text.clear();
        if is_binary {
            hexadecimal(file.bytes(), &mut text).map_err(|error| error.in_file(path))?;
        } else {
            file.text(&mut text).map_err(|fault| fault.in_file(path, medium))?;
            habits.trim(&mut text, file.count, &mut order);
        }
        let length = text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
        let record = String::from_utf8_lossy(&text[..length]);
        // A line end inside a record must not pass for its end.
        match memchr::memchr2(b'\n', b'\r', record.as_bytes()) {
            None => each(&record)?,
            Some(_) => each(&record.replace(['\n', '\r'], "\u{FFFD}"))?,
        }
    }
    let disorder = order.note().map(|(record, text)| InputError { place: medium.place(record), ..note(text) });
    options.tell(
        file.guesses(opened.encoding, opened.records).into_iter().map(note).chain(disorder).map(|note| note.message()),
    );
    Ok(())
}

/// In words of four bytes.
fn hexadecimal(bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
    crate::support::memory::reserve("spelling a record", out, bytes.len() / 4 * 9 + 9)?;
    for word in bytes.chunks(4) {
        out.extend(
            word.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|digit| b"0123456789ABCDEF"[usize::from(digit)]),
        );
        out.push(b' ');
    }
    Ok(())
}
