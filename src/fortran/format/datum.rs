//! The types of variables, and the values that are read into them. A real keeps the digits or the bits that it came with.

use std::fmt;

use super::plain;
use crate::fortran::medium::floats;
use crate::fortran::number;
use crate::fortran::number::Number;

/// A type, with its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Integer(u8),
    Real(u8),
    Logical(u8),
    Character(u16),
}

impl Type {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::Integer(size) | Self::Real(size) | Self::Logical(size) => size.into(),
            Self::Character(length) => length.into(),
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
    /// An IEEE or IBM float of four or eight bytes. Infinity and NaN are always kept so.
    Float {
        bits: u64,
        size: u8,
        is_ibm: bool,
    },
    Logical(bool),
    /// UTF-8, which may lack its trailing blanks. FORTRAN 66 kept text in numeric variables too.
    Text(Vec<u8>),
}

/// Numbers that have been read in one go.
#[derive(Default)]
pub(in crate::fortran) struct Batch {
    /// Integers, the digits of decimals, or the bits of floats.
    pub(in crate::fortran) values: Vec<i64>,
    /// Of decimals.
    pub(in crate::fortran) exponents: Vec<i16>,
    /// For floats, whether they are IBM's.
    pub(in crate::fortran) is_ibm: Option<bool>,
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
            Self::Float { bits, size, is_ibm } => floats::decode(bits, size.into(), is_ibm),
            Self::Logical(_) | Self::Text(_) => None,
        }
    }

    /// Appends a finite number as JSON spells it, and says whether it is one.
    #[inline(always)]
    pub(in crate::fortran) fn spell(&self, out: &mut Vec<u8>) -> bool {
        match *self {
            Self::Integer(whole) => {
                if whole < 0 {
                    out.push(b'-');
                }
                plain::append_digits(whole.unsigned_abs(), out);
            }
            Self::Decimal { digits, exponent } => {
                if digits < 0 {
                    out.push(b'-');
                }
                let start = out.len();
                plain::append_digits(digits.unsigned_abs(), out);
                number::place_point(out, start, exponent.into());
            }
            _ => return self.spell_other(out),
        }
        true
    }

    #[inline(never)]
    fn spell_other(&self, out: &mut Vec<u8>) -> bool {
        match *self {
            Self::Float { bits, size, is_ibm: false } if self.to_float(Type::Real(8)).is_some_and(f64::is_normal) => {
                // Writing to memory cannot fail.
                let _ = match size {
                    4 => serde_json::to_writer(&mut *out, &f32::from_bits(bits as u32)),
                    _ => serde_json::to_writer(&mut *out, &f64::from_bits(bits)),
                };
                out.truncate(out.strip_suffix(b".0").map_or(out.len(), <[u8]>::len));
            }
            _ => return self.to_number().map(|number| number.spell(out)).is_some(),
        }
        true
    }

    /// What a program would hold of a number in a variable of this type.
    pub(crate) fn to_float(&self, kind: Type) -> Option<f64> {
        match *self {
            Self::Float { bits, size: 4, is_ibm: false } => Some(f32::from_bits(bits as u32).into()),
            Self::Float { bits, is_ibm: false, .. } if kind == Type::Real(4) => {
                Some((f64::from_bits(bits) as f32).into())
            }
            Self::Float { bits, is_ibm: false, .. } => Some(f64::from_bits(bits)),
            _ if kind == Type::Real(4) => Some(self.to_number()?.to_float::<f32>().into()),
            _ => Some(self.to_number()?.to_float()),
        }
    }
}
