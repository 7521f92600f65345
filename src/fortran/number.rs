//! Numbers as the decimal digits that a field holds, so that nothing is rounded on the way.

use std::fmt;

/// Only a message ever shows a number with more digits than this.
const LONGEST_SHOWN: usize = 30;

/// `digits` × 10^`exponent`. The digits are ASCII, with no zero at either end; zero has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Number {
    pub(super) negative: bool,
    pub(super) digits: Vec<u8>,
    pub(super) exponent: i32,
}

impl Number {
    pub(super) fn new(negative: bool, mut digits: Vec<u8>, exponent: i32) -> Self {
        let trailing = digits.iter().rev().take_while(|&&digit| digit == b'0').count();
        digits.truncate(digits.len() - trailing);
        digits.drain(..digits.iter().take_while(|&&digit| digit == b'0').count());
        let exponent = if digits.is_empty() { 0 } else { exponent.saturating_add(trailing as i32) };
        Self { negative, digits, exponent }
    }

    /// `units` × 10^−`places`.
    pub(crate) fn from_units(units: i64, places: u32) -> Self {
        Self::new(units < 0, units.unsigned_abs().to_string().into_bytes(), -(places as i32))
    }

    /// The shortest decimal that stands for a float, or `None` if it is not finite. Of two as near, it is JSON's.
    pub(crate) fn shortest(value: impl serde::Serialize) -> Option<Self> {
        Self::parse(&serde_json::to_vec(&value).ok()?)
    }

    /// Every digit of a float, or `None` if it is not finite.
    pub(super) fn exactly(value: f64) -> Option<Self> {
        // An odd number of `bits` times 2^`power`; a negative power of two has the digits of that power of five.
        let (fraction, top) = libm::frexp(value);
        let bits = 53 - (libm::ldexp(fraction.abs(), 53) as u64).trailing_zeros().min(53) as i32;
        let power = top - bits;
        let places = (31 * (bits + power.max(0)) + 70 * (-power).max(0)) as usize / 100 + 1;
        Self::from_scientific(&format!("{value:.places$e}"))
    }

    pub(super) fn from_scientific(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once('e')?;
        let digits: Vec<u8> = mantissa.bytes().filter(u8::is_ascii_digit).collect();
        let exponent = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32;
        Some(Self::new(text.starts_with('-'), digits, exponent))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.negative && !self.is_zero()
    }

    /// The fewest decimal places that hold it.
    pub(crate) fn places(&self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// This number × 10^`places`, if that is a whole number that fits.
    pub(crate) fn units(&self, places: u32) -> Option<i64> {
        let sign = if self.negative { -1 } else { 1 };
        let append = |sum: i64, digit: &u8| sum.checked_mul(10)?.checked_add(sign * i64::from(digit - b'0'));
        let power = u32::try_from(i64::from(self.exponent) + i64::from(places)).ok()?;
        self.digits.iter().try_fold(0, append)?.checked_mul(10_i64.checked_pow(power)?)
    }

    /// The nearest `f32` or `f64`.
    pub(super) fn to_float<F: std::str::FromStr + Default>(&self) -> F {
        let sign = if self.negative { "-" } else { "" };
        format!("{sign}0{}e{}", String::from_utf8_lossy(&self.digits), self.exponent).parse().unwrap_or_default()
    }

    /// The power of ten just above it: 3 for 123.4, and −1 for 0.05.
    pub(super) fn magnitude(&self) -> i32 {
        self.exponent.saturating_add(self.digits.len() as i32)
    }

    /// The digit that counts 10^`power`.
    pub(super) fn digit(&self, power: i32) -> u8 {
        let index = usize::try_from(self.magnitude() - 1 - power).ok();
        index.and_then(|index| self.digits.get(index).copied()).unwrap_or(b'0')
    }

    /// The nearest multiple of 10^`power`; a tie goes to the even one.
    pub(super) fn rounded(&self, power: i32) -> Self {
        if self.exponent >= power || self.is_zero() {
            return self.clone();
        }
        let is_tie = self.exponent == power - 1 && self.digit(power - 1) == b'5';
        let goes_up = if is_tie { self.digit(power) % 2 == 1 } else { self.digit(power - 1) >= b'5' };
        let kept = usize::try_from(self.magnitude() - power).unwrap_or(0);
        let mut digits = [b"0", &self.digits[..kept]].concat();
        if goes_up {
            for digit in digits.iter_mut().rev() {
                *digit = if *digit == b'9' { b'0' } else { *digit + 1 };
                if *digit != b'0' {
                    break;
                }
            }
        }
        Self::new(self.negative, digits, power)
    }

    /// The nearest number with at most so many decimals; a half goes away from zero.
    pub(crate) fn to_places(&self, places: i32) -> Self {
        let power = -places;
        let is_tie = self.exponent == power - 1 && self.digit(power - 1) == b'5';
        // A last digit makes a tie a little more.
        let nudged = || Self::new(self.negative, [&self.digits[..], b"1"].concat(), self.exponent - 1);
        if is_tie { nudged().rounded(power) } else { self.rounded(power) }
    }

    /// Appends every digit, as JSON spells a number.
    pub(in crate::fortran) fn spell(&self, out: &mut Vec<u8>) {
        // Without its point, a reader of JSON would take it for an integer, which has no such sign.
        if self.negative && self.is_zero() {
            return out.extend(b"-0.0");
        }
        out.extend(self.is_negative().then_some(b'-'));
        let start = out.len();
        out.extend(if self.is_zero() { b"0" } else { &self.digits[..] });
        place_point(out, start, self.exponent);
    }
}

/// Multiplies the digits that a text has from `start` on by 10^`exponent`. An exponent is written only where it saves many zeros.
#[inline]
pub(super) fn place_point(out: &mut Vec<u8>, start: usize, exponent: i32) {
    if out[start] == b'0' {
        return;
    }
    let whole = (out.len() - start) as i64 + i64::from(exponent);
    while out.last() == Some(&b'0') {
        out.pop();
    }
    let count = (out.len() - start) as i64;
    match whole {
        1..=21 if whole >= count => out.resize(start + whole as usize, b'0'),
        1..=21 => out.insert(start + whole as usize, b'.'),
        -6..=0 => drop(out.splice(start..start, b"0.000000"[..(2 - whole) as usize].iter().copied())),
        _ => {
            if count > 1 {
                out.insert(start + 1, b'.');
            }
            out.push(b'e');
            out.extend_from_slice(itoa::Buffer::new().format(whole - 1).as_bytes());
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_negative() {
            f.write_str("-")?;
        }
        if self.digits.len() > LONGEST_SHOWN {
            return write!(f, "{}…", String::from_utf8_lossy(&self.digits[..LONGEST_SHOWN]));
        }
        if self.exponent.unsigned_abs() > 20 {
            return write!(f, "{}E{}", String::from_utf8_lossy(&self.digits), self.exponent);
        }
        for power in (self.exponent.min(0)..self.magnitude().max(1)).rev() {
            write!(f, "{}{}", if power == -1 { "." } else { "" }, char::from(self.digit(power)))?;
        }
        Ok(())
    }
}
