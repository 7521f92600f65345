//! Character encodings, EBCDIC among them.

use std::borrow::Cow;
use std::fmt;

use super::pages::*;
use crate::support::keyword::{Keyword, keywords};

/// How characters are kept as bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, which includes ASCII.
    #[default]
    Utf8,
    /// UTF-8 after a byte-order mark.
    Utf8Bom,
    /// UTF-16, little-endian.
    Utf16Le,
    /// UTF-16, big-endian.
    Utf16Be,
    /// ISO 8859-1.
    Latin1,
    /// EBCDIC for the USA, Canada and Portugal.
    Ebcdic037,
    /// International EBCDIC.
    Ebcdic500,
    /// The EBCDIC of z/OS UNIX.
    Ebcdic1047,
    /// Brazilian EBCDIC.
    Ebcdic275,
    /// The DOS code page of the USA.
    Cp437,
    /// The DOS code page of western Europe.
    Cp850,
    /// The DOS code page of Portugal and Brazil.
    Cp860,
    /// The EBCDIC of Germany and Austria.
    Ebcdic273,
    /// The EBCDIC of Denmark and Norway.
    Ebcdic277,
    /// The EBCDIC of Finland and Sweden.
    Ebcdic278,
    /// The EBCDIC of Italy.
    Ebcdic280,
    /// The EBCDIC of Spain and Latin America.
    Ebcdic284,
    /// The EBCDIC of the United Kingdom.
    Ebcdic285,
    /// The EBCDIC of France.
    Ebcdic297,
    /// Page 037 with the euro sign.
    Ebcdic1140,
    /// Page 273 with the euro sign.
    Ebcdic1141,
    /// Page 277 with the euro sign.
    Ebcdic1142,
    /// Page 278 with the euro sign.
    Ebcdic1143,
    /// Page 280 with the euro sign.
    Ebcdic1144,
    /// Page 284 with the euro sign.
    Ebcdic1145,
    /// Page 285 with the euro sign.
    Ebcdic1146,
    /// Page 297 with the euro sign.
    Ebcdic1147,
    /// Page 500 with the euro sign.
    Ebcdic1148,
}

keywords!(Encoding {
    Utf8 => "utf-8 utf8 ascii",
    Utf8Bom => "utf-8-bom",
    Utf16Le => "utf-16le utf-16",
    Utf16Be => "utf-16be",
    Latin1 => "latin-1 latin1 iso-8859-1",
    Ebcdic037 => "ebcdic-037 ebcdic cp037 ibm037",
    Ebcdic500 => "ebcdic-500 cp500 ibm500",
    Ebcdic1047 => "ebcdic-1047 cp1047 ibm1047",
    Ebcdic275 => "ebcdic-275 cp275 ibm275",
    Cp437 => "cp437 ibm437 437",
    Cp850 => "cp850 ibm850 850",
    Cp860 => "cp860 ibm860 860",
    Ebcdic273 => "ebcdic-273 cp273 ibm273",
    Ebcdic277 => "ebcdic-277 cp277 ibm277",
    Ebcdic278 => "ebcdic-278 cp278 ibm278",
    Ebcdic280 => "ebcdic-280 cp280 ibm280",
    Ebcdic284 => "ebcdic-284 cp284 ibm284",
    Ebcdic285 => "ebcdic-285 cp285 ibm285",
    Ebcdic297 => "ebcdic-297 cp297 ibm297",
    Ebcdic1140 => "ebcdic-1140 cp1140 ibm1140",
    Ebcdic1141 => "ebcdic-1141 cp1141 ibm1141",
    Ebcdic1142 => "ebcdic-1142 cp1142 ibm1142",
    Ebcdic1143 => "ebcdic-1143 cp1143 ibm1143",
    Ebcdic1144 => "ebcdic-1144 cp1144 ibm1144",
    Ebcdic1145 => "ebcdic-1145 cp1145 ibm1145",
    Ebcdic1146 => "ebcdic-1146 cp1146 ibm1146",
    Ebcdic1147 => "ebcdic-1147 cp1147 ibm1147",
    Ebcdic1148 => "ebcdic-1148 cp1148 ibm1148",
});

impl Encoding {
    pub(crate) fn is_ebcdic(self) -> bool {
        !self.is_unicode() && !matches!(self, Self::Latin1 | Self::Cp437 | Self::Cp850 | Self::Cp860)
    }

    /// The page that has the currency sign where this one has the euro.
    fn before_the_euro(self) -> Option<Self> {
        Some(match self {
            Self::Ebcdic1140 => Self::Ebcdic037,
            Self::Ebcdic1141 => Self::Ebcdic273,
            Self::Ebcdic1142 => Self::Ebcdic277,
            Self::Ebcdic1143 => Self::Ebcdic278,
            Self::Ebcdic1144 => Self::Ebcdic280,
            Self::Ebcdic1145 => Self::Ebcdic284,
            Self::Ebcdic1146 => Self::Ebcdic285,
            Self::Ebcdic1147 => Self::Ebcdic297,
            Self::Ebcdic1148 => Self::Ebcdic500,
            _ => return None,
        })
    }

    pub(crate) fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }

    pub(crate) fn is_unicode(self) -> bool {
        self.is_utf16() || matches!(self, Self::Utf8 | Self::Utf8Bom)
    }

    pub(in crate::fortran) fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8Bom => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
            _ => b"",
        }
    }

    /// The character of each byte, in an encoding of one byte a character.
    pub(super) fn page(self) -> [char; 256] {
        if let Some(earlier) = self.before_the_euro() {
            return earlier.page().map(|letter| if letter == '¤' { '€' } else { letter });
        } else if !self.is_ebcdic() {
            let upper = match self {
                Self::Cp437 => UPPER_437,
                Self::Cp850 => UPPER_850,
                Self::Cp860 => UPPER_860,
                _ => "",
            };
            let mut page = std::array::from_fn(|byte| char::from(byte as u8));
            page[128..].iter_mut().zip(upper.chars()).for_each(|(slot, letter)| *slot = letter);
            return page;
        }
        let mut page = PAGE_037.map(char::from);
        let changes = match self {
            Self::Ebcdic500 => CHANGES_500,
            Self::Ebcdic1047 => CHANGES_1047,
            Self::Ebcdic275 => {
                // The Brazilian page has nothing where 037 has brackets, the caret and the upper half of Latin-1.
                let unassigned = page.iter_mut().filter(|letter| matches!(letter, '[' | ']' | '^' | '\u{A0}'..));
                unassigned.for_each(|letter| *letter = char::REPLACEMENT_CHARACTER);
                CHANGES_275
            }
            _ => &[],
        };
        let national = match self {
            Self::Ebcdic273 => NATIONAL_273,
            Self::Ebcdic277 => NATIONAL_277,
            Self::Ebcdic278 => NATIONAL_278,
            Self::Ebcdic280 => NATIONAL_280,
            Self::Ebcdic284 => NATIONAL_284,
            Self::Ebcdic285 => NATIONAL_285,
            Self::Ebcdic297 => NATIONAL_297,
            _ => "",
        };
        for (byte, letter) in changes.iter().copied().chain(NATIONAL_BYTES.into_iter().zip(national.chars())) {
            page[usize::from(byte)] = letter;
        }
        page
    }

    /// The text of some bytes, without any byte-order mark. What is no character becomes U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Utf8 | Self::Utf8Bom => encoding_rs::UTF_8.decode_with_bom_removal(bytes).0,
            Self::Utf16Le => encoding_rs::UTF_16LE.decode_with_bom_removal(bytes).0,
            Self::Utf16Be => encoding_rs::UTF_16BE.decode_with_bom_removal(bytes).0,
            _ => self.decoder().decode(bytes),
        }
    }

    pub(in crate::fortran) fn decoder(self) -> Decoder {
        let page = if self.is_unicode() { ['\0'; 256] } else { self.page() };
        Decoder { encoding: self, page, ascii: page.map(|letter| if letter.is_ascii() { letter as u8 } else { 0x80 }) }
    }

    /// The most memory that the text of these bytes takes, beside them.
    pub(super) fn most_decoded(self, bytes: &[u8]) -> usize {
        match self {
            Self::Utf8 | Self::Utf8Bom if encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len() => 0,
            Self::Utf8 | Self::Utf8Bom => 3 * bytes.len(),
            _ => 2 * bytes.len(),
        }
    }

    /// The bytes of some text, with no byte-order mark, or else the first character that the encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let mut bytes = Vec::new();
        Encoder::new(self).append(text, &mut bytes).map(|()| bytes)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// An encoding with its page at hand, for use on many records.
pub(in crate::fortran) struct Decoder {
    encoding: Encoding,
    page: [char; 256],
    /// The page's ASCII, and 0x80 for the rest.
    ascii: [u8; 256],
}

impl Decoder {
    pub(in crate::fortran) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        if self.encoding.is_unicode() {
            return self.encoding.decode(bytes);
        }
        let mut text = Vec::new();
        self.append(bytes, &mut text);
        String::from_utf8(text).unwrap_or_default().into()
    }

    /// Appends the text as UTF-8.
    #[inline]
    pub(super) fn append(&self, bytes: &[u8], out: &mut Vec<u8>) {
        if self.encoding.is_unicode() {
            return out.extend(self.encoding.decode(bytes).as_bytes());
        }
        let start = out.len();
        out.extend(bytes.iter().map(|&byte| self.ascii[usize::from(byte)]));
        if !out[start..].is_ascii() {
            out.truncate(start);
            for &byte in bytes {
                out.extend(self.page[usize::from(byte)].encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }
}

/// An encoding with its page turned round, for use on many records.
pub(super) struct Encoder {
    encoding: Encoding,
    bytes: [Option<u8>; 256],
    /// The characters of the page that are not Latin-1.
    others: Vec<(char, u8)>,
}

impl Encoder {
    pub(super) fn new(encoding: Encoding) -> Self {
        let (mut bytes, mut others) = ([None; 256], Vec::new());
        for (byte, letter) in (0..=u8::MAX).zip(encoding.page()) {
            match bytes.get_mut(letter as usize) {
                Some(slot) => *slot = Some(byte),
                None if letter != char::REPLACEMENT_CHARACTER => others.push((letter, byte)),
                None => {}
            }
        }
        Self { encoding, bytes, others }
    }

    pub(super) fn append(&self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        match self.encoding {
            Encoding::Utf8 | Encoding::Utf8Bom => out.extend(text.as_bytes()),
            Encoding::Utf16Le => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => out.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            _ => {
                for letter in text.chars() {
                    let other = || self.others.iter().find(|other| other.0 == letter).map(|other| other.1);
                    out.push(self.bytes.get(letter as usize).copied().flatten().or_else(other).ok_or(letter)?);
                }
            }
        }
        Ok(())
    }
}
