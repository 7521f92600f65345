//! Recognises a medium from its bytes, and takes the records off it.

use std::borrow::Cow;

use byteorder::{BigEndian, ByteOrder};

use super::blocks::{self, Frames};
use super::output::SECTOR_BYTES;
use super::{Cause, Encoding, Fault, Framing, Medium, Padding, Records};

const SAMPLE_BYTES: usize = 8192;
/// The usual lengths of card images and print lines, the likeliest first.
const USUAL_LENGTHS: [usize; 9] = [80, 133, 81, 132, 121, 120, 72, 128, 256];
const MAX_OTHER_LENGTHS: usize = 24;
/// NUL, Ctrl-Z, and what an ASCII Ctrl-Z becomes in an EBCDIC file.
const FILLERS: [char; 3] = ['\0', '\u{1A}', '\u{92}'];
const FOREIGN: [(&[u8], &str); 4] = [
    (b"\x1F\x8B\x08", "the file is compressed with gzip: unpack it first"),
    (b"PK\x03\x04", "the file is a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (b"\xFF\xFE\0\0", "the file is UTF-32: save it as UTF-8"),
    (b"\0\0\xFE\xFF", "the file is UTF-32: save it as UTF-8"),
];
/// What an ASCII line feed becomes in an EBCDIC file.
const STRAY_LINE_FEED: char = '\u{8E}';

/// The records of a file.
pub(crate) enum Content<'a> {
    /// Each ends in a line feed, but for a last line that had no line end.
    Text(Cow<'a, str>),
    Binary(Frames<'a>),
}

/// A file, with its medium known.
pub(crate) struct Volume<'a> {
    pub(crate) medium: Medium,
    pub(crate) content: Content<'a>,
}

impl<'a> Volume<'a> {
    /// Recognises whatever `encoding` and `records` do not state.
    pub(crate) fn open(bytes: &'a [u8], encoding: Option<Encoding>, records: Option<Records>) -> Result<Self, Fault> {
        if let Some((_, cause)) = FOREIGN.iter().find(|(signature, _)| bytes.starts_with(signature)) {
            return Err(Cause::Medium((*cause).into()).nowhere());
        }
        let framing = records.map(|records| records.framing).or_else(|| length_framing(bytes));
        let binary = |framing: Framing, frames| Self {
            medium: Medium { records: framing.into(), ..Medium::default() },
            content: Content::Binary(frames),
        };
        match framing {
            Some(framing) if let Some(markers) = framing.markers() => Ok(binary(framing, markers.read(bytes)?)),
            Some(framing) if framing.is_variable() => {
                let (frames, found) = blocks::read_variable(bytes, framing != Framing::Rdw)?;
                // Small integers have zero bytes at their start, which text never has.
                let has_integers = frames.iter().take(32).any(|frame| frame.len() >= 4 && frame[0] == 0);
                Ok(if framing == Framing::UnformattedIbm || has_integers {
                    binary(Framing::UnformattedIbm, frames)
                } else {
                    Self::from_frames(&frames, encoding, found)
                })
            }
            _ => Self::from_stream(bytes, encoding, records),
        }
    }

    /// Whether it is card images of a length that is in common use.
    pub(crate) fn has_usual_cards(&self) -> bool {
        self.medium.records.size.is_some_and(|size| USUAL_LENGTHS.contains(&size))
    }

    fn from_frames(frames: &Frames, encoding: Option<Encoding>, framing: Framing) -> Self {
        let bytes = frames.concat();
        let encoding = encoding.unwrap_or_else(|| encoding_of(&bytes));
        let mut text = String::with_capacity(bytes.len() + frames.len());
        frames.iter().for_each(|frame| push_card(&encoding.decode(frame), &mut text));
        let medium = Medium { encoding, records: framing.into(), ..Medium::default() };
        Self { medium, content: Content::Text(text.into()) }
    }

    fn from_stream(bytes: &'a [u8], encoding: Option<Encoding>, records: Option<Records>) -> Result<Self, Fault> {
        let encoding = encoding.unwrap_or_else(|| encoding_of(bytes));
        let mut text = stream_text(bytes, encoding);
        let length = without_padding(&text).len();
        let padding = text[length..].chars().next().map(|filler| match filler {
            '\0' => Padding::Nul,
            _ => Padding::CtrlZ,
        });
        match &mut text {
            Cow::Borrowed(text) => *text = &text[..length],
            Cow::Owned(text) => text.truncate(length),
        }
        let mut records = records.unwrap_or_else(|| stream_framing(&text).into());
        let text = if records.framing == Framing::Fb {
            let text = without_line_end(&text);
            let size = *records.size.get_or_insert_with(|| lengths(text)[0]);
            split_cards(text, size, padding == Some(Padding::Nul))?.into()
        } else {
            with_line_feeds(text, records.framing)
        };
        Ok(Self { medium: Medium { encoding, records, padding, ..Medium::default() }, content: Content::Text(text) })
    }
}

/// The framing of a file whose records carry their lengths, even if it is damaged further on.
fn length_framing(bytes: &[u8]) -> Option<Framing> {
    let head = *bytes.first_chunk::<8>()?;
    let little = matches!(head, [1..=255, 0, 0, 0, ..] | [_, 0xFF, 0xFF, 0xFF, ..]);
    let big = matches!(head, [0, 0, 0, 1..=255, ..] | [0xFF, 0xFF, 0xFF, ..]);
    let (outer, inner) = (BigEndian::read_u16(&head), BigEndian::read_u16(&head[4..]));
    let is_described = outer >= 4 && head[2] <= 1 && head[3] == 0;
    let has_blocks = is_described && inner >= 4 && inner <= outer - 4 && head[6] <= 3 && head[7] == 0;
    let begins = |framing: &Framing| framing.markers().is_some_and(|markers| markers.begins(bytes));
    let marked = [Framing::Unformatted8, Framing::Unformatted8Be, Framing::Unformatted];
    if let Some(framing) = marked.into_iter().find(begins) {
        // In a big data set, a later block descriptor may happen to stand where a trailing marker would.
        Some(if has_blocks && blocks::read_variable(bytes, true).is_ok() { Framing::Vbs } else { framing })
    } else if little && (!has_blocks || usize::from(outer) > bytes.len()) {
        Some(Framing::Unformatted)
    } else if big {
        Some(Framing::UnformattedBe)
    } else if has_blocks {
        Some(Framing::Vbs)
    } else {
        (is_described && head[0] < b' ').then_some(Framing::Rdw)
    }
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

fn is_ebcdic(bytes: &[u8]) -> bool {
    let count = |wanted: fn(&u8) -> bool| sample(bytes).iter().filter(|byte| wanted(byte)).count();
    let digits = count(|byte| matches!(byte, 0xF0..=0xF9));
    let ebcdic = digits + count(|&byte| byte == 0x40);
    let ascii = count(|byte| matches!(byte, b' ' | b'0'..=b'9' | b'\n'));
    digits > 0 && ebcdic > 4 * ascii && 4 * ebcdic > count(|&byte| !blocks::is_padding(&[byte]))
}

fn encoding_of(bytes: &[u8]) -> Encoding {
    let marked = [Encoding::Utf8Bom, Encoding::Utf16Le, Encoding::Utf16Be];
    match *bytes {
        _ if let Some(&encoding) = marked.iter().find(|encoding| bytes.starts_with(encoding.mark())) => encoding,
        [1..=255, 0, 1..=255, 0, ..] => Encoding::Utf16Le,
        [0, 1..=255, 0, 1..=255, ..] => Encoding::Utf16Be,
        _ if is_ebcdic(bytes) => code_page(sample(bytes)),
        _ if encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len() => Encoding::Utf8,
        _ => Encoding::Latin1,
    }
}

/// The pages agree on all that a number is made of, so only titles can tell: the best page makes the most letters
/// inside words and the most pairs of brackets.
fn code_page(bytes: &[u8]) -> Encoding {
    let score = |page: &Encoding| {
        let text: Vec<char> = page.decode(bytes).chars().collect();
        let count = |letter: char| text.iter().filter(|&&found| found == letter).count();
        let in_words = text.windows(2).filter(|pair| pair.iter().all(|letter| letter.is_alphabetic())).count();
        (count(char::REPLACEMENT_CHARACTER) == 0, in_words + 3 * count('[').min(count(']')))
    };
    // The last of equals wins.
    let pages = [Encoding::Ebcdic275, Encoding::Ebcdic1047, Encoding::Ebcdic500, Encoding::Ebcdic037];
    pages.into_iter().max_by_key(score).unwrap_or(Encoding::Ebcdic037)
}

/// Whether the bytes are EBCDIC or records that carry their lengths, which no modern text format is.
pub(crate) fn is_mainframe_or_binary(bytes: &[u8]) -> bool {
    length_framing(bytes).is_some() || is_ebcdic(bytes)
}

/// The characters of a file, whatever its records are.
pub(crate) fn decode_text(bytes: &[u8], encoding: Option<Encoding>) -> Cow<'_, str> {
    encoding.unwrap_or_else(|| encoding_of(bytes)).decode(bytes)
}

fn stream_text(bytes: &[u8], encoding: Encoding) -> Cow<'_, str> {
    let text = encoding.decode(bytes);
    if encoding.is_ebcdic() && bytes.contains(&b'\n') { text.replace(STRAY_LINE_FEED, "\n").into() } else { text }
}

/// CP/M and DOS end a file at its Ctrl-Z, and leave anything at all in the rest of the last sector.
fn without_padding(text: &str) -> &str {
    let line = without_line_end(text);
    let text = if line.ends_with(FILLERS) { line } else { text }.trim_end_matches(FILLERS);
    let sector = text.len().saturating_sub(SECTOR_BYTES + 1);
    let end = text.as_bytes()[sector..].windows(2).position(|pair| matches!(pair, [b'\n' | b'\r', 0x1A]));
    end.map_or(text, |end| &text[..=sector + end])
}

/// Editors and transfers add one line end to a file of card images.
fn without_line_end(text: &str) -> &str {
    text.trim_end_matches(['\n', '\r', '\u{85}'])
}

fn stream_framing(text: &str) -> Framing {
    let inner = without_line_end(text);
    match memchr::memchr2(b'\n', b'\r', inner.as_bytes()).map(|end| &text.as_bytes()[end..]) {
        Some([b'\r', b'\n' | b'\r', ..]) if text.contains('\n') => Framing::Crlf,
        Some([b'\r', ..]) => Framing::Cr,
        Some(_) => Framing::Lf,
        None if inner.contains('\u{85}') => Framing::Nel,
        None if inner.len() > 81 && inner.contains("    ") => Framing::Fb,
        None => Framing::Lf,
    }
}

fn with_line_feeds(text: Cow<'_, str>, framing: Framing) -> Cow<'_, str> {
    let text = if framing == Framing::Nel { text.replace('\u{85}', "\n").into() } else { text };
    if memchr::memchr3(b'\r', 0, 0x0C, text.as_bytes()).is_none() {
        return text;
    }
    let mut lines = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(line) => line.trim_end_matches('\r').split('\r').for_each(|card| push_card(card, &mut lines)),
            None => lines.push_str(&line.replace('\r', "\n")),
        }
    }
    lines.into()
}

/// Adds a record without a form feed before it or filler after it. A line feed inside it must not pass for its end.
fn push_card(card: &str, text: &mut String) {
    let card = card.trim_start_matches('\u{C}').trim_end_matches([' ', '\0']);
    if card.contains('\n') {
        text.push_str(&card.replace('\n', "\u{FFFD}"));
    } else {
        text.push_str(card);
    }
    text.push('\n');
}

fn split_cards(text: &str, size: usize, may_end_short: bool) -> Result<String, Fault> {
    let (mut cards, mut rest, mut number) = (String::with_capacity(text.len()), text, 0);
    while !rest.is_empty() {
        let (card, after) = rest.split_at(rest.char_indices().nth(size).map_or(rest.len(), |(end, _)| end));
        (rest, number) = (after, number + 1);
        let is_short = rest.is_empty() && card.chars().count() < size;
        if is_short && card.trim().is_empty() {
            break;
        } else if is_short && !may_end_short {
            let found = card.chars().count();
            let cause = format!(
                "the file has no line ends, and its last card has {found} of {size} columns: \
                 it is cut short, or --records fb:LENGTH must give another length"
            );
            return Err(Fault::medium(number, cause));
        }
        push_card(card, &mut cards);
    }
    Ok(cards)
}

/// The record lengths that card images could have, the likeliest first. There is always one.
fn lengths(text: &str) -> Vec<usize> {
    let (columns, start) = (text.chars().count(), text.chars().take(SAMPLE_BYTES).collect::<Vec<_>>());
    let splits_a_number = |length: usize| {
        let mut ends = start.windows(2).skip(length - 1).step_by(length);
        ends.any(|pair| pair.iter().all(|letter| letter.is_ascii_digit() || *letter == '.'))
    };
    let divides = |&length: &usize| columns.is_multiple_of(length) && (length == 80 || !splits_a_number(length));
    let mut lengths: Vec<usize> = USUAL_LENGTHS.into_iter().filter(divides).collect();
    if !lengths.contains(&USUAL_LENGTHS[0]) {
        lengths.push(USUAL_LENGTHS[0]);
    }
    let others = (20..=1024).filter(|length| divides(length) && !USUAL_LENGTHS.contains(length));
    lengths.extend(others.take(MAX_OTHER_LENGTHS));
    lengths
}

/// For card images, the lengths to try if the likeliest makes no sense of them.
pub(crate) fn card_lengths(bytes: &[u8], encoding: Option<Encoding>) -> Vec<Records> {
    let text = stream_text(bytes, encoding.unwrap_or_else(|| encoding_of(bytes)));
    let text = without_padding(&text);
    if length_framing(bytes).is_some() || stream_framing(text) != Framing::Fb {
        return Vec::new();
    }
    let others = lengths(without_line_end(text)).into_iter().skip(1);
    others.map(|size| Records { framing: Framing::Fb, size: Some(size) }).collect()
}
