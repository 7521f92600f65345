//! IBM's variable-length records: V, VB and VBS.

use std::borrow::Cow;

use byteorder::{BigEndian, ByteOrder};

use super::medium::MAX_BLOCK_BYTES;
use super::{Fault, Framing};

/// The size of a descriptor word.
const WORD: usize = 4;
/// The bits of a segment descriptor: the record goes on in the next segment; it began in an earlier one.
const CONTINUES: u8 = 1;
const CONTINUED: u8 = 2;

pub(super) type Frames<'a> = Vec<Cow<'a, [u8]>>;

pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, 0x00 | 0x1A))
}

pub(super) fn extend<'a>(record: &mut Option<Cow<'a, [u8]>>, piece: &'a [u8]) {
    match record {
        Some(begun) => begun.to_mut().extend(piece),
        None => *record = Some(piece.into()),
    }
}

/// Splits off what a descriptor word covers: its flags, its data, and the rest.
fn described<'a>(bytes: &'a [u8], what: &str, within: &str) -> Result<(u8, &'a [u8], &'a [u8]), String> {
    let Some(word) = bytes.first_chunk::<WORD>() else {
        return Err(format!("{within} ends inside a {what} descriptor: it is cut short"));
    };
    let length = usize::from(BigEndian::read_u16(word));
    if length > MAX_BLOCK_BYTES {
        Err(format!("a {what} of {length} bytes is past the limit of {MAX_BLOCK_BYTES}"))
    } else if length < WORD || word[2] > CONTINUES | CONTINUED || word[3] != 0 {
        Err(format!("{:08X} is not a {what} descriptor", BigEndian::read_u32(word)))
    } else if length > bytes.len() {
        Err(format!("a {what} of {length} bytes has only {} before {within} ends: it is cut short", bytes.len()))
    } else {
        Ok((word[2], &bytes[WORD..length], &bytes[length..]))
    }
}

/// The records of a variable-length data set, and the narrowest framing that describes it.
pub(super) fn read_variable(bytes: &[u8], has_blocks: bool) -> Result<(Frames<'_>, Framing), Fault> {
    let (mut records, mut open, mut rest) = (Vec::new(), None, bytes);
    let (mut is_blocked, mut is_spanned) = (false, false);
    while !is_padding(rest) {
        let mut block = std::mem::take(&mut rest);
        if has_blocks {
            (_, block, rest) =
                described(block, "block", "the file").map_err(|cause| Fault::medium(records.len() + 1, cause))?;
        }
        while !(block.is_empty() || !has_blocks && is_padding(block)) {
            let fault = |cause: String| Fault::medium(records.len() + 1, cause);
            let within = if has_blocks { "its block" } else { "the file" };
            let (flags, piece, after) = described(block, "record", within).map_err(fault)?;
            if (flags & CONTINUED != 0) != open.is_some() {
                return Err(fault("the segments of a spanned record are out of order: a block is missing".into()));
            }
            extend(&mut open, piece);
            if flags & CONTINUES == 0 {
                records.extend(open.take());
            }
            (block, is_blocked, is_spanned) = (after, is_blocked || !after.is_empty(), is_spanned || flags != 0);
        }
    }
    if open.is_some() {
        return Err(Fault::medium(records.len() + 1, "the file ends inside a spanned record: it is cut short"));
    }
    let framing = match (has_blocks, is_spanned, is_blocked) {
        (false, ..) => Framing::Rdw,
        (_, true, _) => Framing::Vbs,
        (_, _, true) => Framing::Vb,
        _ => Framing::V,
    };
    Ok((records, framing))
}

/// Packs records into the blocks of a variable-length data set.
pub(super) struct Blocker {
    framing: Framing,
    size: usize,
    block: Vec<u8>,
}

fn describe(data: &[u8], flags: u8, out: &mut Vec<u8>) {
    let mut word = [0, 0, flags, 0];
    BigEndian::write_u16(&mut word, (data.len() + WORD) as u16);
    out.extend(word);
    out.extend(data);
}

impl Blocker {
    pub(super) fn new(framing: Framing, size: usize) -> Self {
        Self { framing, size, block: Vec::new() }
    }

    pub(super) fn add(&mut self, record: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let spans = matches!(self.framing, Framing::Vbs | Framing::UnformattedIbm);
        if !spans && record.len() + 2 * WORD > self.size {
            return Err(format!("a record of {} bytes does not fit a block of {}: use vbs", record.len(), self.size));
        }
        if self.framing == Framing::Rdw {
            describe(record, 0, out);
            return Ok(());
        }
        let (mut rest, mut flags) = (record, 0);
        loop {
            let least = if spans { rest.len().min(1) } else { rest.len() };
            if self.framing == Framing::V || self.block.len() + 2 * WORD + least > self.size {
                self.flush(out);
            }
            let (piece, after) = rest.split_at(rest.len().min(self.size - 2 * WORD - self.block.len()));
            describe(piece, if after.is_empty() { flags } else { flags | CONTINUES }, &mut self.block);
            if after.is_empty() {
                return Ok(());
            }
            (rest, flags) = (after, CONTINUED);
        }
    }

    pub(super) fn flush(&mut self, out: &mut Vec<u8>) {
        if !self.block.is_empty() {
            describe(&self.block, 0, out);
            self.block.clear();
        }
    }
}
