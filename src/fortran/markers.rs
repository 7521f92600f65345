//! gfortran's unformatted sequential files, where a length stands before and after each record.
//!
//! A negative leading marker says that the record goes on in another subrecord; a negative trailing one that it began
//! in an earlier one.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::Fault;
use super::blocks::{Frames, extend, is_padding};

#[derive(Clone, Copy)]
pub(super) struct Markers {
    /// In bytes.
    pub(super) size: usize,
    pub(super) is_little_endian: bool,
}

struct Subrecord<'a> {
    leading: i64,
    trailing: i64,
    data: &'a [u8],
    /// The rest of the file.
    after: &'a [u8],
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

    fn subrecord(self, bytes: &[u8]) -> Result<Subrecord<'_>, String> {
        let (head, rest) =
            bytes.split_at_checked(self.size).ok_or("the file ends inside a record marker: it is cut short")?;
        let leading = self.value(head);
        let length = usize::try_from(leading.unsigned_abs()).unwrap_or(usize::MAX);
        let Some((data, rest)) = rest.split_at_checked(length).filter(|(_, rest)| rest.len() >= self.size) else {
            let left = rest.len();
            return Err(format!(
                "the leading marker says {length} bytes, but {left} are left: the file is cut or damaged"
            ));
        };
        let trailing = self.value(rest);
        if trailing.unsigned_abs() != leading.unsigned_abs() {
            return Err(format!("the leading marker says {length} bytes, but the trailing marker says {trailing}"));
        }
        Ok(Subrecord { leading, trailing, data, after: &rest[self.size..] })
    }

    /// Whether a file begins with a subrecord that holds something.
    pub(super) fn begins(self, bytes: &[u8]) -> bool {
        self.subrecord(bytes).is_ok_and(|first| !first.data.is_empty())
    }

    pub(super) fn read(self, bytes: &[u8]) -> Result<Frames<'_>, Fault> {
        let (mut records, mut open, mut rest) = (Vec::new(), None, bytes);
        let padding = bytes.iter().rev().take_while(|&&byte| is_padding(&[byte])).count();
        while open.is_some() || rest.len() > padding {
            let fault = |cause: String| Fault::medium(records.len() + 1, cause);
            let Subrecord { leading, trailing, data, after } = self.subrecord(rest).map_err(fault)?;
            if (trailing < 0) != open.is_some() && trailing != 0 {
                return Err(fault(format!("the trailing marker {trailing} has the wrong sign for its subrecord")));
            }
            extend(&mut open, data);
            if leading >= 0 {
                records.extend(open.take());
            }
            rest = after;
        }
        Ok(records)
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
