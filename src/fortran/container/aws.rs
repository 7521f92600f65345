//! AWS tapes, and the HET tapes of the Hercules emulator, whose blocks are compressed.
//!
//! Six bytes stand before each chunk of a block: its length and that of the last chunk, little-endian, and two of flags.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::labels::{self, Card, Written};
use super::tape::{Drive, Met};
use super::walker::MAX_PIECE_BYTES;
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Framing, MAX_BLOCK_BYTES, Medium, Records, Window};

const HEADER_BYTES: usize = 6;
const BEGINS_BLOCK: u8 = 0x80;
const TAPE_MARK: u8 = 0x40;
const ENDS_BLOCK: u8 = 0x20;
const ZLIB: u8 = 1;
const BZIP2: u8 = 2;
/// How Bus-Tech's devices mark zlib, in the second byte of flags.
const OTHER_ZLIB: u8 = 0x80;
const VOLUME: &str = "OPNET1";

#[derive(Clone, Copy)]
struct Header {
    length: usize,
    flags: u8,
}

impl Header {
    /// `None` unless it is one that can come inside a block if one `is_open`, or else between two.
    fn parse(bytes: &[u8], is_open: bool) -> Option<Self> {
        let &[low, high, _, _, flags, more @ (0 | OTHER_ZLIB)] = bytes.first_chunk()? else { return None };
        let length = u16::from_le_bytes([low, high]).into();
        let is_valid = match flags & !(ENDS_BLOCK | ZLIB | BZIP2) {
            TAPE_MARK => !is_open && length == 0,
            BEGINS_BLOCK => !is_open && length > 0,
            others => is_open && others == 0,
        };
        is_valid.then_some(Self { length, flags: if more == 0 { flags } else { flags | ZLIB } })
    }

    fn leaves_open(self) -> bool {
        self.flags & (TAPE_MARK | ENDS_BLOCK) == 0
    }
}

/// For such a tape, whether it is compressed.
pub(super) fn recognise(head: &[u8]) -> Option<bool> {
    let first = Header::parse(head, false).filter(|_| head[2..4] == [0, 0])?;
    let (block, rest) = head[HEADER_BYTES..].split_at_checked(first.length)?;
    let second = Header::parse(rest, first.leaves_open());
    let is_tape = second.is_some() || rest.is_empty() || Card::parse(block).is_some_and(|card| card.is_header());
    is_tape.then(|| (first.flags | second.map_or(0, |second| second.flags)) & (ZLIB | BZIP2) != 0)
}

pub(super) struct Aws<'a> {
    window: Window<'a>,
    packed: Vec<u8>,
    /// Where the last block began.
    start: u64,
}

impl<'a> Aws<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        Self { window, packed: Vec::new(), start: 0 }
    }

    fn unpack(&mut self, flags: u8, block: &mut Vec<u8>) -> Result<(), Cause> {
        std::mem::swap(block, &mut self.packed);
        block.clear();
        let (packed, most) = (&self.packed[..], MAX_PIECE_BYTES as u64 + 1);
        let outcome = match flags & ZLIB {
            0 => bzip2::bufread::BzDecoder::new(packed).take(most).read_to_end(block),
            _ => flate2::bufread::ZlibDecoder::new(packed).take(most).read_to_end(block),
        };
        outcome.map(drop).map_err(|cause| Cause::Medium(format!("its compression is damaged: {cause}")))
    }
}

/// The header of a whole block, or of a tape mark for a length of 0, after a chunk of the `last` length.
pub(super) fn header(length: u16, last: u16) -> Vec<u8> {
    let flags = if length == 0 { TAPE_MARK } else { BEGINS_BLOCK | ENDS_BLOCK };
    [length.to_le_bytes(), last.to_le_bytes(), [flags, 0]].concat()
}

impl Drive for Aws<'_> {
    fn extent(&self) -> Range<u64> {
        self.start..self.window.position()
    }

    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        let cut = || Cause::Medium("the tape ends inside a block: it is cut short".into());
        let mut is_open = false;
        block.clear();
        self.start = self.window.position();
        if self.window.is_spent()? {
            return Ok(Met::End);
        }
        loop {
            let position = self.window.position();
            let bytes = self.window.ahead(HEADER_BYTES)?.get(..HEADER_BYTES).ok_or_else(cut)?;
            let damaged =
                || Cause::Medium(format!("byte {} does not begin a block's header: the tape is damaged", position + 1));
            let header = Header::parse(bytes, is_open).ok_or_else(damaged)?;
            self.window.advance(HEADER_BYTES);
            if header.flags & TAPE_MARK != 0 {
                return Ok(Met::Mark);
            } else if self.window.take(header.length, block)? < header.length {
                return Err(cut());
            }
            is_open = header.leaves_open();
            if !is_open && header.flags & (ZLIB | BZIP2) != 0 {
                self.unpack(header.flags, block)?;
            }
            if block.len() > MAX_PIECE_BYTES {
                return Err(Cause::Medium(format!("a block is past the limit of {} MiB", MAX_PIECE_BYTES >> 20)));
            } else if !is_open {
                return Ok(Met::Block);
            }
        }
    }
}

/// Writes an AWS tape with IBM's standard labels. What is written to it between `begin` and `end` is one data set.
pub(crate) struct TapeWriter<'a> {
    out: &'a mut dyn Write,
    /// All but the name and number of every data set.
    attributes: Written<'static>,
    last_length: u16,
    pending: Vec<u8>,
    blocks: u64,
}

impl<'a> TapeWriter<'a> {
    /// Refuses a medium that no label can describe.
    pub(crate) fn new(out: &'a mut dyn Write, medium: Medium) -> Result<Self, String> {
        let (framing, size) = (medium.records.framing, medium.records.size_or_usual(medium.carriage_control));
        let is_ibm = medium.records == Records { size: medium.records.size, ..framing.into() };
        let (format, blocking) = match framing {
            _ if medium.padding.is_some() || medium.encoding.is_unicode() && medium.encoding != Default::default() => {
                None
            }
            Framing::Fb => Some(('F', 'B')),
            Framing::V => Some(('V', ' ')),
            Framing::Vb => Some(('V', 'B')),
            Framing::Vbs | Framing::UnformattedIbm => Some(('V', 'R')),
            _ => None,
        }
        .filter(|_| is_ibm)
        .ok_or("a tape has fb, v, vb, vbs or unformatted-ibm records, one byte a column and no padding")?;
        let (lrecl, blksize) = if format == 'F' { (size, MAX_BLOCK_BYTES / size * size) } else { (size - 4, size) };
        let format = [format, blocking, if medium.carriage_control { 'A' } else { ' ' }];
        let attributes = Written { volume: VOLUME, name: "", number: 0, format, lrecl, blksize };
        Ok(Self { out, attributes, last_length: 0, pending: Vec::new(), blocks: 0 })
    }

    fn block(&mut self, block: &[u8]) -> io::Result<()> {
        let last = std::mem::replace(&mut self.last_length, block.len() as u16);
        self.out.write_all(&header(self.last_length, last))?;
        self.out.write_all(block)
    }

    fn labels(&mut self, group: &str) -> io::Result<()> {
        self.attributes.labels(group, self.blocks).iter().try_for_each(|label| self.block(label))?;
        self.block(&[])
    }

    pub(crate) fn begin(&mut self, name: &'static str) -> io::Result<()> {
        if self.attributes.number == 0 {
            self.block(&labels::volume_label(VOLUME))?;
        }
        (self.attributes.name, self.blocks) = (name, 0);
        self.attributes.number += 1;
        self.labels("HDR")
    }

    pub(crate) fn end(&mut self) -> io::Result<()> {
        let last = std::mem::take(&mut self.pending);
        if !last.len().is_multiple_of(self.attributes.lrecl) {
            return Err(io::Error::other("a card on a tape has one byte a column: choose another encoding than utf-8"));
        } else if !last.is_empty() {
            self.blocks += 1;
            self.block(&last)?;
        }
        self.block(&[])?;
        self.labels("EOF")
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.block(&[])
    }
}

impl Write for TapeWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend(bytes);
        let mut rest = &pending[..];
        while let Some(&start) = rest.first_chunk() {
            let is_fixed = self.attributes.format[0] == 'F';
            let length = if is_fixed { self.attributes.blksize } else { u16::from_be_bytes(start).max(1).into() };
            let Some(block) = rest.split_off(..length) else { break };
            self.blocks += 1;
            self.block(block)?;
        }
        self.pending = rest.to_vec();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
