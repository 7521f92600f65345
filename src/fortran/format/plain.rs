//! The fast path: runs of right-justified, unsigned `Iw` and `Fw.d` fields, which is nearly all of a big file.
//! Whatever it does not take is left for the general code.

use std::ops::RangeInclusive;

use super::specification::Descriptor;

const BYTES: u64 = 0x0101_0101_0101_0101;
const EIGHT_DIGITS: u64 = 100_000_000;

/// The built-in layouts' fields. With a constant width, the compiler unrolls the loops over columns.
const I10: Plain = Plain { width: 10, decimals: None, step: 1 };
const I20: Plain = Plain { width: 20, decimals: None, step: 1 };

/// How a descriptor holds whole numbers that stand for `places` decimals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Plain {
    pub(super) width: usize,
    /// The digits after the point, or `None` for an integer field.
    decimals: Option<usize>,
    /// What the field's last digit is worth, in the caller's units.
    step: u64,
}

impl Plain {
    #[inline]
    pub(super) fn of(descriptor: Descriptor, scale: i32, places: u32) -> Option<Self> {
        let decimals = match (descriptor.letter, descriptor.digits) {
            ('I', None) => None,
            ('F', Some(decimals)) if scale == 0 && decimals + 2 <= descriptor.width => Some(decimals),
            _ => return None,
        };
        let step = 10_u64.checked_pow(places.checked_sub(decimals.unwrap_or(0) as u32)?)?;
        Some(Self { width: descriptor.width, decimals, step })
    }

    /// Appends the values of leading fields that are plain and accepted, and counts them.
    #[inline(always)]
    pub(super) fn read(self, text: &[u8], most: usize, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> usize {
        match self {
            I10 => I10.read_fields(text, most, accept, out),
            I20 => I20.read_fields(text, most, accept, out),
            _ => self.read_fields(text, most, accept, out),
        }
    }

    #[inline(always)]
    fn read_fields(self, text: &[u8], most: usize, accept: &RangeInclusive<i64>, out: &mut Vec<i64>) -> usize {
        let (least, greatest) = (*accept.start(), *accept.end());
        let (mut rest, mut count) = (text, 0);
        while let Some((field, after)) = rest.split_at_checked(self.width).filter(|_| count < most) {
            let digits = match (rest.first_chunk().filter(|_| self.width <= 8), self.decimals) {
                (Some(&word), decimals) => narrow(u64::from_le_bytes(word), self.width, decimals),
                (None, None) => whole(field),
                (None, Some(decimals)) => pointed(field, decimals),
            };
            match digits.and_then(|digits| i64::try_from(digits.checked_mul(self.step)?).ok()) {
                Some(value) if least <= value && value <= greatest => out.push(value),
                _ => break,
            }
            (rest, count) = (after, count + 1);
        }
        count
    }

    /// Appends the fields of leading values that fit exactly, and counts them.
    #[inline]
    pub(super) fn write(self, values: &[i64], out: &mut Vec<u8>) -> usize {
        let start = out.len();
        out.resize(start + values.len() * self.width, b' ');
        let count = self.fill_all(&mut out[start..], values);
        out.truncate(start + count * self.width);
        count
    }

    /// Appends whole lines of `per_line` values each, as long as they fit exactly, and counts the lines.
    pub(super) fn write_lines(self, values: &[i64], per_line: usize, out: &mut Vec<u8>) -> usize {
        let (start, length) = (out.len(), per_line * self.width + 1);
        out.resize(start + values.len() / per_line * length, b' ');
        let mut count = 0;
        for (line, values) in out[start..].chunks_exact_mut(length).zip(values.chunks_exact(per_line)) {
            if self.fill_all(line, values) < per_line {
                break;
            }
            (line[length - 1], count) = (b'\n', count + 1);
        }
        out.truncate(start + count * length);
        count
    }

    #[inline(always)]
    fn fill_all(self, blanks: &mut [u8], values: &[i64]) -> usize {
        match self {
            I10 => I10.fill_fields(blanks, values),
            I20 => I20.fill_fields(blanks, values),
            _ => self.fill_fields(blanks, values),
        }
    }

    #[inline(always)]
    fn fill_fields(self, blanks: &mut [u8], values: &[i64]) -> usize {
        for (count, (field, &value)) in blanks.chunks_exact_mut(self.width).zip(values).enumerate() {
            if self.fill(field, value).is_none() {
                return count;
            }
        }
        values.len()
    }

    #[inline(always)]
    fn fill(self, mut field: &mut [u8], value: i64) -> Option<()> {
        let mut rest = u64::try_from(value).ok()?;
        if self.step > 1 {
            rest = rest.is_multiple_of(self.step).then_some(rest / self.step)?;
        }
        while self.decimals.is_none() && field.len() >= 8 {
            let (head, tail) = field.split_last_chunk_mut::<8>()?;
            if rest < EIGHT_DIGITS {
                let digits = eight_digits(rest);
                let leading_zeros = (digits | 1 << 56).trailing_zeros() & !7;
                *tail = (digits | (0x20 * BYTES) | (0x10 * BYTES) << leading_zeros).to_le_bytes();
                return Some(());
            }
            *tail = (eight_digits(rest % EIGHT_DIGITS) | (0x30 * BYTES)).to_le_bytes();
            (field, rest) = (head, rest / EIGHT_DIGITS);
        }
        let mut columns = field.iter_mut().rev();
        if let Some(decimals) = self.decimals {
            for column in columns.by_ref().take(decimals) {
                (*column, rest) = (b'0' + (rest % 10) as u8, rest / 10);
            }
            *columns.next()? = b'.';
        }
        loop {
            (*columns.next()?, rest) = (b'0' + (rest % 10) as u8, rest / 10);
            if rest == 0 {
                return Some(());
            }
        }
    }
}

/// The digits of each number below 10^4, one in each byte and the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n] = u32::from_le_bytes([(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8]);
        n += 1;
    }
    table
};

/// The same for a number below 10^8.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let value = value as u32;
    u64::from(FOUR_DIGITS[(value / 10_000) as usize]) | u64::from(FOUR_DIGITS[(value % 10_000) as usize]) << 32
}

/// Blanks and then one digit or more.
#[inline(always)]
fn whole(field: &[u8]) -> Option<u64> {
    let Some((head, tail)) = field.split_last_chunk() else { return slowly(field) };
    let low = eight_columns(u64::from_le_bytes(*tail))?;
    if head.iter().fold(0, |others, byte| others | (byte ^ b' ')) == 0 {
        Some(low)
    } else if tail[0] == b' ' {
        None
    } else {
        slowly(head)?.checked_mul(EIGHT_DIGITS)?.checked_add(low)
    }
}

/// [`whole`] for eight columns at once. Of blanks and digits, only digits have bit 4 set.
#[inline(always)]
fn eight_columns(word: u64) -> Option<u64> {
    let marks = word & (0x10 * BYTES);
    let digit_mask = (marks >> 4) * 0xFF;
    let values = word ^ (0x20 * BYTES) ^ marks;
    let ends_in_digits = digit_mask != 0 && digit_mask | (digit_mask - 1) == u64::MAX;
    let strays = values & !(digit_mask & (0x0F * BYTES)) | values.wrapping_add(6 * BYTES) & (0x10 * BYTES);
    if !ends_in_digits || strays != 0 {
        return None;
    }
    let pairs = (values * 10 + (values >> 8)) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((quads & 0xFFFF) * 10_000 + (quads >> 32))
}

/// [`whole`] or [`pointed`] for a field of up to eight columns, which a word begins with.
#[inline(always)]
fn narrow(word: u64, width: usize, decimals: Option<usize>) -> Option<u64> {
    let blanks = 0x20 * BYTES;
    let word = word << (64 - 8 * width) | blanks.checked_shr(8 * width as u32).unwrap_or(0);
    let Some(decimals) = decimals else { return eight_columns(word) };
    let point = 56 - 8 * decimals;
    let (before, from_point) = (word & ((1 << point) - 1), word >> point);
    // With a digit before the point, no blank can hide after it.
    let is_pointed = from_point as u8 == b'.' && before >> (point - 8) & 0x10 != 0;
    eight_columns((from_point & !0xFF) << point | before << 8 | 0x20).filter(|_| is_pointed)
}

/// Appends the digits of a number.
#[inline(always)]
pub(super) fn append_digits(size: u64, out: &mut Vec<u8>) {
    if size >= EIGHT_DIGITS {
        return out.extend_from_slice(itoa::Buffer::new().format(size).as_bytes());
    }
    let digits = eight_digits(size);
    let zeros = (digits | 1 << 56).trailing_zeros() & !7;
    // A copy of a fixed length needs no call.
    out.extend_from_slice(&((digits | (0x30 * BYTES)) >> zeros).to_le_bytes());
    out.truncate(out.len() - zeros as usize / 8);
}

#[inline]
fn slowly(field: &[u8]) -> Option<u64> {
    append(0, &field[field.iter().position(|&byte| byte != b' ')?..])
}

#[inline]
fn append(start: u64, digits: &[u8]) -> Option<u64> {
    let digit = |byte: u8| byte.is_ascii_digit().then(|| u64::from(byte - b'0'));
    digits.iter().try_fold(start, |sum, &byte| sum.checked_mul(10)?.checked_add(digit(byte)?))
}

/// Blanks, digits, a point and exactly `decimals` digits, as one whole number.
#[inline]
fn pointed(field: &[u8], decimals: usize) -> Option<u64> {
    let (before, after) = field.split_at(field.len() - decimals);
    append(whole(before.strip_suffix(b".")?)?, after)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_written_as_the_standard_library_writes_them() {
        let mut random = fastrand::Rng::with_seed(3);
        let small = (0..10_000).flat_map(|quad| [quad, quad * 10_001]).collect::<Vec<i64>>();
        for value in
            small.into_iter().chain((0..50_000).map(|round| fastrand::Rng::with_seed(round).i64(0..) >> (round % 63)))
        {
            let (width, mut field) = (random.usize(1..22), Vec::new());
            Plain { width, ..I10 }.write(&[value], &mut field);
            let expected = Some(format!("{value:width$}")).filter(|text| text.len() == width).unwrap_or_default();
            assert_eq!(field, expected.as_bytes());
        }
    }

    #[test]
    fn eight_columns_at_once_agree_with_one_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let (width, digits) = (random.usize(1..22), random.usize(0..22));
            let mut field: Vec<u8> =
                (0..width).map(|column| if column + digits < width { b' ' } else { random.u8(b'0'..=b'9') }).collect();
            if random.bool() {
                field[random.usize(..width)] = if random.bool() { b' ' } else { random.u8(..) };
            }
            assert_eq!(whole(&field), slowly(&field), "{field:?}");
            if (2..=8).contains(&width) {
                let word = |field: &[u8]| u64::from_le_bytes(*[field, b"12345678"].concat().first_chunk().unwrap());
                assert_eq!(narrow(word(&field), width, None), slowly(&field), "{field:?}");
                let decimals = random.usize(..=width - 2);
                field[width - 1 - decimals] = if random.u8(..9) > 0 { b'.' } else { b'0' };
                assert_eq!(narrow(word(&field), width, Some(decimals)), pointed(&field, decimals), "{field:?}");
            }
        }
    }
}
