//! Character encodings, EBCDIC among them.

use std::borrow::Cow;
use std::fmt;

use crate::support::keyword::{Keyword, keywords};

/// How characters are kept as bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
});

/// Code page 037 as Latin-1. The other pages are lists of changes to it.
#[rustfmt::skip]
const PAGE_037: [u8; 256] = [
    0x00, 0x01, 0x02, 0x03, 0x9C, 0x09, 0x86, 0x7F, 0x97, 0x8D, 0x8E, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F,
    0x10, 0x11, 0x12, 0x13, 0x9D, 0x85, 0x08, 0x87, 0x18, 0x19, 0x92, 0x8F, 0x1C, 0x1D, 0x1E, 0x1F,
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0A, 0x17, 0x1B, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9A, 0x9B, 0x14, 0x15, 0x9E, 0x1A,
    0x20, 0xA0, 0xE2, 0xE4, 0xE0, 0xE1, 0xE3, 0xE5, 0xE7, 0xF1, 0xA2, 0x2E, 0x3C, 0x28, 0x2B, 0x7C,
    0x26, 0xE9, 0xEA, 0xEB, 0xE8, 0xED, 0xEE, 0xEF, 0xEC, 0xDF, 0x21, 0x24, 0x2A, 0x29, 0x3B, 0xAC,
    0x2D, 0x2F, 0xC2, 0xC4, 0xC0, 0xC1, 0xC3, 0xC5, 0xC7, 0xD1, 0xA6, 0x2C, 0x25, 0x5F, 0x3E, 0x3F,
    0xF8, 0xC9, 0xCA, 0xCB, 0xC8, 0xCD, 0xCE, 0xCF, 0xCC, 0x60, 0x3A, 0x23, 0x40, 0x27, 0x3D, 0x22,
    0xD8, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0xAB, 0xBB, 0xF0, 0xFD, 0xFE, 0xB1,
    0xB0, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F, 0x70, 0x71, 0x72, 0xAA, 0xBA, 0xE6, 0xB8, 0xC6, 0xA4,
    0xB5, 0x7E, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0xA1, 0xBF, 0xD0, 0xDD, 0xDE, 0xAE,
    0x5E, 0xA3, 0xA5, 0xB7, 0xA9, 0xA7, 0xB6, 0xBC, 0xBD, 0xBE, 0x5B, 0x5D, 0xAF, 0xA8, 0xB4, 0xD7,
    0x7B, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0xAD, 0xF4, 0xF6, 0xF2, 0xF3, 0xF5,
    0x7D, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E, 0x4F, 0x50, 0x51, 0x52, 0xB9, 0xFB, 0xFC, 0xF9, 0xFA, 0xFF,
    0x5C, 0xF7, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0xB2, 0xD4, 0xD6, 0xD2, 0xD3, 0xD5,
    0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0xB3, 0xDB, 0xDC, 0xD9, 0xDA, 0x9F,
];
#[rustfmt::skip]
const CHANGES_500: &[(u8, char)] =
    &[(0x4A, '['), (0x4F, '!'), (0x5A, ']'), (0x5F, '^'), (0xB0, '¢'), (0xBA, '¬'), (0xBB, '|')];
const CHANGES_1047: &[(u8, char)] = &[(0x5F, '^'), (0xAD, '['), (0xB0, '¬'), (0xBA, 'Ý'), (0xBB, '¨'), (0xBD, ']')];
#[rustfmt::skip]
const CHANGES_275: &[(u8, char)] = &[
    (0x4A, 'É'), (0x4F, '!'), (0x5A, '$'), (0x5B, 'Ç'), (0x5F, '^'), (0x6A, 'ç'),
    (0x79, 'ã'), (0x7B, 'Õ'), (0x7C, 'Ã'), (0xC0, 'õ'), (0xD0, 'é'),
];

/// The DOS pages from byte 128 on. Below that they are ASCII.
const UPPER_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                         └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";
const UPPER_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
                         └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";
const UPPER_860: &str = "ÇüéâãàÁçêÊèÍÔìÃÂÉÀÈôõòÚùÌÕÜ¢£Ù₧ÓáíóúñÑªº¿Ò¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                         └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

impl Encoding {
    pub(crate) fn is_ebcdic(self) -> bool {
        matches!(self, Self::Ebcdic037 | Self::Ebcdic500 | Self::Ebcdic1047 | Self::Ebcdic275)
    }

    pub(super) fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }

    pub(crate) fn is_unicode(self) -> bool {
        self.is_utf16() || matches!(self, Self::Utf8 | Self::Utf8Bom)
    }

    pub(super) fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8Bom => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
            _ => b"",
        }
    }

    /// The character of each byte, in an encoding of one byte a character.
    pub(super) fn page(self) -> [char; 256] {
        if !self.is_ebcdic() {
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
        for &(byte, letter) in changes {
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
