//! The attribute table of a shapefile.
//!
//! The `dbase` crate passes over deleted records, which would pair the later shapes with the wrong rows, and turns
//! numbers into floats. Here they stay as they were typed.

use std::borrow::Cow;

use super::code_page::CodePage;
use crate::table::text;

const ENTRY_BYTES: usize = 32;
const LANGUAGE_AT: usize = 29;

pub(super) struct Dbf<'a> {
    pub(super) keys: Vec<String>,
    /// The type and the width of each.
    fields: Vec<(u8, usize)>,
    pub(super) records: Vec<&'a [u8]>,
    code_page: Option<CodePage>,
}

impl<'a> Dbf<'a> {
    /// `code_page` is that of the .cpg file. Without one or a language byte, text is UTF-8 or else Windows-1252.
    pub(super) fn parse(bytes: &'a [u8], code_page: Option<CodePage>) -> Result<Self, String> {
        let &[_, _, _, _, n0, n1, n2, n3, h0, h1, r0, r1, ..] = bytes else { return Err("it has no header".into()) };
        let count = u32::from_le_bytes([n0, n1, n2, n3]) as usize;
        let [start, width] = [[h0, h1], [r0, r1]].map(|pair| usize::from(u16::from_le_bytes(pair)));
        let (header, body) = bytes.split_at_checked(start).filter(|_| width > 0).ok_or("its header is not whole")?;
        let entries = header.as_chunks::<ENTRY_BYTES>().0.iter().skip(1).take_while(|entry| entry[0] != b'\r');
        // Programs that write UTF-8 often leave the byte as they found it.
        let by_language = || {
            let is_unicode = || body.utf8_chunks().all(|chunk| chunk.invalid().is_empty());
            CodePage::of_language(*header.get(LANGUAGE_AT)?).filter(|_| !is_unicode())
        };
        let mut table = Self {
            keys: Vec::new(),
            fields: Vec::new(),
            records: body.chunks_exact(width).take(count).collect(),
            code_page: code_page.or_else(by_language),
        };
        for entry in entries {
            let name = table.decode(entry[..11].split(|&byte| byte == 0).next().unwrap_or_default()).into_owned();
            table.keys.push(name);
            table.fields.push((entry[11], entry[16].into()));
        }
        if table.fields.iter().map(|field| field.1).sum::<usize>() >= width {
            return Err("its columns are wider than its records".into());
        }
        if table.records.len() < count {
            return Err(format!("it has {} of its {count} records", table.records.len()));
        }
        Ok(table)
    }

    /// A record's cells; `None` if it is marked as deleted.
    pub(super) fn cells(&self, record: &'a [u8]) -> Option<Vec<Cow<'a, str>>> {
        let mut rest = record.split_first().filter(|(mark, _)| **mark != b'*')?.1;
        let cell = |&(kind, width): &(u8, usize)| {
            let bytes = rest.split_off(..width).unwrap_or_default();
            match (kind, bytes.trim_ascii()) {
                (b'I', _) => bytes.try_into().map_or("".into(), |bytes| i32::from_le_bytes(bytes).to_string().into()),
                (b'B' | b'O', _) => {
                    bytes.try_into().map_or("".into(), |bytes| f64::from_le_bytes(bytes).to_string().into())
                }
                (b'D', b"00000000") => "".into(),
                (b'D', digits) if digits.len() == 8 && digits.iter().all(u8::is_ascii_digit) => {
                    [&digits[..4], &digits[4..6], &digits[6..]].map(String::from_utf8_lossy).join("-").into()
                }
                (b'N' | b'F', [b'*', ..]) | (b'L', b"?") | (b'M', _) => "".into(),
                (b'N' | b'F', number) if number.contains(&b'.') && !number.iter().any(u8::is_ascii_alphabetic) => {
                    String::from_utf8_lossy(number)
                        .trim_end_matches(['0', '\0'])
                        .trim_end_matches('.')
                        .to_owned()
                        .into()
                }
                (_, text) => self.decode(text.split(|&byte| byte == 0).next().unwrap_or_default()),
            }
        };
        Some(self.fields.iter().map(cell).collect())
    }

    fn decode<'b>(&self, bytes: &'b [u8]) -> Cow<'b, str> {
        self.code_page.map_or_else(|| text::decode(bytes), |code_page| code_page.decode(bytes))
    }
}
