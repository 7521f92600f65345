//! Puts records on a medium.

use std::io::Write;
use std::ops::Range;

use super::blocks::Blocker;
use super::description::{Framing, Medium, Padding};
use super::encoding::{Encoder, Encoding};
use super::window::SECTOR_BYTES;
use crate::fortran::fault::Fault;

const FLUSH_BYTES: usize = 1 << 17;
pub(in crate::fortran) const OVERLAP_REMEDY: &str =
    "shorten the FORMAT, or set full_cards = true if such a card has data there and no sequence number";

/// A file being written, a record at a time.
pub(crate) struct Output<'a> {
    pub(in crate::fortran) medium: Medium,
    out: &'a mut dyn Write,
    encoder: Encoder,
    blocker: Blocker,
    /// Columns that must stay blank.
    reserved: &'a [Range<usize>],
    /// The label of the sequence numbers that go in the last of those ranges.
    sequence: Option<&'a str>,
    /// Whether data may fill those columns, on a card that then has no sequence number.
    full_cards: bool,
    is_plain: bool,
    pending: Vec<u8>,
    count: usize,
    bytes_written: usize,
}

impl<'a> Output<'a> {
    pub(crate) fn new(medium: Medium, out: &'a mut dyn Write) -> Self {
        let framing = medium.records.framing;
        let has_mark = !framing.is_variable() && !framing.is_unformatted();
        Self {
            medium,
            out,
            encoder: Encoder::new(medium.encoding),
            blocker: Blocker::new(medium.records),
            reserved: &[],
            sequence: None,
            full_cards: false,
            is_plain: medium == Medium::default(),
            pending: if has_mark { medium.encoding.mark().to_vec() } else { Vec::new() },
            count: 0,
            bytes_written: 0,
        }
    }

    /// Keeps some columns free of data, and numbers the cards by tens in the last of them if given a label.
    pub(crate) fn reserving(self, reserved: &'a [Range<usize>], sequence: Option<&'a str>, full_cards: bool) -> Self {
        Self { reserved, sequence, full_cards, is_plain: self.is_plain && reserved.is_empty(), ..self }
    }

    /// Begins the file with these bytes, in the place of any byte-order mark.
    pub(in crate::fortran) fn beginning_with(self, bytes: &[u8]) -> Self {
        Self { pending: bytes.to_vec(), ..self }
    }

    /// The records so far.
    pub(in crate::fortran) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(in crate::fortran) fn text(&mut self, record: &[u8]) -> Result<(), Fault> {
        if self.is_plain {
            self.pending.extend_from_slice(record);
            self.pending.push(b'\n');
        } else {
            self.dress(&String::from_utf8_lossy(record)).map_err(|cause| Fault::medium(self.count + 1, cause))?;
        }
        self.counted(1)
    }

    /// Has `write` append whole lines and count them, if the medium is so plain that they can go straight to it.
    pub(in crate::fortran) fn plain_lines(
        &mut self,
        write: impl FnOnce(&mut Vec<u8>) -> usize,
    ) -> Result<usize, Fault> {
        if !self.is_plain {
            return Ok(0);
        }
        let lines = write(&mut self.pending);
        self.counted(lines).map(|()| lines)
    }

    /// A record of text from anywhere, which must not be taken for two.
    pub(crate) fn whole_text(&mut self, record: &[u8]) -> Result<(), Fault> {
        if self.medium.records.framing.line_end().is_some() && memchr::memchr2(b'\n', b'\r', record).is_some() {
            return Err(Fault::medium(self.count + 1, "it has a line end inside it, so it cannot become a line"));
        }
        self.text(record)
    }

    /// Fills the record with zeros if all have one length.
    pub(crate) fn unformatted(&mut self, record: &[u8]) -> Result<(), Fault> {
        let records = self.medium.records;
        let size = if records.framing == Framing::Fb { records.size_or_usual(false) } else { record.len() };
        let too_long =
            || Fault::medium(self.count + 1, format!("its {} bytes do not fit a record of {size}", record.len()));
        let zeros = size.checked_sub(record.len()).ok_or_else(too_long)?;
        self.binary(record).map(|()| self.pending.resize(self.pending.len() + zeros, 0))
    }

    pub(in crate::fortran) fn binary(&mut self, record: &[u8]) -> Result<(), Fault> {
        self.frame(record).map_err(|cause| Fault::medium(self.count + 1, cause))?;
        self.counted(1)
    }

    #[inline]
    fn counted(&mut self, records: usize) -> Result<(), Fault> {
        self.count += records;
        if self.pending.len() < FLUSH_BYTES { Ok(()) } else { self.flush() }
    }

    fn dress(&mut self, record: &str) -> Result<(), String> {
        let mut card = self.numbered(record)?;
        if self.medium.carriage_control {
            card.insert(0, if self.count == 0 { '1' } else { ' ' });
        }
        card.push_str(self.medium.records.framing.line_end().unwrap_or_default());
        self.encoded(card).and_then(|bytes| self.frame(&bytes))
    }

    /// The bytes of a record of text, which a card image has blanks added to.
    pub(in crate::fortran) fn encoded(&self, mut card: String) -> Result<Vec<u8>, String> {
        let Medium { encoding, records, carriage_control, .. } = self.medium;
        if records.framing == Framing::Fb {
            card.truncate(card.trim_end_matches(' ').len());
            let (length, size) = (card.chars().count(), records.size_or_usual(carriage_control));
            let too_long = || format!("its {length} columns do not fit a record of {size}: use fb:{length} or more");
            card.extend(std::iter::repeat_n(' ', size.checked_sub(length).ok_or_else(too_long)?));
        } else if encoding.is_utf16() && records.framing.is_variable() {
            return Err("variable-length records cannot hold UTF-16".into());
        }
        if records.framing == Framing::Cms && card.is_empty() {
            // CMS has no empty records.
            card.push(' ');
        }
        let mut bytes = Vec::with_capacity(card.len());
        self.encoder.append(&card, &mut bytes).map_err(|letter| format!("{encoding} has no character {letter:?}"))?;
        Ok(bytes)
    }

    fn numbered(&self, record: &str) -> Result<String, String> {
        for columns in self.reserved {
            if record.chars().skip(columns.start).take(columns.len()).any(|letter| letter != ' ') {
                let (first, last) = (columns.start + 1, columns.end);
                let refusal =
                    || format!("it reaches columns {first}-{last}, which the layout ignores: {OVERLAP_REMEDY}");
                return self.full_cards.then(|| record.to_owned()).ok_or_else(refusal);
            }
        }
        let (Some(label), Some(columns)) = (self.sequence, self.reserved.last()) else { return Ok(record.to_owned()) };
        let digits = columns.len().saturating_sub(label.len());
        // Like a card punch, the counter wraps round.
        let number = format!("{:0digits$}", (self.count + 1) * 10);
        let before: String = record.chars().take(columns.start).collect();
        let after: String = record.chars().skip(columns.end).collect();
        Ok(format!("{before:0$}{label}{1}{after}", columns.start, &number[number.len() - digits..]))
    }

    fn frame(&mut self, record: &[u8]) -> Result<(), String> {
        let (records, out) = (self.medium.records, &mut self.pending);
        match records.framing {
            framing if let Some(markers) = framing.markers() => {
                markers.write(record, records.size_or_usual(false), out)
            }
            Framing::Segmented => super::segments::write(record, records.size_or_usual(false), out),
            framing if framing.is_variable() => self.blocker.add(record, out)?,
            _ => out.extend(record),
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Fault> {
        self.out.write_all(&self.pending)?;
        self.bytes_written += self.pending.len();
        self.pending.clear();
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> Result<(), Fault> {
        self.blocker.flush(&mut self.pending);
        if let Some(padding) = self.medium.padding {
            let filler: &[u8] = match (padding, self.medium.encoding) {
                (Padding::Nul, _) => &[0],
                (Padding::CtrlZ, Encoding::Utf16Le) => &[0x1A, 0],
                (Padding::CtrlZ, Encoding::Utf16Be) => &[0, 0x1A],
                (Padding::CtrlZ, _) => &[0x1A],
            };
            let missing = SECTOR_BYTES - (self.bytes_written + self.pending.len()) % SECTOR_BYTES;
            self.pending.extend(filler.iter().cycle().take(missing));
        }
        self.flush()
    }
}
