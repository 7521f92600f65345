//! The tapes of the SIMH simulators: a little-endian length before and after each block, and a zero for a tape mark.

use std::ops::Range;

use super::labels::Card;
use super::tape::{Drive, Met};
use super::walker::MAX_PIECE_BYTES;
use super::{cms, xmit};
use crate::files::Input;
use crate::fortran::fault::Cause;
use crate::fortran::medium::{Records, Window, is_block, is_ebcdic};

const WORD: usize = 4;
const END_OF_MEDIUM: u32 = 0xFFFF_FFFF;
const ERASE_GAP: u32 = 0xFFFF_FFFE;
/// The second half of a gap that a block has been written over, and the first half of the next.
const HALF_GAP: u32 = 0xFFFE_FFFF;
/// Set in the length of a block that the drive could not read.
const BAD_BLOCK: u32 = 0x8000_0000;

pub(super) struct Simh<'a> {
    window: Window<'a>,
    /// Where the last block began.
    start: u64,
    /// Whether it has met something that gfortran never writes.
    is_unlike_gfortran: bool,
}

impl<'a> Simh<'a> {
    pub(super) fn new(window: Window<'a>) -> Self {
        Self { window, start: 0, is_unlike_gfortran: false }
    }

    fn word(&mut self, offset: usize) -> Result<Option<u32>, Cause> {
        let bytes = self.window.ahead(offset + WORD)?.get(offset..).and_then(|rest| rest.first_chunk());
        Ok(bytes.map(|&bytes| u32::from_le_bytes(bytes)))
    }
}

/// Appends a block, or a tape mark for an empty one.
pub(super) fn put_block(block: &[u8], out: &mut Vec<u8>) {
    let length = (block.len() as u32).to_le_bytes();
    out.extend(length.iter().chain(block).chain(&[0][..block.len() % 2]));
    out.extend(if block.is_empty() { &[][..] } else { &length });
}

impl Drive for Simh<'_> {
    fn extent(&self) -> Range<u64> {
        self.start..self.window.position()
    }

    fn read(&mut self, block: &mut Vec<u8>) -> Result<Met, Cause> {
        let cut = || Cause::Medium("the tape ends inside a block: it is cut short".into());
        while let Some(gap @ (ERASE_GAP | HALF_GAP)) = self.word(0)? {
            self.window.advance(if gap == HALF_GAP { WORD / 2 } else { WORD });
            self.is_unlike_gfortran = true;
        }
        self.start = self.window.position();
        let word = match self.word(0)? {
            None if self.window.is_spent()? => return Ok(Met::End),
            Some(END_OF_MEDIUM) => {
                self.is_unlike_gfortran |= self.word(1)?.is_none();
                return Ok(Met::End);
            }
            word => word.ok_or_else(cut)?,
        };
        self.window.advance(WORD);
        let length = (word & !BAD_BLOCK) as usize;
        block.clear();
        if word == 0 {
            return Ok(Met::Mark);
        } else if length > MAX_PIECE_BYTES {
            return Err(Cause::Medium(format!("{word:08X} is not the length of a block: the tape is damaged")));
        } else if self.window.take(length, block)? < length {
            return Err(cut());
        }
        // An odd block has a byte of filler, but not on the tapes of the E11 simulator.
        let filler = usize::from(length % 2 == 1 && self.word(1)? == Some(word));
        match self.word(filler)?.ok_or_else(cut)? {
            after if after != word => {
                Err(Cause::Medium(format!("its length is {length} before it, but {after} after it")))
            }
            _ if word & BAD_BLOCK != 0 => Err(Cause::Medium("the drive that copied the tape could not read it".into())),
            _ => {
                self.window.advance(filler + WORD);
                self.is_unlike_gfortran |= filler > 0;
                Ok(Met::Block)
            }
        }
    }
}

/// gfortran's unformatted files have the same lengths around their records, so only the content tells a tape: labels,
/// a lone tape mark, or nothing but blocks of cards.
pub(super) fn recognise(input: &Input, head: &[u8], stated: Option<Records>) -> bool {
    let (mut drive, mut block) = (Simh::new(Window::of_bytes(head)), Vec::new());
    let (mut blocks, mut marks, mut is_mainframe, mut is_text) = (0, 0, true, true);
    let mut met = drive.read(&mut block);
    while let Ok(this @ (Met::Block | Met::Mark)) = met {
        if this == Met::Mark {
            (marks, met) = (marks + 1, drive.read(&mut block));
            continue;
        }
        let is_known = || {
            Card::parse(&block).is_some_and(|card| card.is("VOL1") || card.is("HDR1"))
                || cms::begins(&block)
                || xmit::begins(&block)
        };
        if blocks == 0 && is_known() {
            return true;
        }
        // An empty record of gfortran's is two zeros.
        drive.is_unlike_gfortran |= marks % 2 == 1;
        let is_printable =
            block.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace() || matches!(byte, 0x15 | 0x1A));
        is_mainframe &= is_block(&block) || (is_printable && is_ebcdic(&block));
        (blocks, is_text, met) = (blocks + 1, is_text && is_printable, drive.read(&mut block));
    }
    let is_whole = head.len() as u64 == input.length;
    match stated {
        // Two cards after little-endian descriptors begin as one block does.
        _ if blocks == 0 || (blocks + marks == 1 && met.is_err()) => false,
        Some(stated) => !stated.framing.has_markers() && (marks > 0 || !is_whole),
        None if drive.is_unlike_gfortran || is_mainframe => true,
        None => is_text && (marks > 0 || !is_whole && has_mark(input)),
    }
}

fn has_mark(input: &Input) -> bool {
    let Ok(reader) = input.reader() else { return false };
    let (mut drive, mut block) = (Simh::new(Window::new(reader)), Vec::new());
    std::iter::repeat_with(|| drive.read(&mut block).ok()).find(|met| *met != Some(Met::Block)) == Some(Some(Met::Mark))
}
