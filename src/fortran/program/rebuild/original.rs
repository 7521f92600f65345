//! An old deck as it is stored, and a new one that keeps the bytes of all that has not changed.

use crate::fortran::container::Opened;
use crate::fortran::fault::Fault;
use crate::fortran::format::Order;
use crate::fortran::medium::{Encoding, Framing, Medium, Output, Records, Sequential, Stated};
use crate::fortran::program::options::Habits;
use crate::{InputError, Result};

#[derive(Default)]
struct Stored {
    bytes: Vec<u8>,
    line_end: Vec<u8>,
    /// What the program does not see, before its text and after it.
    margins: [String; 2],
}

#[derive(Default)]
pub struct Original {
    pub medium: Medium,
    pub is_binary: bool,
    /// Each as the program sees it.
    pub records: Vec<Vec<u8>>,
    stored: Vec<Stored>,
    /// What lies before the first record and after the last.
    head: Vec<u8>,
    tail: Vec<u8>,
    habits: Habits,
}

impl Original {
    pub fn read(opened: &Opened, records: Option<Records>, habits: Habits, is_binary: bool) -> Result<Self> {
        let (path, bytes) = (&opened.path, opened.input.read_all(&opened.path)?);
        crate::support::memory::admit_items("holding the old deck", bytes.len(), 6)?;
        let stated = Stated { encoding: opened.encoding, records, is_binary };
        let mut file =
            Sequential::open(&opened.input, stated).map_err(|fault| InputError::new(path, fault.message()))?;
        let (medium, is_transcoded) = (file.medium, file.is_transcoded());
        let mark = Some(medium.encoding.mark()).filter(|mark| is_transcoded && bytes.starts_with(mark));
        let mut original = Self { medium, is_binary, head: mark.unwrap_or_default().into(), habits, ..Self::default() };
        let (mut offset, mut position) = (original.head.len(), 0);
        let unit = if is_transcoded { medium.encoding.encode(" ").map_or(1, |blank| blank.len()) } else { 1 };
        while file.advance().map_err(|fault| fault.in_file(path, medium))? {
            let (own, taken) = (file.bytes(), file.progress().0 - std::mem::replace(&mut position, file.progress().0));
            let mut stored = Stored { bytes: own.into(), ..Stored::default() };
            if medium.records.framing.has_lengths() {
                offset = position as usize;
            } else {
                let characters = || String::from_utf8_lossy(own);
                let length = match medium.encoding {
                    _ if !is_transcoded || medium.encoding.is_unicode() && unit == 1 => own.len(),
                    _ if unit == 1 => characters().chars().count(),
                    _ => unit * characters().encode_utf16().count(),
                };
                let mut end = if file.is_unterminated { 0 } else { unit * (taken as usize - own.len()) };
                // In UTF-8, NEL takes two bytes.
                end += usize::from(
                    medium.encoding.is_unicode() && bytes.get(offset + length) == Some(&0xC2) && unit == 1 && end > 0,
                );
                let mut take = |count: usize| {
                    offset += count;
                    bytes.get(offset - count..offset).unwrap_or_default().to_vec()
                };
                (stored.bytes, stored.line_end) = (take(length), take(end));
            }
            let mut text = Vec::new();
            if is_binary {
                text = file.bytes().into();
            } else {
                file.text(&mut text).map_err(|fault| fault.in_file(path, medium))?;
                let whole = String::from_utf8_lossy(&text).into_owned();
                habits.trim(&mut text, 0, &mut Order::default());
                let start =
                    whole.chars().next().filter(|_| habits.carriage_control == Some(true)).map_or(0, char::len_utf8);
                let feed =
                    if file.bytes().first() == Some(&0x0C) && !whole.starts_with('\u{C}') { "\u{C}" } else { "" };
                stored.margins = [format!("{feed}{}", &whole[..start]), whole[start + text.len()..].into()];
            }
            original.records.push(text);
            original.stored.push(stored);
        }
        original.tail = bytes.get(offset..).unwrap_or_default().into();
        original.medium.records = file.records_as_found();
        Ok(original)
    }

    /// A record of text with its sequence number, for another medium.
    pub fn plain_card(&self, text: &[u8], origin: Option<usize>) -> String {
        let after = origin.map_or("", |origin| &self.stored[origin].margins[1]);
        let card = String::from_utf8_lossy(text);
        match after.trim_end_matches(' ') {
            "" if self.medium.records.framing == Framing::Fb => card.trim_end_matches(' ').into(),
            "" => card.into(),
            after => format!("{:72}{after}", card.trim_end_matches(' ')),
        }
    }

    /// The same with all that the program does not see of it.
    fn card(&self, text: &[u8], origin: Option<usize>) -> String {
        let text = String::from_utf8_lossy(text);
        let control = if self.habits.carriage_control == Some(true) { " " } else { "" };
        match origin.map(|origin| &self.stored[origin].margins) {
            Some([before, after]) if !after.is_empty() => format!("{before}{:72}{after}", text.trim_end_matches(' ')),
            Some([before, _]) if !before.is_empty() => format!("{before}{text}"),
            _ => format!("{control}{text}"),
        }
    }

    /// The new records on the old medium. `old` are the records that their origins count among.
    pub fn write_like(
        &self,
        old: &[Vec<u8>],
        records: &[Vec<u8>],
        origins: &[Option<usize>],
    ) -> std::result::Result<Vec<u8>, Fault> {
        let (mut bytes, mut medium) = (Vec::new(), self.medium);
        let longest = records.iter().map(Vec::len).max().unwrap_or(0);
        if medium.records.framing == Framing::Vb {
            medium.records.size = medium.records.size.filter(|&size| longest + 8 <= size);
        }
        let mut output = Output::new(medium, &mut bytes).beginning_with(&self.head);
        let usual =
            medium.records.framing.line_end().and_then(|end| medium.encoding.encode(end).ok()).unwrap_or_default();
        let usual = self.stored.iter().map(|stored| &stored.line_end).find(|end| !end.is_empty()).unwrap_or(&usual);
        let is_unterminated = self.stored.last().is_some_and(|last| last.line_end.is_empty());
        for (index, (record, &origin)) in records.iter().zip(origins).enumerate() {
            let (stored, fault) = (origin.map(|origin| &self.stored[origin]), |cause| Fault::medium(index + 1, cause));
            let mut own = match stored {
                Some(stored) if origin.is_some_and(|origin| old[origin] == *record) => stored.bytes.clone(),
                _ if self.is_binary => {
                    output.unformatted(record)?;
                    continue;
                }
                // A line that is not UTF-8 was read as Latin-1.
                Some(stored) if medium.encoding == Encoding::Utf8 && std::str::from_utf8(&stored.bytes).is_err() => {
                    let lacking = |letter| fault(format!("latin-1 has no character {letter:?}"));
                    Encoding::Latin1.encode(&self.card(record, origin)).map_err(lacking)?
                }
                _ => output.encoded(self.card(record, origin)).map_err(fault)?,
            };
            if !(is_unterminated && index + 1 == records.len() && !own.is_empty()) {
                own.extend(stored.map(|stored| &stored.line_end).filter(|end| !end.is_empty()).unwrap_or(usual));
            }
            output.binary(&own)?;
        }
        output.finish()?;
        bytes.extend(&self.tail);
        Ok(bytes)
    }
}
