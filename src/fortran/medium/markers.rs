//! gfortran's unformatted sequential files, where a length stands before and after each record.
//!
//! A negative leading marker says that the record goes on in another subrecord; a negative trailing one that it began
//! in an earlier one.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::window::Window;
use crate::fortran::fault::Cause;
use crate::message::{Setting, message};

#[derive(Clone, Copy)]
pub(super) struct Markers {
    /// In bytes.
    pub(super) size: usize,
    pub(super) is_little_endian: bool,
}

impl Markers {
    fn value(self, bytes: &[u8]) -> i64 {
        if self.is_little_endian {
            LittleEndian::read_int(bytes, self.size)
        } else {
            BigEndian::read_int(bytes, self.size)
        }
    }

    fn put(self, value: i64, out: &mut Vec<u8>) {
        let mut word = [0; 8];
        if self.is_little_endian {
            LittleEndian::write_int(&mut word, value, self.size);
        } else {
            BigEndian::write_int(&mut word, value, self.size);
        }
        out.extend(&word[..self.size]);
    }

    /// Where the trailing marker of a file's first subrecord is, if that holds something.
    pub(super) fn first_end(self, bytes: &[u8]) -> Option<u64> {
        // Four blanks would be a length of half a gigabyte, and a big file of text may have four more just there.
        let marker = bytes.get(..self.size).filter(|marker| marker.iter().any(|byte| !(b' '..=0xF9).contains(byte)))?;
        let length = self.value(marker).unsigned_abs();
        (length > 0).then_some(length + self.size as u64)
    }

    /// Whether `trailing` begins with the marker that matches a file's first.
    pub(super) fn closes(self, bytes: &[u8], trailing: &[u8]) -> bool {
        trailing.len() >= self.size && self.value(trailing).unsigned_abs() == self.value(bytes).unsigned_abs()
    }

    /// Whether a file begins with a subrecord that holds something.
    pub(super) fn begins(self, bytes: &[u8]) -> bool {
        let trailing = self.first_end(bytes).and_then(|end| bytes.get(usize::try_from(end).ok()?..));
        trailing.is_some_and(|trailing| self.closes(bytes, trailing))
    }

    /// Whether `bytes` are nothing but records between two markers.
    pub(super) fn fill(self, mut bytes: &[u8]) -> bool {
        let empty = &[0; 16][..2 * self.size];
        loop {
            bytes = match self.first_end(bytes).filter(|_| self.begins(bytes)) {
                Some(end) => bytes.get(end as usize + self.size..).unwrap_or_default(),
                None if let Some(rest) = bytes.strip_prefix(empty) => rest,
                None => return bytes.is_empty(),
            };
        }
    }

    fn marker(self, window: &mut Window) -> Result<Option<i64>, Cause> {
        let value = window.ahead(self.size)?.get(..self.size).map(|bytes| self.value(bytes));
        Ok(value.inspect(|_| window.advance(self.size)))
    }

    /// Appends the next record, if there is one.
    pub(super) fn next(self, window: &mut Window, record: &mut Vec<u8>) -> Result<bool, Cause> {
        // An empty record is nothing but zeros too.
        if window.is_spent()? && !window.ends_in_zeros(2 * self.size)? {
            return Ok(false);
        }
        let (mut is_open, is_first) = (false, window.position() == 0);
        loop {
            let cut = || Cause::Medium("the file ends inside a record marker: it is cut short".into());
            let leading = self.marker(window)?.ok_or_else(cut)?;
            let length = usize::try_from(leading.unsigned_abs()).unwrap_or(usize::MAX);
            let taken = window.take(length, record)?;
            let cause = match self.marker(window)? {
                None => {
                    let left = taken + window.held().len();
                    format!("the leading marker says {length} bytes, but {left} are left: the file is cut or damaged")
                }
                Some(trailing) if trailing.unsigned_abs() != leading.unsigned_abs() => {
                    format!("the leading marker says {length} bytes, but the trailing marker says {trailing}")
                }
                Some(trailing) if (trailing < 0) != is_open && trailing != 0 => {
                    format!("the trailing marker {trailing} has the wrong sign for its subrecord")
                }
                Some(_) if leading >= 0 => return Ok(true),
                Some(_) => {
                    is_open = true;
                    continue;
                }
            };
            let stream = Setting::RECORDS.word("stream");
            let advice = is_first.then(|| message!["; if it has no record markers, give ", stream]);
            return Err(Cause::Damaged(message![cause, advice]));
        }
    }

    pub(super) fn write(self, record: &[u8], longest: usize, out: &mut Vec<u8>) {
        let pieces = record.len().div_ceil(longest).max(1);
        for index in 0..pieces {
            let piece = &record[index * longest..record.len().min((index + 1) * longest)];
            let length = piece.len() as i64;
            self.put(if index + 1 < pieces { -length } else { length }, out);
            out.extend(piece);
            self.put(if index > 0 { -length } else { length }, out);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_length() {
        let markers = Markers { size: 4, is_little_endian: true };
        assert_eq!([b"    ", b"@@@\xF1", b"  \0\0"].map(|start| markers.first_end(start)), [None, None, Some(0x2024)]);
    }
}
