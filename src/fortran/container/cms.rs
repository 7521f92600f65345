//! The TAPE DUMP of VM's CMS. Each block begins with X'02', `CMS` and a letter. A file's data blocks are followed by
//! one with the letter N, which has its entry in the disk's directory; only there is its name and its record length.

use super::tape::{Drive, Met};
use super::unread::Unread;
use super::walker::{Label, Organisation, Step, Walker};
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Encoding, Window};
use crate::message::message;

const SIGNATURE: &[u8] = b"\x02\xC3\xD4\xE2";
const HEADER_BYTES: usize = 5;
/// The letters of blocks, in EBCDIC. Data has a blank, F or V.
const DIRECTORY: u8 = 0xD5;
const HEADING: u8 = 0xC8;
const FIXED: u8 = 0xC6;
const VARIABLE: u8 = 0xE5;
const BLANK: u8 = 0x40;
/// Since VM/SP. Under VM/370 it was 805.
const LONGEST_BLOCK: usize = 4101;

/// Offsets in a directory entry.
const SHORT_COUNT: usize = 6;
const RECORD_FORMAT: usize = 10;
const RECORD_LENGTH: usize = 12;
const LONG_COUNT: usize = 32;
const FILE_NAME: usize = 64;
const ENTRY_BYTES: usize = 80;

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE) && bytes.len() >= HEADER_BYTES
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

    fn label(&self, entry: &[u8]) -> Result<Label, Cause> {
        let Some(entry) = entry.first_chunk::<ENTRY_BYTES>() else {
            return Err(Cause::Medium("a file's directory entry is cut short".into()));
        };
        let number =
            |at: usize, size: usize| entry[at..at + size].iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        let word = |at: usize| Encoding::Ebcdic037.decode(&entry[at..at + 8]).trim().to_owned();
        // Only the later disks have the long count, and then the short one is its low half or stands at a limit.
        let (short, long) = (number(SHORT_COUNT, 2), number(LONG_COUNT, 4));
        let count =
            if long % (1 << 16) == short || short == 0 || (short >= 0xFFFE && long > short) { long } else { short };
        let (lrecl, is_fixed) = (number(RECORD_LENGTH, 4), entry[RECORD_FORMAT] == FIXED);
        let length = match count {
            0 => Some(self.bytes),
            _ if is_fixed => Some(count * lrecl),
            _ => (count - 1).checked_sub(self.earlier).and_then(|index| self.ends.get(index as usize).copied()),
        };
        let length = length.filter(|&length| length <= self.bytes);
        Ok(Label {
            name: format!("{} {}", word(FILE_NAME), word(FILE_NAME + 8)).trim().to_owned(),
            organisation: if is_fixed { Organisation::Fixed } else { Organisation::Cms },
            recfm: Some(if is_fixed { "F" } else { "V" }.into()),
            lrecl: usize::try_from(lrecl).ok(),
            length,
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
}

impl<W> Dump<W> {
    pub(super) fn new(tape: W) -> Self {
        Self { tape, is_dump: None, tally: Tally::default() }
    }
}

impl<W: Walker> Walker for Dump<W> {
    fn next(&mut self, piece: &mut Vec<u8>) -> Result<Step, Cause> {
        loop {
            match self.tape.next(piece)? {
                Step::Piece if !*self.is_dump.get_or_insert_with(|| begins(piece)) => return Ok(Step::Piece),
                Step::Piece if !begins(piece) => {
                    return Err(Cause::Medium("a block of the dump does not begin with CMS".into()));
                }
                Step::Piece => match piece[SIGNATURE.len()] {
                    DIRECTORY => return std::mem::take(&mut self.tally).label(&piece[HEADER_BYTES..]).map(Step::End),
                    HEADING => {}
                    BLANK | FIXED | VARIABLE => {
                        piece.drain(..HEADER_BYTES);
                        self.tally.add(piece);
                        return Ok(Step::Piece);
                    }
                    _ => self.tally.has_holes = true,
                },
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
        let next = memchr::memmem::find(&ahead[1..ahead.len().min(longest)], SIGNATURE);
        let length = next.map_or(LONGEST_BLOCK, |offset| offset + 1);
        self.0.take(length, block).map(|_| Met::Block)
    }
}
