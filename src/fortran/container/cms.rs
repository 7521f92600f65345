//! The dumps of VM's CMS, whose blocks begin with X'02', a signature and a letter. A file's entry in the disk's directory
//! has its name and its record length. TAPE DUMP puts that after the file's data, and VMFPLC2 before.

use super::tape::{Drive, Met};
use super::unread::Unread;
use super::walker::{Label, Organisation, Step, Walker};
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Encoding, Window};
use crate::message::message;

const SIGNATURE: &[u8] = b"\x02\xC3\xD4\xE2";
const PLC_SIGNATURE: &[u8] = b"\x02\xD7\xD3\xC3";
const HEADER_BYTES: usize = 5;
/// The letters of blocks, in EBCDIC. Data has a blank, F or V, and in VMFPLC2 a D.
const DIRECTORY: u8 = 0xD5;
const HEADING: u8 = 0xC8;
const FIXED: u8 = 0xC6;
const VARIABLE: u8 = 0xE5;
const BLANK: u8 = 0x40;
const DATA: u8 = 0xC4;
/// Since VM/SP. Under VM/370 it was 805.
const LONGEST_BLOCK: usize = 4101;

/// Offsets in a directory entry.
struct Entry {
    short_count: usize,
    record_format: usize,
    record_length: usize,
    long_count: usize,
    file_name: usize,
    /// The least that it may have.
    bytes: usize,
}

const TAPE_ENTRY: Entry =
    Entry { short_count: 6, record_format: 10, record_length: 12, long_count: 32, file_name: 64, bytes: 80 };
const PLC_ENTRY: Entry =
    Entry { short_count: 26, record_format: 30, record_length: 32, long_count: 56, file_name: 0, bytes: 40 };

pub(super) fn begins(bytes: &[u8]) -> bool {
    (bytes.starts_with(SIGNATURE) || bytes.starts_with(PLC_SIGNATURE)) && bytes.len() >= HEADER_BYTES
}

/// Follows a file's data as if its records were variable, because the last block is filled out with anything at all.
#[derive(Default)]
struct Tally {
    bytes: u64,
    /// Where the next length is, and its first byte if a block has ended after that.
    next: u64,
    high_byte: Option<u8>,
    /// The records that end before the latest block, and the ends of those after them.
    earlier: u64,
    ends: Vec<u64>,
    has_holes: bool,
}

impl Tally {
    fn add(&mut self, data: &[u8]) {
        let passed = self.ends.iter().take_while(|&&end| end < self.bytes).count();
        self.earlier += self.ends.drain(..passed).len() as u64;
        while let Some(&byte) = usize::try_from(self.next - self.bytes).ok().and_then(|offset| data.get(offset)) {
            self.next += 1;
            match self.high_byte.take() {
                None => self.high_byte = Some(byte),
                Some(high) => {
                    self.next += u64::from(u16::from_be_bytes([high, byte]));
                    self.ends.push(self.next);
                }
            }
        }
        self.bytes += data.len() as u64;
    }

    fn label(&self, entry: &[u8], at: &Entry) -> Result<Label, Cause> {
        if entry.len() < at.bytes {
            return Err(Cause::Medium("a file's directory entry is cut short".into()));
        }
        let number = |at: usize, size: usize| {
            entry.get(at..at + size).unwrap_or_default().iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
        };
        let word = |at: usize| Encoding::Ebcdic037.decode(&entry[at..at + 8]).trim().to_owned();
        // Only the later disks have the long count, and then the short one is its low half or stands at a limit.
        let (short, long) = (number(at.short_count, 2), number(at.long_count, 4));
        let count =
            if long % (1 << 16) == short || short == 0 || (short >= 0xFFFE && long > short) { long } else { short };
        let (lrecl, is_fixed) = (number(at.record_length, 4), entry[at.record_format] == FIXED);
        let length = match count {
            0 => Some(self.bytes),
            _ if is_fixed => Some(count * lrecl),
            _ => (count - 1).checked_sub(self.earlier).and_then(|index| self.ends.get(index as usize).copied()),
        };
        let length = length.filter(|&length| length <= self.bytes);
        Ok(Label {
            name: format!("{} {}", word(at.file_name), word(at.file_name + 8)).trim().to_owned(),
            organisation: if is_fixed { Organisation::Fixed } else { Organisation::Cms },
            recfm: Some(if is_fixed { "F" } else { "V" }.into()),
            lrecl: usize::try_from(lrecl).ok(),
            length,
            is_ibm: true,
            unread: self.has_holes.then_some(Unread::SPARSE),
            fault: length
                .is_none()
                .then(|| message!["its blocks do not hold the {count} records that its directory entry counts"]),
            ..Label::default()
        })
    }
}

/// Takes the CMS files out of those files of a tape that are dumps, and leaves the others as they are.
pub(super) struct Dump<W> {
    tape: W,
    /// Known from the first block of each file of the tape.
    is_dump: Option<bool>,
    tally: Tally,
    /// In VMFPLC2, that of the file whose data is being read.
    entry: Option<Vec<u8>>,
}

impl<W> Dump<W> {
    pub(super) fn new(tape: W) -> Self {
        Self { tape, is_dump: None, tally: Tally::default(), entry: None }
    }

    /// Ends the file whose entry came before its data, if there is one.
    fn exchange_entry(&mut self, next: Option<Vec<u8>>) -> Option<Result<Step, Cause>> {
        let entry = std::mem::replace(&mut self.entry, next)?;
        Some(std::mem::take(&mut self.tally).label(&entry, &PLC_ENTRY).map(Step::End))
    }
}

impl<W: Walker> Walker for Dump<W> {
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause> {
        loop {
            match self.tape.next(piece)? {
                Step::Piece if !*self.is_dump.get_or_insert_with(|| begins(piece)) => return Ok(Step::Piece),
                Step::Piece if !begins(piece) => {
                    return Err(Cause::Medium("a block of the dump lacks its signature".into()));
                }
                Step::Piece => match piece[SIGNATURE.len()] {
                    DIRECTORY => {
                        return std::mem::take(&mut self.tally)
                            .label(&piece[HEADER_BYTES..], &TAPE_ENTRY)
                            .map(Step::End);
                    }
                    HEADING if piece.starts_with(PLC_SIGNATURE) => {
                        if let Some(end) = self.exchange_entry(Some(piece[HEADER_BYTES..].to_vec())) {
                            return end;
                        }
                    }
                    HEADING => {}
                    BLANK | FIXED | VARIABLE | DATA => {
                        piece.drain(..HEADER_BYTES);
                        self.tally.add(piece);
                        return Ok(Step::Piece);
                    }
                    _ => self.tally.has_holes = true,
                },
                Step::End(_) if let Some(end) = self.exchange_entry(None) => {
                    self.is_dump = None;
                    return end;
                }
                Step::End(_) if self.tally.bytes > 0 => {
                    return Err(Cause::Medium("the dump ends before a file's directory entry: it is cut short".into()));
                }
                Step::End(_) if self.is_dump.take() == Some(true) => {}
                step => return Ok(step),
            }
        }
    }

    fn interrupted(&mut self) -> Label {
        let label = self.tape.interrupted();
        if self.is_dump == Some(true) { Label::default() } else { label }
    }

    fn volume(&self) -> Option<String> {
        self.tape.volume()
    }
}

/// A dump that was copied off its tape with nothing between the blocks.
pub(super) struct RunTogether<'a>(Window<'a>);

impl<'a> RunTogether<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        Self(window)
    }
}

impl Drive for RunTogether<'_> {
    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        block.clear();
        if self.0.is_spent()? {
            return Ok(Met::End);
        }
        let longest = LONGEST_BLOCK + SIGNATURE.len();
        let ahead = self.0.ahead(longest)?;
        let next =
            memchr::memmem::find(&ahead[1..ahead.len().min(longest)], &ahead[..ahead.len().min(SIGNATURE.len())]);
        let length = next.map_or(LONGEST_BLOCK, |offset| offset + 1);
        self.0.take(length, block).map(|_| Met::Block)
    }
}
