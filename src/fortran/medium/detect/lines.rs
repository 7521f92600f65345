//! Text that has no lengths in it: lines, and card images.

use std::borrow::Cow;

use super::SAMPLE_BYTES;
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::medium::description::Framing;
use crate::fortran::medium::encoding::Encoding;
use crate::fortran::medium::window::SECTOR_BYTES;
use crate::message::{Setting, message};

/// The usual lengths of card images and print lines, the likeliest first.
pub(in crate::fortran) const USUAL_LENGTHS: [usize; 9] = [80, 133, 81, 132, 121, 120, 72, 128, 256];
const MAX_OTHER_LENGTHS: usize = 24;
/// NUL, Ctrl-Z, and what an ASCII Ctrl-Z becomes in an EBCDIC file.
pub(in crate::fortran::medium) const FILLERS: [char; 3] = ['\0', '\u{1A}', '\u{92}'];
/// What an ASCII line feed becomes in an EBCDIC file.
pub(in crate::fortran::medium) const STRAY_LINE_FEED: char = '\u{8E}';
pub(crate) const LOST_LENGTHS: &str = "its records were variable, and their lengths were lost in a binary transfer: fetch it as text, or with FTP's RDW option";

pub(super) fn stream_text(bytes: &[u8], encoding: Encoding) -> Cow<'_, str> {
    let text = encoding.decode(bytes);
    if encoding.is_ebcdic() && bytes.contains(&b'\n') { text.replace(STRAY_LINE_FEED, "\n").into() } else { text }
}

/// CP/M and DOS end a file at its Ctrl-Z, and leave anything at all in the rest of the last sector.
pub(super) fn without_padding(text: &str) -> &str {
    let line = without_line_end(text);
    let text = if line.ends_with(FILLERS) { line } else { text }.trim_end_matches(FILLERS);
    let sector = text.len().saturating_sub(SECTOR_BYTES + 1);
    let end = text.as_bytes()[sector..].windows(2).position(|pair| matches!(pair, [b'\n' | b'\r', 0x1A]));
    end.map_or(text, |end| &text[..=sector + end])
}

/// Editors and transfers add one line end to a file of card images.
pub(super) fn without_line_end(text: &str) -> &str {
    text.trim_end_matches(['\n', '\r', '\u{85}'])
}

pub(super) fn stream_framing(text: &str) -> Framing {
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

pub(super) fn with_line_feeds(text: Cow<'_, str>, framing: Framing) -> Cow<'_, str> {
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
pub(super) fn push_card(card: &str, text: &mut String) {
    let card = card.trim_start_matches('\u{C}').trim_end_matches([' ', '\0']);
    if card.contains('\n') {
        text.push_str(&card.replace('\n', "\u{FFFD}"));
    } else {
        text.push_str(card);
    }
    text.push('\n');
}

pub(super) fn split_cards(text: &str, size: usize, may_end_short: bool) -> Result<String, Fault> {
    let (mut cards, mut rest, mut number) = (String::with_capacity(text.len() + text.len() / size + 1), text, 0);
    while !rest.is_empty() {
        let (card, after) = rest.split_at(rest.char_indices().nth(size).map_or(rest.len(), |(end, _)| end));
        (rest, number) = (after, number + 1);
        let is_short = rest.is_empty() && card.chars().count() < size;
        if is_short && card.trim().is_empty() {
            break;
        } else if is_short && !may_end_short {
            return Err(short_card(card.chars().count(), size).at(Span::record(number)));
        }
        push_card(card, &mut cards);
    }
    Ok(cards)
}

pub(in crate::fortran::medium) fn short_card(found: usize, size: usize) -> Cause {
    Cause::Damaged(message![
        "the file has no line ends, and its last card has {found} of {size} columns: it is cut short, or ",
        Setting::RECORDS.word("fb:LENGTH"),
        " must give another length, or {LOST_LENGTHS}"
    ])
}

/// The record lengths that `columns` of card images could have, the likeliest first. There is always one.
pub(super) fn lengths(text: &str, columns: usize) -> Vec<usize> {
    let start: Vec<char> = text.chars().take(SAMPLE_BYTES).collect();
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
