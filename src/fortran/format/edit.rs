//! A value, turned into the text of one output field. `None` is a value too wide for its field.

use super::specification::Descriptor;
use crate::fortran::fault::Cause;
use crate::fortran::number::Number;

fn sign(negative: bool, plus: bool) -> &'static str {
    match (negative, plus) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    }
}

/// A width of 0 is whatever the text needs.
pub(super) fn justified(text: &str, width: usize) -> Option<String> {
    Some(" ".repeat(if width == 0 { 0 } else { width.checked_sub(text.len())? }) + text)
}

pub(super) fn integer(value: i64, descriptor: Descriptor, plus: bool) -> Option<String> {
    let least = descriptor.digits.filter(|_| descriptor.letter != 'G').unwrap_or(1);
    let text = match descriptor.letter {
        _ if value == 0 && least == 0 => String::new(),
        // A negative value has 32 bits, unless the field has room for 64.
        'Z' if descriptor.width < 16
            && let Ok(short) = i32::try_from(value) =>
        {
            format!("{short:0least$X}")
        }
        'O' if descriptor.width < 22
            && let Ok(short) = i32::try_from(value) =>
        {
            format!("{short:0least$o}")
        }
        'B' => format!("{value:0least$b}"),
        'Z' => format!("{value:0least$X}"),
        'O' => format!("{value:0least$o}"),
        _ => format!("{}{:0least$}", sign(value < 0, plus), value.unsigned_abs()),
    };
    justified(&text, descriptor.width)
}

pub(super) fn real(value: &Number, descriptor: Descriptor, scale: i32, plus: bool) -> Result<Option<String>, Cause> {
    let (width, decimals) = (descriptor.width, descriptor.decimals() as i32);
    let sign = sign(value.negative, plus);
    if descriptor.letter == 'F' {
        return Ok(fixed(value, width, decimals, scale, sign));
    }
    if descriptor.letter == 'G' && decimals > 0 {
        let whole_digits = if value.is_zero() { 1 } else { value.rounded(value.magnitude() - decimals).magnitude() };
        if (0..=decimals).contains(&whole_digits) {
            let blanks = descriptor.exponent.unwrap_or(2) + 2;
            let text = fixed(value, width.saturating_sub(blanks), decimals - whole_digits, 0, sign);
            return Ok(text.filter(|_| width > blanks).map(|text| text + &" ".repeat(blanks)));
        }
    }
    if matches!(descriptor.letter, 'S' | 'N') {
        // EN has one to three digits before its point, so that the exponent is a multiple of three.
        let before = |value: &Number| {
            if descriptor.letter == 'S' || value.is_zero() { 1 } else { (value.magnitude() - 1).rem_euclid(3) + 1 }
        };
        let rounded = value.rounded(value.magnitude() - before(value) - decimals);
        return Ok(scientific(&rounded, descriptor, before(&rounded), decimals, sign));
    }
    if scale <= -decimals || scale > decimals + 1 {
        return Err(Cause::Format(format!("{descriptor} cannot be written with a scale factor of {scale}")));
    }
    Ok(scientific(value, descriptor, scale, decimals - (scale - 1).max(0), sign))
}

fn fixed(value: &Number, width: usize, decimals: i32, scale: i32, sign: &str) -> Option<String> {
    let rounded = value.rounded(-decimals - scale);
    let whole_digits = if rounded.is_zero() { 0 } else { (rounded.magnitude() + scale).max(0) };
    let digits = digits(&rounded, -scale, whole_digits.max((decimals == 0).into()), decimals);
    with_optional_zero(sign, &digits, width)
}

fn scientific(value: &Number, descriptor: Descriptor, scale: i32, decimals: i32, sign: &str) -> Option<String> {
    let rounded = value.rounded(value.magnitude() - scale - decimals);
    let power = if rounded.is_zero() { 0 } else { rounded.magnitude() - scale };
    let letter = if descriptor.letter == 'D' { 'D' } else { 'E' };
    let exponent = match (descriptor.exponent, power.unsigned_abs()) {
        (Some(digits), size) if size < 10_u32.pow(digits as u32) => {
            format!("{letter}{power:+0columns$}", columns = digits + 1)
        }
        (None, 0..=99) => format!("{letter}{power:+03}"),
        (None, 100..=999) => format!("{power:+}"),
        _ => return None,
    };
    with_optional_zero(sign, &(digits(&rounded, power, scale.max(0), decimals) + &exponent), descriptor.width)
}

/// The digits of `value` ÷ 10^`power`, around their point.
fn digits(value: &Number, power: i32, whole_digits: i32, decimals: i32) -> String {
    let digit = |place: i32| char::from(value.digit(place + power));
    (0..whole_digits).rev().map(digit).chain(['.']).chain((-decimals..0).rev().map(digit)).collect()
}

fn with_optional_zero(sign: &str, digits: &str, width: usize) -> Option<String> {
    let zero = if digits.starts_with('.') && sign.len() + digits.len() < width { "0" } else { "" };
    justified(&[sign, zero, digits].concat(), width)
}

/// Infinity or NaN.
pub(super) fn special(value: f64, width: usize, plus: bool) -> Option<String> {
    if value.is_nan() {
        return justified("NaN", width);
    }
    let sign = sign(value < 0.0, plus && width > 3);
    ["Infinity", "Inf"].iter().find_map(|word| justified(&format!("{sign}{word}"), width))
}
