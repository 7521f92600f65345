//! The types of variables, and the values that are read into them. A real keeps the digits or the bits that it came with.

use std::fmt;

use super::{nearest, plain};
use crate::fortran::medium::{Floats, floats};
use crate::fortran::number;
use crate::fortran::number::Number;

/// A type, with its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Integer(u8),
    Real(u8),
    Logical(u8),
    Character(u32),
}

impl Type {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::Integer(size) | Self::Real(size) | Self::Logical(size) => size.into(),
            Self::Character(length) => length as usize,
        }
    }

    pub(in crate::fortran) fn noun(self) -> &'static str {
        match self {
            Self::Integer(_) => "an integer",
            Self::Real(_) => "a real",
            Self::Logical(_) => "a logical",
            Self::Character(_) => "text",
        }
    }

    /// Whether an integer of this size has room for a value.
    #[inline]
    pub(in crate::fortran) fn holds(self, whole: i64) -> bool {
        matches!(whole >> (8 * self.size().clamp(1, 8) - 1), 0 | -1)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Integer(_) => "INTEGER",
            Self::Real(_) => "REAL",
            Self::Logical(_) => "LOGICAL",
            Self::Character(_) => "CHARACTER",
        };
        write!(f, "{name}*{}", self.size())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Datum {
    Integer(i64),
    /// `digits` × 10^`exponent`.
    Decimal {
        digits: i64,
        exponent: i16,
    },
    /// A real with more digits than that holds.
    Long(Box<Number>),
    /// A float of four or eight bytes. Infinity and NaN are always kept so.
    Float {
        bits: u64,
        size: u8,
        floats: Floats,
    },
    Logical(bool),
    /// UTF-8, which may lack its trailing blanks. FORTRAN 66 kept text in numeric variables too.
    Text(Vec<u8>),
    /// A field that holds the marker of a missing value.
    Missing,
}

/// The value of a variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An INTEGER of either size.
    Integer(i64),
    /// A REAL of either size.
    Real(f64),
    /// A LOGICAL.
    Logical(bool),
    /// A CHARACTER value. Its columns are bytes.
    Text(String),
}

/// Numbers that have been read in one go.
#[derive(Default)]
pub(in crate::fortran) struct Batch {
    /// Integers, the digits of decimals, or the bits of floats.
    pub(in crate::fortran) values: Vec<i64>,
    /// Of decimals.
    pub(in crate::fortran) exponents: Vec<i16>,
    /// Of floats.
    pub(in crate::fortran) floats: Option<Floats>,
}

impl Datum {
    pub(in crate::fortran) fn real(number: Number) -> Self {
        let short = || {
            let digits =
                Number { exponent: 0, ..number.clone() }.units(0).filter(|&digits| digits != 0 || !number.negative)?;
            Some(Self::Decimal { digits, exponent: i16::try_from(number.exponent).ok()? })
        };
        short().unwrap_or_else(|| Self::Long(number.into()))
    }

    /// The exact decimal of a finite number. For a float, that is the shortest that gives its bits.
    pub(crate) fn to_number(&self) -> Option<Number> {
        match *self {
            Self::Integer(whole) => Some(Number::from_units(whole, 0)),
            Self::Decimal { digits, exponent } => {
                Some(Number::new(digits < 0, digits.unsigned_abs().to_string().into_bytes(), exponent.into()))
            }
            Self::Long(ref number) => Some((**number).clone()),
            Self::Float { bits, size, floats } => floats::decode(bits, size.into(), floats),
            Self::Logical(_) | Self::Text(_) | Self::Missing => None,
        }
    }

    /// Appends a finite number as JSON spells it, and says whether it is one.
    #[inline(always)]
    pub(crate) fn spell(&self, out: &mut Vec<u8>) -> bool {
        match *self {
            Self::Integer(whole) => {
                if whole < 0 {
                    out.push(b'-');
                }
                plain::append_digits(whole.unsigned_abs(), out);
            }
            Self::Decimal { digits, exponent } => spell_decimal(digits, exponent, out),
            Self::Float { size, floats: Floats::Ieee, .. }
                if let Some(real) = self.to_float(Type::Real(8))
                    && let Some((digits, exponent)) = nearest::short_decimal(real, size.into()) =>
            {
                spell_decimal(digits, exponent, out)
            }
            _ => return self.spell_other(out),
        }
        true
    }

    #[inline(never)]
    fn spell_other(&self, out: &mut Vec<u8>) -> bool {
        match *self {
            Self::Float { bits, size, floats: Floats::Ieee }
                if self.to_float(Type::Real(8)).is_some_and(f64::is_normal) =>
            {
                let start = out.len();
                // Writing to memory cannot fail.
                let _ = match size {
                    4 => serde_json::to_writer(&mut *out, &f32::from_bits(bits as u32)),
                    _ => serde_json::to_writer(&mut *out, &f64::from_bits(bits)),
                };
                out.truncate(out.strip_suffix(b".0").map_or(out.len(), <[u8]>::len));
                if let Some(plus) = out[start..].iter().position(|&byte| byte == b'+') {
                    out.remove(start + plus);
                }
            }
            _ => return self.to_number().map(|number| number.spell(out)).is_some(),
        }
        true
    }

    /// Appends any value as JSON. Infinity and NaN are words, which JSON has as strings.
    #[inline(always)]
    pub(crate) fn spell_json(&self, out: &mut Vec<u8>) {
        if !self.spell(out) {
            // Writing to memory cannot fail.
            let _ = match self {
                Self::Logical(truth) => serde_json::to_writer(out, truth),
                Self::Missing => serde_json::to_writer(out, &()),
                other => serde_json::to_writer(out, &other.word()),
            };
        }
    }

    /// A text without its trailing blanks, or the name of a real that is not finite.
    pub(crate) fn word(&self) -> String {
        match (self, self.to_float(Type::Real(8))) {
            (Self::Text(text), _) => String::from_utf8_lossy(text).trim_end_matches(' ').into(),
            (Self::Logical(truth), _) => truth.to_string(),
            (_, Some(f64::INFINITY)) => "Infinity".into(),
            (_, Some(f64::NEG_INFINITY)) => "-Infinity".into(),
            _ => "NaN".into(),
        }
    }

    /// What a program would hold of a number in a variable of this type.
    pub(crate) fn to_float(&self, kind: Type) -> Option<f64> {
        match *self {
            Self::Float { bits, size, floats } => {
                let value = floats::value(bits, size.into(), floats);
                Some(if kind == Type::Real(4) { (value as f32).into() } else { value })
            }
            Self::Decimal { digits, exponent } if kind == Type::Real(4) => {
                Some(nearest::single(digits, exponent).into())
            }
            Self::Decimal { digits, exponent } => Some(nearest::double(digits, exponent)),
            _ if kind == Type::Real(4) => Some(self.to_number()?.to_float::<f32>().into()),
            _ => Some(self.to_number()?.to_float()),
        }
    }
}

#[inline(always)]
fn spell_decimal(digits: i64, exponent: i16, out: &mut Vec<u8>) {
    if digits < 0 {
        out.push(b'-');
    }
    let start = out.len();
    plain::append_digits(digits.unsigned_abs(), out);
    number::place_point(out, start, exponent.into());
}
