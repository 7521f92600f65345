//! Recognises a medium from its bytes.

mod descriptors;
mod encodings;
mod lines;
mod overpunch;
mod volume;

use std::borrow::Cow;

pub(in crate::fortran) use encodings::code_page;
pub(crate) use encodings::encoding_doubt;
pub(crate) use lines::LOST_LENGTHS;
pub(in crate::fortran) use lines::USUAL_LENGTHS;
pub(super) use lines::{FILLERS, STRAY_LINE_FEED, short_card};
pub(crate) use overpunch::shows_overpunch;
pub(crate) use volume::{Content, Volume};

use super::description::{Framing, Medium, Records, Stated};
use super::encoding::Encoding;
use super::frames::{Framer, Frames};
use super::markers::Markers;
use crate::fortran::fault::{Cause, Fault};
use crate::support::memory;
use descriptors::Walk;
use lines::{stream_framing, stream_text, without_line_end, without_padding};

pub(in crate::fortran) const SAMPLE_BYTES: usize = 8192;
const DECODING: &str = "decoding the file";
const FOREIGN: [(&[u8], &str); 3] = [
    (b"PK\x03\x04", "the file is a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (b"\xFF\xFE\0\0", "the file is UTF-32: save it as UTF-8"),
    (b"\0\0\xFE\xFF", "the file is UTF-32: save it as UTF-8"),
];

/// The medium of a file of `length` bytes that begins with `head`, and whether its records are binary.
pub(super) fn medium_of(
    head: &[u8],
    length: u64,
    Stated { encoding, records, is_binary }: Stated,
    begins: impl Fn(Markers) -> bool,
) -> Result<(Medium, bool), Fault> {
    refuse_foreign(head)?;
    let is_whole = head.len() as u64 == length;
    let framed = records.or_else(|| descriptors::recognise(head, begins));
    if let Some(records) = framed.filter(|&records| Framer::new(records).is_some()) {
        let (mut medium, looks_binary) = framed_medium(&Walk::new(head, records).frames, encoding, records, false);
        // A mainframe's records of numbers may have no zeros to show them by.
        if is_binary && encoding.is_none() && medium.encoding == Encoding::Latin1 && !medium.is_little_endian() {
            medium.encoding = Encoding::Ebcdic037;
        }
        return Ok((medium, looks_binary));
    } else if let Some(records) = records.filter(|it| is_binary && it.size.is_some() || it.framing == Framing::Stream) {
        let encoding = encoding.unwrap_or(if records.size.is_some() { Encoding::Ebcdic037 } else { Encoding::Latin1 });
        return Ok((Medium { encoding, records, ..Medium::default() }, true));
    }
    let encoding = encoding.unwrap_or_else(|| encodings::recognise(head, is_whole));
    let text = stream_text(head, encoding);
    let text = without_padding(&text);
    let mut records = records.unwrap_or_else(|| match stream_framing(text) {
        // Cards that are full of digits have no run of blanks to show them by.
        Framing::Lf if encoding.is_ebcdic() && !text.contains('\n') && text.len() > 81 => Framing::Fb.into(),
        framing => framing.into(),
    });
    if records.framing == Framing::Fb && records.size.is_none() {
        let text = without_line_end(text);
        let columns = if is_whole { text.chars().count() } else { length as usize >> usize::from(encoding.is_utf16()) };
        records.size = Some(lines::lengths(text, columns)[0]);
    }
    Ok((Medium { encoding, records, ..Medium::default() }, !is_text(text)))
}

/// COBOL and C fill a field with NUL, so that is no sign of numbers where whole words lie between.
fn is_text(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let is_stray = |letter: &char| letter.is_control() && !"\t\n\r\u{C}\u{85}".contains(*letter) && *letter < '\u{80}';
    let (all, stray) = (start.chars().count(), start.chars().filter(is_stray).count());
    let words = || start.split('\0').filter(|word| !word.is_empty());
    let is_word = |word: &str| word.chars().all(|letter| !letter.is_control() || letter.is_whitespace());
    let plain = start.chars().filter(|letter| letter.is_ascii_graphic() || *letter == ' ').count();
    8 * stray <= all || words().all(is_word) && plain > 4 * words().count() && 4 * plain > 3 * (all - stray)
}

/// The text of a file's first records.
pub(super) fn sample_text(head: &[u8], medium: Medium) -> String {
    match Framer::new(medium.records) {
        Some(_) => medium.encoding.decode(Walk::new(head, medium.records).frames.joined()).into_owned(),
        None => medium.encoding.decode(head).into_owned(),
    }
}

/// The medium of records that carry their lengths, and whether they are binary.
fn framed_medium(frames: &Frames, encoding: Option<Encoding>, records: Records, is_whole: bool) -> (Medium, bool) {
    // Small integers have zero bytes at their start, which text never has. Round reals have them further on.
    let is_number = |frame: &[u8]| {
        frame.len() >= 4 && (frame[0] == 0 || frame.windows(2).any(|pair| pair[0] == 0 && pair[1] > 0x1A))
    };
    let is_binary = records.framing.is_unformatted() || frames.iter().take(32).any(is_number);
    let is_ibm = is_binary
        && records == records.framing.into()
        && matches!(records.framing, Framing::V | Framing::Vb | Framing::Vbs);
    let records =
        Records { size: None, framing: if is_ibm { Framing::UnformattedIbm } else { records.framing }, ..records };
    let encoding = encoding.unwrap_or_else(|| match is_binary {
        true if records.framing.is_variable() && !records.dialect.is_little_endian => Encoding::Ebcdic037,
        true => Encoding::Utf8,
        false => encodings::recognise(frames.joined(), is_whole),
    });
    (Medium { encoding, records, ..Medium::default() }, is_binary)
}

fn refuse_foreign(bytes: &[u8]) -> Result<(), Fault> {
    let found = FOREIGN.iter().find(|(signature, _)| bytes.starts_with(signature));
    found.map_or(Ok(()), |(_, cause)| Err(Cause::Medium((*cause).into()).nowhere()))
}

fn admit_decoding(bytes: usize) -> Result<(), Fault> {
    memory::admit(DECODING, bytes as u64).map_err(|error| Cause::from(error).nowhere())
}

fn length_framing(bytes: &[u8]) -> Option<Records> {
    descriptors::recognise(bytes, |markers| markers.begins(bytes))
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

pub(in crate::fortran) fn is_ebcdic(bytes: &[u8]) -> bool {
    encodings::is_ebcdic(bytes)
}

/// Whether the bytes are EBCDIC or records that carry their lengths, which no modern text format is.
pub(crate) fn is_mainframe_or_binary(bytes: &[u8]) -> bool {
    length_framing(bytes).is_some() || is_ebcdic(bytes)
}

/// The characters of a file, whatever its records are.
pub(crate) fn decode_text(bytes: &[u8], encoding: Option<Encoding>) -> Cow<'_, str> {
    encoding.unwrap_or_else(|| encodings::recognise(bytes, true)).decode(bytes)
}

/// For card images, the lengths to try if the likeliest makes no sense of them.
pub(crate) fn card_lengths(bytes: &[u8], encoding: Option<Encoding>) -> Vec<Records> {
    let encoding = encoding.unwrap_or_else(|| encodings::recognise(bytes, true));
    if length_framing(bytes).is_some() || admit_decoding(encoding.most_decoded(bytes)).is_err() {
        return Vec::new();
    }
    let text = stream_text(bytes, encoding);
    let text = without_padding(&text);
    if stream_framing(text) != Framing::Fb {
        return Vec::new();
    }
    let text = without_line_end(text);
    lines::lengths(text, text.chars().count()).into_iter().skip(1).map(Records::fixed).collect()
}
