//! Text as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a BOM, or Windows-1252.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

const SAMPLE_BYTES: usize = 1 << 12;

/// The text of a file, without its BOM and any Ctrl-Z or NUL padding at its end. Plain UTF-8 is not copied.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let padding = ['\0', '\x1a'];
    let (encoding, bom_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let body = &bytes[bom_length..];
    let text = match encoding {
        _ if encoding == UTF_8 => {
            UTF_8.decode_without_bom_handling_and_without_replacement(body).unwrap_or_else(|| mended(body).into())
        }
        _ => encoding.decode_without_bom_handling(body).0,
    };
    match text {
        Cow::Borrowed(text) => text.trim_end_matches(padding).into(),
        Cow::Owned(mut text) => {
            text.truncate(text.trim_end_matches(padding).len());
            text.into()
        }
    }
}

/// The kind of UTF-16 that a file starts in, if any.
pub(crate) fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let encoding = Encoding::for_bom(head).map_or_else(|| unmarked_encoding(head), |(encoding, _)| encoding);
    [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding)
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // Digits and separators in UTF-16 have one zero byte, always on the same side.
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    let mostly_zero =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if Encoding::utf8_valid_up_to(bytes) == bytes.len() || is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut lead = 0_i64;
    for chunk in bytes.utf8_chunks() {
        lead += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count() as i64 - chunk.invalid().len() as i64;
    }
    lead >= 0
}

/// UTF-8 into which some Windows-1252 has been pasted.
fn mended(bytes: &[u8]) -> String {
    let pieces = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    pieces.collect()
}

/// A file that is read as text.
pub(crate) struct TextFile<'a> {
    pub(crate) path: &'a Path,
    pub(crate) text: Cow<'a, str>,
    bytes: &'a [u8],
}

impl<'a> TextFile<'a> {
    pub(crate) fn new(path: &'a Path, bytes: &'a [u8]) -> Self {
        Self { path, text: decode(bytes), bytes }
    }

    /// Says so if the encoding had to be guessed.
    pub(crate) fn encoding_note(&self) -> Option<String> {
        let guessed = Encoding::for_bom(self.bytes).is_none() && unmarked_encoding(self.bytes) == WINDOWS_1252;
        guessed.then(|| format!("{}: not UTF-8, so read as Windows-1252", self.path.display()))
    }
}

/// One spelling for names that look the same: accents composed, and no-break spaces made plain.
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    // In UTF-8, a no-break space starts with C2, and nothing that composes starts below CC.
    if name.bytes().all(|byte| byte != 0xc2 && byte < 0xcc) {
        return name.into();
    }
    let is_space = |character| matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}');
    name.nfc().map(|character| if is_space(character) { ' ' } else { character }).collect()
}

/// The names, each with its number if it has come before, and those that had.
pub(crate) fn made_distinct(names: Vec<String>) -> (Vec<String>, Vec<String>) {
    if names.iter().collect::<FxHashSet<_>>().len() == names.len() {
        return (names, Vec::new());
    }
    let (mut taken, mut repeated) = (FxHashSet::default(), Vec::new());
    let distinct = |(number, mut name): (usize, String)| {
        while !taken.insert(name.clone()) {
            repeated.push(name.clone());
            name = format!("{name}#{number}");
        }
        name
    };
    ((1..).zip(names).map(distinct).collect(), repeated)
}

/// The lines of a text, numbered from 1, whether they end in LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}

/// The number of the line that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> u64 {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset.min(bytes.len())]);
    1 + ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count() as u64
}

/// The text from its first line that holds only numbers; what is above is a title.
pub(crate) fn after_titles(text: &str) -> &str {
    let is_numeric = |line: &str| {
        let mut tokens = line.split_ascii_whitespace().peekable();
        tokens.peek().is_some() && tokens.all(|token| token.starts_with(|c: char| c.is_ascii_digit() || c == '-'))
    };
    let titles: usize = text.split_inclusive(['\n', '\r']).take_while(|line| !is_numeric(line)).map(str::len).sum();
    &text[titles..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "nó,preço\nSé,€1\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            [text.as_bytes(), b"\x1a"].concat(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            [&text.as_bytes()[..7], b"\xe7", &text.as_bytes()[9..]].concat(),
            WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn every_line_end_counts_once() {
        let text = "a\r\nb\rc\n\nd";
        assert_eq!(lines(text).last(), Some((5, "d")));
        assert_eq!(line_at(text, text.len() - 1), 5);
    }
}
