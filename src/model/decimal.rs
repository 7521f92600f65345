//! Exact decimal numbers, as users type and read them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::support::wording::quoted;

const MAX_PLACES: u32 = 18;

/// A decimal number held exactly. It parses from and prints as plain text, and is a number in JSON.
///
/// ```
/// let length: opnet::model::Decimal = "12.50".parse()?;
/// assert_eq!((length.places(), length.units(3)), (1, Some(12_500)));
/// assert_eq!(length.to_string(), "12.5");
/// # Ok::<(), opnet::model::DecimalError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// Never a multiple of ten while `places` is positive, so that equal numbers compare equal.
    units: i64,
    places: u32,
}

/// Why text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// It is not a number.
    #[error("not a number")]
    Malformed,
    /// It has more digits than can be kept.
    #[error("too many digits to keep exactly (the limit is 18)")]
    TooLong,
}

/// Why text is not an amount. It reads as the rest of a sentence whose subject is that text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum AmountError {
    #[error("is not a number")]
    Malformed,
    #[error("has {}", DecimalError::TooLong)]
    TooLong,
    #[error("is negative")]
    Negative,
}

impl AmountError {
    /// The whole sentence, about the text as the user typed it.
    pub(crate) fn about(self, typed: &str) -> String {
        match typed.as_bytes() {
            [b'1' | b'2', _, _, _, b'-', b'0' | b'1', _, b'-', b'0'..=b'3', _, ..] | [_, _, b':', _, _, b':', _, _] => {
                format!("{} is a date or a time, and not a number", quoted(typed))
            }
            _ => format!("{} {self}", quoted(typed)),
        }
    }
}

impl Decimal {
    /// A length, demand, price or cost in plain notation: any number that is not negative.
    pub(crate) fn parse_amount(text: &str) -> Result<Self, AmountError> {
        if let Ok(whole) = text.parse::<u32>() {
            return Ok(i64::from(whole).into());
        }
        match text.parse::<Self>() {
            Ok(value) if value.is_negative() => Err(AmountError::Negative),
            Ok(value) => Ok(value),
            Err(DecimalError::Malformed) => Err(AmountError::Malformed),
            Err(DecimalError::TooLong) => Err(AmountError::TooLong),
        }
    }

    /// As [`Self::parse_amount`], but a number with too many digits is cut as by [`Self::nearly`].
    pub(crate) fn parse_long_amount(text: &str) -> Result<Self, AmountError> {
        match Self::parse_amount(text) {
            Err(AmountError::TooLong) => {
                let value: f64 = text.parse().map_err(|_| AmountError::TooLong)?;
                if value < 0.0 {
                    return Err(AmountError::Negative);
                }
                let places = (17.0 - libm::log10(value).floor()).clamp(0.0, MAX_PLACES.into());
                let units = (value * libm::exp10(places)) as i128;
                Self::nearly(units | 1, places as u32).filter(|_| places > 6.0).ok_or(AmountError::TooLong)
            }
            outcome => outcome,
        }
    }

    /// `units` × 10^−`places`, which is not negative. If decimals must go, the last one kept is made odd: the result
    /// then has all 18 digits or places, so that a reader sees that it needs rounding.
    pub(crate) fn nearly(mut units: i128, mut places: u32) -> Option<Self> {
        while places > MAX_PLACES || i64::try_from(units).is_err() {
            (units, places) = ((units / 10) | i128::from(units % 10 != 0), places.checked_sub(1)?);
        }
        Some(Self::new(units as i64, places))
    }

    /// A value that is not negative, to at most `places`; halves go up.
    pub(crate) fn rounded(self, places: u32) -> Self {
        let Some(dropped) = self.places.checked_sub(places) else { return self };
        let nearest = |unit: i64| self.units / unit + i64::from(self.units % unit > (unit - 1) / 2);
        Self::new(10_i64.checked_pow(dropped).map_or(0, nearest), places)
    }

    /// The number `units` × 10^−`places`.
    pub fn new(mut units: i64, mut places: u32) -> Self {
        if units == 0 {
            places = 0;
        }
        while places > 0 && units % 10 == 0 {
            units /= 10;
            places -= 1;
        }
        Self { units, places }
    }

    /// The fewest decimal places that hold this number.
    pub fn places(self) -> u32 {
        self.places
    }

    /// This number × 10^`places`, if that is a whole number that fits.
    pub fn units(self, places: u32) -> Option<i64> {
        self.units.checked_mul(10_i64.checked_pow(places.checked_sub(self.places)?)?)
    }

    /// A value that is not negative × 10^`places`, rounded down. It saturates.
    pub(crate) fn floor(self, places: u32) -> i64 {
        match self.places.checked_sub(places) {
            Some(dropped) => 10_i64.checked_pow(dropped).map_or(0, |unit| self.units / unit),
            None => self.units(places).unwrap_or(i64::MAX),
        }
    }

    pub(crate) fn is_negative(self) -> bool {
        self.units < 0
    }

    /// Whether it is above `other`.
    pub(crate) fn exceeds(self, other: Self) -> bool {
        let places = self.places.max(other.places);
        let units = |value: Self| i128::from(value.units).saturating_mul(10_i128.saturating_pow(places - value.places));
        units(self) > units(other)
    }

    /// Its digits, low byte first, and its places. Equal numbers have equal bytes.
    pub(super) fn to_bytes(self) -> [u8; 9] {
        let mut bytes = [self.places as u8; 9];
        bytes[..8].copy_from_slice(&self.units.to_le_bytes());
        bytes
    }

    /// The nearest float, near enough for drawing.
    pub(crate) fn to_f64(self) -> f64 {
        self.units as f64 / libm::exp10(f64::from(self.places))
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self::new(whole, 0)
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let (number, exponent) = match text.split_once(['e', 'E']) {
            Some((number, exponent)) => (number, exponent.parse::<i16>().map_err(|_| DecimalError::Malformed)?),
            None => (text, 0),
        };
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
        {
            return Err(DecimalError::Malformed);
        }
        let fraction = fraction.trim_end_matches('0');
        let append = |sum: i64, digit: u8| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
        let size = whole.bytes().chain(fraction.bytes()).try_fold(0, append).ok_or(DecimalError::TooLong)?;
        let units = if number.starts_with('-') { -size } else { size };
        let places = i64::from(u16::try_from(fraction.len()).map_err(|_| DecimalError::TooLong)?) - i64::from(exponent);
        let value = match u32::try_from(places) {
            Ok(places) => Some(Self::new(units, places)),
            Err(_) if units == 0 => Some(Self::default()),
            Err(_) => Self::from(units).units(places.unsigned_abs() as u32).map(Self::from),
        };
        value.filter(|value| value.places <= MAX_PLACES).ok_or(DecimalError::TooLong)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return self.units.fmt(f);
        }
        let places = self.places as usize;
        let mut digits = self.units.unsigned_abs().to_string();
        digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
        digits.insert(digits.len() - places, '.');
        f.pad_integral(self.units >= 0, "", &digits)
    }
}

// Raw JSON text both ways, because a float would lose digits. A binary format gets the two fields.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return (self.units, self.places).serialize(serializer);
        }
        if self.places == 0 {
            return serializer.serialize_i64(self.units);
        }
        RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Deserialize::deserialize(deserializer).map(|(units, places)| Self::new(units, places));
        }
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_number_print_one_way() {
        for (typed, printed) in
            [("7500.", "7500"), ("-.050", "-0.05"), ("+1.5e3", "1500"), ("25E-3", "0.025"), ("0e99", "0")]
        {
            assert_eq!(typed.parse::<Decimal>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn what_cannot_be_kept_is_refused() {
        for typed in ["", ".", "-", "1O", "NaN", "1e", "1,5", "--1"] {
            assert_eq!(typed.parse::<Decimal>(), Err(DecimalError::Malformed), "{typed}");
        }
        for typed in ["1e19", "1e-19", "99999999999999999999"] {
            assert_eq!(typed.parse::<Decimal>(), Err(DecimalError::TooLong), "{typed}");
        }
    }

    #[test]
    fn json_keeps_every_digit() {
        let text = "123456789012.345678";
        let value: Decimal = serde_json::from_str(text).unwrap();
        assert_eq!(serde_json::to_string(&value).unwrap(), text);
    }
}
