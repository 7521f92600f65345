//! The encoding of an attribute table: by the .cpg file beside it, or by the language byte in its header.

use std::borrow::Cow;

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

/// dBase's language drivers for each code page. Windows-1252 is missing, as programs state it whatever they write.
const LANGUAGES: [(u16, &[u8]); 23] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1256, &[0x7e]),
    (1257, &[0xcc]),
    (10000, &[0x04]),
];

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    Dos(&'static TableType),
}

impl CodePage {
    /// A .cpg file holds a name, or a number such as 1252 or 88591 with or without a word before it.
    pub(super) fn named(name: &str) -> Option<Self> {
        let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        let iso = number.strip_prefix("8859").map(|part| format!("iso-8859-{}", part.trim_start_matches(['-', '_'])));
        Self::labelled(name).or_else(|| Self::labelled(&iso?)).or_else(|| Self::numbered(number.parse().ok()?))
    }

    pub(super) fn of_language(byte: u8) -> Option<Self> {
        Self::numbered(LANGUAGES.iter().find(|(_, bytes)| bytes.contains(&byte))?.0)
    }

    fn numbered(number: u16) -> Option<Self> {
        let label = match number {
            932 => "shift_jis".into(),
            936 => "gbk".into(),
            949 => "euc-kr".into(),
            950 => "big5".into(),
            10000 => "macintosh".into(),
            20866 => "koi8-r".into(),
            28591..=28605 => format!("iso-8859-{}", number - 28590),
            65001 => "utf-8".into(),
            _ => format!("windows-{number}"),
        };
        Self::labelled(&label).or_else(|| DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos))
    }

    fn labelled(label: &str) -> Option<Self> {
        Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible()).map(Self::Web)
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}
