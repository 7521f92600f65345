//! Variable-length records: IBM's V, VB and VBS, CMS's, and what transfers make of them.

use super::description::{Dialect, Framing, MAX_BLOCK_BYTES, Records};
use super::window::Window;
use crate::fortran::fault::Cause;

/// The size of a descriptor word.
const WORD: usize = 4;
/// The size of a CMS record's length.
const HALFWORD: usize = 2;
/// The bits of a segment descriptor: the record goes on in the next segment; it began in an earlier one.
const CONTINUES: u8 = 1;
const CONTINUED: u8 = 2;

/// Whether some bytes are one block of a variable-length data set.
pub(in crate::fortran) fn is_block(bytes: &[u8]) -> bool {
    let [a, b, 0, 0, c, d, 0..=3, 0, ..] = *bytes else { return false };
    let (outer, inner) = (usize::from(u16::from_be_bytes([a, b])), usize::from(u16::from_be_bytes([c, d])));
    outer == bytes.len() && (WORD..=outer - WORD).contains(&inner)
}

/// Takes the records out of their blocks.
pub(super) struct Unblocker {
    records: Records,
    /// What is left of the current block.
    left: usize,
    is_blocked: bool,
    is_spanned: bool,
    /// Of the blocks so far: how many there are, and the size of the longest.
    blocks: (usize, usize),
}

impl Unblocker {
    pub(super) fn new(records: Records) -> Self {
        Self { records, left: 0, is_blocked: false, is_spanned: false, blocks: (0, 0) }
    }

    /// The narrowest framing that describes the records so far.
    pub(super) fn framing(&self) -> Framing {
        match (self.records.framing, self.is_spanned, self.is_blocked) {
            (unblocked @ (Framing::Rdw | Framing::Cms), ..) => unblocked,
            (_, true, _) => Framing::Vbs,
            (_, _, true) => Framing::Vb,
            _ => Framing::V,
        }
    }

    /// The records that a [`Blocker`] would make the same blocks by.
    pub(super) fn as_found(&self) -> Records {
        let is_blocked = self.is_blocked || self.is_spanned;
        let size = (self.blocks.0 > 1 && is_blocked).then_some(self.blocks.1.max(2 * WORD + 1));
        let is_named =
            self.records.framing == Framing::UnformattedIbm && is_blocked || self.blocks.0 < 2 && !is_blocked;
        Records { framing: if is_named { self.records.framing } else { self.framing() }, size, ..self.records }
    }

    /// Appends the next record, if there is one.
    pub(super) fn next(&mut self, window: &mut Window, record: &mut Vec<u8>) -> Result<bool, Cause> {
        let mut is_open = false;
        loop {
            if self.left == 0 && window.is_spent()? {
                let cut = Cause::Medium("the file ends inside a spanned record: it is cut short".into());
                return if is_open { Err(cut) } else { Ok(false) };
            }
            let (flags, length) = match self.records.framing {
                _ if self.left > 0 => {
                    let (flags, length) = self.descriptor(window, "record", Some(self.left))?;
                    self.left -= WORD + length;
                    self.is_blocked |= self.left > 0;
                    (flags, length)
                }
                Framing::Rdw => self.descriptor(window, "record", None)?,
                Framing::Cms => match self.cms_length(window)? {
                    // Under CMS, Fortran keeps each block of its unformatted records as one record.
                    length if is_block(&window.held()[..length]) => {
                        window.advance(WORD);
                        self.left = length - WORD;
                        continue;
                    }
                    length => (0, length),
                },
                _ => {
                    (_, self.left) = self.descriptor(window, "block", None)?;
                    self.blocks = (self.blocks.0 + 1, self.blocks.1.max(WORD + self.left));
                    continue;
                }
            };
            if (flags & CONTINUED != 0) != is_open {
                return Err(Cause::Medium(
                    "the segments of a spanned record are out of order: a block is missing".into(),
                ));
            }
            window.take(length, record)?;
            (is_open, self.is_spanned) = (flags & CONTINUES != 0, self.is_spanned || flags != 0);
            if !is_open {
                return Ok(true);
            }
        }
    }

    /// Passes a descriptor word, and gives its flags and the length of its data, which is then in the window.
    fn descriptor(&self, window: &mut Window, what: &str, room: Option<usize>) -> Result<(u8, usize), Cause> {
        let (within, room) = room.map_or(("the file", usize::MAX), |room| ("its block", room));
        let Some(&word) = window.ahead(WORD)?.first_chunk::<WORD>().filter(|_| room >= WORD) else {
            return Err(Cause::Medium(format!("{within} ends inside a {what} descriptor: it is cut short")));
        };
        let dialect = self.records.dialect;
        let length = dialect.length([word[0], word[1]]) + if dialect.is_exclusive { WORD } else { 0 };
        let found = window.ahead(length)?.len().min(room);
        Err(Cause::Medium(if length > MAX_BLOCK_BYTES {
            format!("a {what} of {length} bytes is past the limit of {MAX_BLOCK_BYTES}")
        } else if length < WORD || word[2] > CONTINUES | CONTINUED || word[3] != 0 {
            format!("{:08X} is not a {what} descriptor", u32::from_be_bytes(word))
        } else if length > found {
            format!("a {what} of {length} bytes has only {found} before {within} ends: it is cut short")
        } else {
            window.advance(WORD);
            return Ok((word[2], length - WORD));
        }))
    }

    fn cms_length(&self, window: &mut Window) -> Result<usize, Cause> {
        let length = window.ahead(HALFWORD)?.first_chunk().map_or(0, |&bytes| self.records.dialect.length(bytes));
        let Some(found) = window.ahead(HALFWORD + length)?.len().checked_sub(HALFWORD) else {
            return Err(Cause::Medium("the file ends inside a record's length: it is cut short".into()));
        };
        if found < length {
            let cause = format!("a record of {length} bytes has only {found} before the file ends: it is cut short");
            return Err(Cause::Medium(cause));
        }
        window.advance(HALFWORD);
        Ok(length)
    }
}

/// Packs records into the blocks of a variable-length data set.
pub(super) struct Blocker {
    records: Records,
    size: usize,
    block: Vec<u8>,
}

fn describe(dialect: Dialect, data: &[u8], flags: u8, out: &mut Vec<u8>) {
    out.extend(dialect.bytes(data.len() + if dialect.is_exclusive { 0 } else { WORD }));
    out.extend([flags, 0]);
    out.extend(data);
}

/// Appends a record of any length as RDW framing has it, in segments if it must.
pub(in crate::fortran) fn describe_record(record: &[u8], out: &mut Vec<u8>) {
    let longest = MAX_BLOCK_BYTES - WORD;
    let count = record.len().div_ceil(longest).max(1);
    for index in 0..count {
        let flags = if index > 0 { CONTINUED } else { 0 } | if index + 1 < count { CONTINUES } else { 0 };
        describe(Dialect::default(), &record[index * longest..record.len().min((index + 1) * longest)], flags, out);
    }
}

impl Blocker {
    pub(super) fn new(records: Records) -> Self {
        Self { records, size: records.size_or_usual(false), block: Vec::new() }
    }

    pub(super) fn add(&mut self, record: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let Records { framing, dialect, .. } = self.records;
        let spans = matches!(framing, Framing::Vbs | Framing::UnformattedIbm);
        if !spans && record.len() + 2 * WORD > self.size {
            return Err(format!("a record of {} bytes does not fit a block of {}: use vbs", record.len(), self.size));
        }
        if framing == Framing::Cms {
            out.extend(dialect.bytes(record.len()));
            out.extend(record);
            return Ok(());
        } else if framing == Framing::Rdw {
            describe(dialect, record, 0, out);
            return Ok(());
        }
        let (mut rest, mut flags) = (record, 0);
        loop {
            let least = if spans { rest.len().min(1) } else { rest.len() };
            if framing == Framing::V || self.block.len() + 2 * WORD + least > self.size {
                self.flush(out);
            }
            let (piece, after) = rest.split_at(rest.len().min(self.size - 2 * WORD - self.block.len()));
            describe(dialect, piece, if after.is_empty() { flags } else { flags | CONTINUES }, &mut self.block);
            if after.is_empty() {
                return Ok(());
            }
            (rest, flags) = (after, CONTINUED);
        }
    }

    pub(super) fn flush(&mut self, out: &mut Vec<u8>) {
        if !self.block.is_empty() {
            describe(self.records.dialect, &self.block, 0, out);
            self.block.clear();
        }
    }
}
