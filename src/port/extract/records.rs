//! The records of any file, one after another.

use std::path::Path;

use crate::files::Input;
use crate::message::{Setting, message};
use crate::port::open::open;
use crate::port::records::Records;
use crate::thesis::rdwr::ReadOptions;
use crate::{InputError, Result};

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
    let opened = open(path, Input::open(path)?, options)?;
    let (records, mut text) = (Records::open(&opened, options)?, Vec::new());
    let is_binary = records.is_binary;
    if is_binary {
        let advice = message![Setting::READS.word("FILE"), " gives their values"];
        let note = message!["the records are binary, so they are given in hexadecimal; ", advice];
        options.tell([InputError::new(&opened.path, note).message()]);
    }
    records.for_each(|record| {
        if is_binary {
            text.clear();
            hexadecimal(record, &mut text).map_err(|error| error.in_file(&opened.path))?;
        }
        let record = String::from_utf8_lossy(if is_binary { text.trim_ascii_end() } else { record });
        // A line end inside a record must not pass for its end.
        match memchr::memchr2(b'\n', b'\r', record.as_bytes()) {
            None => each(&record),
            Some(_) => each(&record.replace(['\n', '\r'], "\u{FFFD}")),
        }
    })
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
