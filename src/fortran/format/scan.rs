//! The text of one input field, turned into a value.

use super::specification::{Blanks, Descriptor};
use crate::fortran::fault::Cause;
use crate::fortran::number::Number;

const MAX_EXPONENT: i32 = 9999;

/// A field's characters without its leading blanks, and with the others dropped or made zeros.
fn significant(field: &[u8], blanks: Blanks) -> impl Iterator<Item = u8> + Clone {
    let start = field.iter().take_while(|&&byte| byte == b' ').count();
    field[start..].iter().filter_map(move |&byte| match (byte, blanks) {
        (b' ', Blanks::Null) => None,
        (b' ', Blanks::Zero) => Some(b'0'),
        _ => Some(byte.to_ascii_uppercase()),
    })
}

fn refusal(field: &[u8], wanted: &str) -> Cause {
    let field = field.trim_ascii();
    let text = String::from_utf8_lossy(&field[..field.len().min(40)]);
    let only = |extra: &[u8]| field.iter().all(|byte| byte.is_ascii_digit() || extra.contains(byte));
    let hint = if field.starts_with(b"**") {
        ": Fortran writes asterisks for a value too wide for its field, and the value is lost"
    } else if field.iter().any(|byte| b"Oo".contains(byte)) && only(b"Oo .+-") {
        ": it has the letter O for a zero"
    } else {
        ""
    };
    Cause::Field(format!("{text:?} is not {wanted}{hint}"))
}

pub(super) fn integer(field: &[u8], radix: u32, blanks: Blanks) -> Result<i64, Cause> {
    let mut rest = significant(field, blanks).peekable();
    let sign = rest.next_if(|byte| matches!(byte, b'+' | b'-'));
    if (sign.is_some() && rest.peek().is_none()) || !rest.clone().all(|byte| char::from(byte).is_digit(radix)) {
        return Err(refusal(field, "a whole number"));
    }
    let sign = if sign == Some(b'-') { -1 } else { 1 };
    let mut digits = rest.filter_map(|byte| char::from(byte).to_digit(radix));
    (digits.try_fold(0_i64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(sign * i64::from(digit))))
        .ok_or_else(|| refusal(field, "within the range of a 64-bit integer"))
}

/// A real field. `decimals` places the point if the field has none; `scale` counts if it has no exponent.
pub(super) fn real(field: &[u8], decimals: usize, scale: i32, blanks: Blanks) -> Result<Number, Cause> {
    // Even under BZ, blanks between an exponent's letter and its sign are no zeros.
    let (before, after) = field.split_at(field.iter().rposition(|byte| matches!(byte, b'+' | b'-')).unwrap_or(0));
    if let [.., letter] = before.trim_ascii_end()
        && letter.is_ascii_alphabetic()
        && before.ends_with(b" ")
    {
        return real(&[before.trim_ascii_end(), after].concat(), decimals, scale, blanks);
    }
    let mut rest = significant(field, blanks).peekable();
    if rest.peek().is_none() {
        return Ok(Number::default());
    }
    let negative = rest.next_if(|byte| matches!(byte, b'+' | b'-')) == Some(b'-');
    let mut digits: Vec<u8> = std::iter::from_fn(|| rest.next_if(u8::is_ascii_digit)).collect();
    let whole = digits.len();
    let has_point = rest.next_if_eq(&b'.').is_some();
    digits.extend(std::iter::from_fn(|| rest.next_if(u8::is_ascii_digit)));
    let places = i32::try_from(if has_point { digits.len() - whole } else { decimals }).ok();
    let power = if rest.peek().is_none() { Some(-scale) } else { exponent(rest) };
    match (power, places) {
        (Some(power), Some(places)) if has_point || whole > 0 => {
            Ok(Number::new(negative, digits, power.saturating_sub(places)))
        }
        _ => Err(refusal(field, "a number")),
    }
}

/// `E+03`, `D3` or a bare `+3`.
fn exponent(rest: impl Iterator<Item = u8>) -> Option<i32> {
    let mut rest = rest.peekable();
    let letter = rest.next_if(|byte| matches!(byte, b'E' | b'D' | b'Q'));
    let sign = rest.next_if(|byte| matches!(byte, b'+' | b'-'));
    letter.or(sign).and(rest.peek())?;
    let append = |sum: i32, byte: u8| Some(sum * 10 + char::from(byte).to_digit(10)? as i32);
    let size = rest.try_fold(0, |sum, byte| append(sum, byte).filter(|&size| size <= MAX_EXPONENT))?;
    Some(if sign == Some(b'-') { -size } else { size })
}

/// An integer or real field, as its descriptor has it.
pub(super) fn number(field: &[u8], descriptor: Descriptor, scale: i32, blanks: Blanks) -> Result<Number, Cause> {
    match descriptor.radix() {
        Some(radix) => integer(field, radix, blanks).map(|whole| Number::from_units(whole, 0)),
        None if descriptor.is_real() => real(field, descriptor.decimals(), scale, blanks),
        None => Err(descriptor.mismatch("a number")),
    }
}

/// Z or O input for an integer of `size` bytes, whose highest bit is its sign.
pub(super) fn bits(field: &[u8], radix: u32, blanks: Blanks, size: usize) -> Result<i64, Cause> {
    let unused = 64 - 8 * size as u32;
    let append =
        |sum: u64, byte: u8| sum.checked_mul(radix.into())?.checked_add(char::from(byte).to_digit(radix)?.into());
    match significant(field, blanks).try_fold(0, append).filter(|bits| bits.leading_zeros() >= unused) {
        Some(bits) => Ok(((bits << unused) as i64) >> unused),
        None => integer(field, radix, blanks),
    }
}

/// Whether a field is only a sign, or an exponent with no digits before it. FORTRAN 77 reads either as 0.
pub(super) fn lacks_digits(field: &[u8]) -> bool {
    let mut rest = significant(field, Blanks::Null).peekable();
    rest.next_if(|byte| matches!(byte, b'+' | b'-'));
    rest.peek().is_none() || exponent(rest) == Some(0)
}

/// Whether a number is like 12-1. Fortran never writes one, so it is likelier a damaged integer than 1.2.
pub(super) fn has_bare_exponent(text: &[u8]) -> bool {
    text.iter().skip(1).any(|byte| b"+-".contains(byte)) && text.iter().all(|byte| b"0123456789+- ".contains(byte))
}

/// A field with its overpunched sign moved to the front. Cards had a twelve or an eleven punch over the last digit
/// for plus or minus, which makes it a brace or a letter.
pub(super) fn without_overpunch(field: &[u8]) -> Option<Vec<u8>> {
    let (last, digits) = field.trim_ascii().split_last()?;
    let place = b"{ABCDEFGHI}JKLMNOPQR".iter().position(|letter| letter == last)?;
    let (sign, digit) = (if place < 10 { b'+' } else { b'-' }, b'0' + (place % 10) as u8);
    let blanks = &field[field.trim_ascii_end().len()..];
    digits.iter().all(u8::is_ascii_digit).then(|| [&[sign], digits, &[digit], blanks].concat())
}

pub(crate) fn is_overpunched(word: &[u8]) -> bool {
    without_overpunch(word).is_some()
}

impl Number {
    /// A number as list-directed input or JSON spells it.
    pub(crate) fn parse(word: &[u8]) -> Option<Self> {
        real(word, 0, 0, Blanks::Null).ok().filter(|_| !word.is_empty())
    }
}

/// Whether a word is a number that list-directed input would take.
pub(crate) fn is_number(word: &[u8]) -> bool {
    // A refusal has its message made, which is too dear for every word of a title.
    word.iter().all(|byte| b"0123456789+-.EDQedq ".contains(byte))
        && !word.is_empty()
        && real(word, 0, 0, Blanks::Null).is_ok()
}

/// Infinity or NaN.
pub(super) fn special(field: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(field.trim_ascii()).ok()?;
    text.parse().ok().filter(|_| !text.contains(|letter: char| letter.is_ascii_digit()))
}

pub(super) fn logical(field: &[u8]) -> Result<bool, Cause> {
    let text = field.trim_ascii_start();
    match text.strip_prefix(b".").unwrap_or(text).first() {
        Some(b'T' | b't') => Ok(true),
        Some(b'F' | b'f') => Ok(false),
        _ => Err(refusal(field, "a logical value")),
    }
}
