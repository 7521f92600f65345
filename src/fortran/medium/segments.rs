//! The segmented records of VMS, which DEC's and Intel's compilers also write elsewhere.
//!
//! A segment has two little-endian halfwords before its data: its length, which counts the second, and its place in its
//! record. One of an odd length has a byte of filler after it.

use super::window::Window;
use crate::fortran::fault::Cause;

const HEADER_BYTES: usize = 4;
const PLACE_BYTES: usize = 2;
const FIRST: u8 = 1;
const LAST: u8 = 2;

/// Whether a file may begin with such a record.
pub(super) fn may_begin(bytes: &[u8]) -> bool {
    matches!(bytes, [_, 0..0x80, FIRST | 3, 0, ..])
}

/// Appends the next record, if there is one.
pub(super) fn next(window: &mut Window, record: &mut Vec<u8>) -> Result<bool, Cause> {
    if window.is_spent()? {
        return Ok(false);
    }
    let cut = || Cause::Medium("the file ends inside a segmented record: it is cut short".into());
    let mut is_first = true;
    loop {
        let header @ [low, high, place, spare] = *window.ahead(HEADER_BYTES)?.first_chunk().ok_or_else(cut)?;
        let is_in_order = place <= FIRST | LAST && spare == 0 && (place & FIRST != 0) == is_first;
        let length = usize::from(u16::from_le_bytes([low, high])).checked_sub(PLACE_BYTES).filter(|_| is_in_order);
        let misplaced = || format!("{:08X} does not begin the segment that is due", u32::from_be_bytes(header));
        let length = length.ok_or_else(|| Cause::Medium(misplaced()))?;
        window.advance(HEADER_BYTES);
        if window.take(length, record)? < length {
            return Err(cut());
        }
        window.take(length % 2, &mut Vec::new())?;
        if place & LAST != 0 {
            return Ok(true);
        }
        is_first = false;
    }
}

pub(super) fn write(record: &[u8], longest: usize, out: &mut Vec<u8>) {
    let count = record.len().div_ceil(longest).max(1);
    for index in 0..count {
        let piece = &record[index * longest..record.len().min((index + 1) * longest)];
        let place = if index == 0 { FIRST } else { 0 } | if index + 1 == count { LAST } else { 0 };
        out.extend(((piece.len() + PLACE_BYTES) as u16).to_le_bytes());
        out.extend([place, 0]);
        out.extend(piece);
        out.extend((piece.len() % 2 == 1).then_some(b' '));
    }
}
