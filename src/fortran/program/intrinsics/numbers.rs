//! Integers, reals and logicals, each as 64 bits. A REAL*4 is held as an `f64`, and rounded after every operation.

use std::cmp::Ordering;

use crate::fortran::program::storage::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// With what the hardware gives instead.
    Overflow(u64),
    DivisionByZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub fn of(cell: Cell) -> Self {
        if cell == Cell::Real4 { Self::Single } else { Self::Double }
    }

    #[inline(always)]
    pub fn round(self, value: f64) -> f64 {
        if self == Self::Single { (value as f32).into() } else { value }
    }

    /// By squaring, as compilers do it.
    pub fn power(self, mut base: f64, exponent: i64) -> f64 {
        let mut rest = exponent.unsigned_abs();
        let mut result = if rest % 2 == 1 { base } else { 1.0 };
        while rest > 1 {
            (rest, base) = (rest / 2, self.round(base * base));
            result = if rest % 2 == 1 { self.round(result * base) } else { result };
        }
        if exponent < 0 { self.round(1.0 / result) } else { result }
    }
}

/// Which of less, equal, greater and unordered make a comparison true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(u8);

impl Relation {
    pub const LESS: Self = Self(0b0001);
    pub const EQUAL: Self = Self(0b0010);
    pub const GREATER: Self = Self(0b0100);
    pub const LESS_OR_EQUAL: Self = Self(0b0011);
    pub const GREATER_OR_EQUAL: Self = Self(0b0110);
    pub const UNEQUAL: Self = Self(0b1101);

    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        self.0 >> order.map_or(3, |order| order as i8 + 1) & 1 == 1
    }
}

/// An integer's operations have the cell that its result must fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add(Cell),
    Subtract(Cell),
    Multiply(Cell),
    Divide(Cell),
    Power(Cell),
    Compare(Relation),
    RealAdd(Precision),
    RealSubtract(Precision),
    RealMultiply(Precision),
    RealDivide(Precision),
    RealPower(Precision),
    /// A real to the power of an integer.
    WholePower(Precision),
    RealCompare(Relation),
    Remainder(Cell),
    Modulo(Cell),
    Least(Cell),
    Greatest(Cell),
    Sign(Cell),
    Excess(Cell),
    Angle(Precision),
    And,
    Or,
    Xor,
    /// To the left, or with a negative count to the right.
    Shift(Cell),
}

#[inline(always)]
fn wrapped(whole: i64, cell: Cell) -> i64 {
    match cell {
        Cell::Integer4 => (whole as i32).into(),
        Cell::Integer2 => (whole as i16).into(),
        Cell::Integer1 => (whole as i8).into(),
        _ => whole,
    }
}

#[inline(always)]
fn fitted((whole, has_overflowed): (i64, bool), cell: Cell) -> Result<u64, Fault> {
    let kept = wrapped(whole, cell);
    if kept == whole && !has_overflowed { Ok(whole as u64) } else { Err(Fault::Overflow(kept as u64)) }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, left: u64, right: u64) -> Result<u64, Fault> {
        let (i, j, x, y) = (left as i64, right as i64, f64::from_bits(left), f64::from_bits(right));
        match self {
            Self::Add(cell) => fitted(i.overflowing_add(j), cell),
            Self::Subtract(cell) => fitted(i.overflowing_sub(j), cell),
            Self::Multiply(cell) => fitted(i.overflowing_mul(j), cell),
            Self::Compare(relation) => Ok(relation.holds(Some(i.cmp(&j))).into()),
            Self::RealAdd(precision) => Ok(precision.round(x + y).to_bits()),
            Self::RealSubtract(precision) => Ok(precision.round(x - y).to_bits()),
            Self::RealMultiply(precision) => Ok(precision.round(x * y).to_bits()),
            Self::RealDivide(precision) => Ok(precision.round(x / y).to_bits()),
            Self::RealCompare(relation) => Ok(relation.holds(x.partial_cmp(&y)).into()),
            _ => self.apply_rarer(left, right),
        }
    }

    /// The same, without being written out where it is called.
    pub fn apply_rarer(self, left: u64, right: u64) -> Result<u64, Fault> {
        let (i, j, x, y) = (left as i64, right as i64, f64::from_bits(left), f64::from_bits(right));
        let real = |cell: Cell, value: f64| Ok(Precision::of(cell).round(value).to_bits());
        match self {
            Self::Remainder(cell) if cell.is_real() => real(cell, libm::fmod(x, y)),
            Self::Modulo(cell) if cell.is_real() => {
                let rest = libm::fmod(x, y);
                real(cell, if rest != 0.0 && (rest < 0.0) != (y < 0.0) { rest + y } else { rest })
            }
            Self::Least(cell) if cell.is_real() => real(cell, if y < x || x.is_nan() { y } else { x }),
            Self::Greatest(cell) if cell.is_real() => real(cell, if y > x || x.is_nan() { y } else { x }),
            Self::Sign(cell) if cell.is_real() => real(cell, x.copysign(y)),
            Self::Excess(cell) if cell.is_real() => real(cell, if x > y { x - y } else { 0.0 }),
            Self::Divide(_) | Self::Remainder(_) | Self::Modulo(_) if j == 0 => Err(Fault::DivisionByZero),
            Self::Divide(cell) => fitted(i.overflowing_div(j), cell),
            Self::Remainder(_) => Ok(i.wrapping_rem(j) as u64),
            Self::Modulo(_) => {
                let rest = i.wrapping_rem(j);
                Ok(if rest != 0 && (rest < 0) != (j < 0) { rest + j } else { rest } as u64)
            }
            Self::Power(_) if j < 0 && i == 0 => Err(Fault::DivisionByZero),
            Self::Power(_) if j < 0 => Ok(if i.unsigned_abs() == 1 { i.pow((j & 1) as u32) } else { 0 } as u64),
            Self::Power(cell) => {
                fitted(i.overflowing_pow(u32::try_from(j).unwrap_or(u32::MAX - 1 + (j & 1) as u32)), cell)
            }
            Self::Least(_) => Ok(i.min(j) as u64),
            Self::Greatest(_) => Ok(i.max(j) as u64),
            Self::Sign(cell) => fitted(if (i < 0) == (j < 0) { (i, false) } else { i.overflowing_neg() }, cell),
            Self::Excess(cell) => fitted(if i > j { i.overflowing_sub(j) } else { (0, false) }, cell),
            Self::RealPower(precision) => Ok(precision.round(libm::pow(x, y)).to_bits()),
            Self::WholePower(precision) => Ok(precision.power(x, j).to_bits()),
            Self::Angle(precision) => Ok(precision.round(libm::atan2(x, y)).to_bits()),
            Self::And => Ok(left & right),
            Self::Or => Ok(left | right),
            Self::Xor => Ok(left ^ right),
            Self::Shift(cell) => {
                let (bits, places) = (left & (u64::MAX >> (64 - 8 * cell.size())), j.unsigned_abs().min(64) as u32);
                Ok(wrapped(if j < 0 { bits.unbounded_shr(places) } else { bits.unbounded_shl(places) } as i64, cell)
                    as u64)
            }
            _ => self.apply(left, right),
        }
    }
}

/// A function of one real.
#[derive(Clone, Copy, Debug)]
pub struct Function(pub fn(f64) -> f64);

impl Function {
    /// By its generic name.
    pub fn named(name: &str) -> Option<Self> {
        Some(Self(match name {
            "SQRT" => f64::sqrt,
            "EXP" => libm::exp,
            "LOG" => libm::log,
            "LOG10" => libm::log10,
            "SIN" => libm::sin,
            "COS" => libm::cos,
            "TAN" => libm::tan,
            "COTAN" => |x| 1.0 / libm::tan(x),
            "ASIN" => libm::asin,
            "ACOS" => libm::acos,
            "ATAN" => libm::atan,
            "SINH" => libm::sinh,
            "COSH" => libm::cosh,
            "TANH" => libm::tanh,
            "ASINH" => libm::asinh,
            "ACOSH" => libm::acosh,
            "ATANH" => libm::atanh,
            "SIND" => |x| libm::sin(x.to_radians()),
            "COSD" => |x| libm::cos(x.to_radians()),
            "TAND" => |x| libm::tan(x.to_radians()),
            "ASIND" => |x| libm::asin(x).to_degrees(),
            "ACOSD" => |x| libm::acos(x).to_degrees(),
            "ATAND" => |x| libm::atan(x).to_degrees(),
            "ERF" => libm::erf,
            "ERFC" => libm::erfc,
            "GAMMA" => libm::tgamma,
            "LOG_GAMMA" => libm::lgamma,
            "AINT" => libm::trunc,
            "FLOOR" => libm::floor,
            "CEILING" => libm::ceil,
            "ANINT" => libm::round,
            _ => return None,
        }))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Negate(Cell),
    Absolute(Cell),
    /// Of a logical, which is true if it is not 0.
    Not,
    /// From the first cell to the second. A real is cut towards zero.
    Convert(Cell, Cell),
    Function(Function, Precision),
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, value: u64) -> Result<u64, Fault> {
        let (whole, real) = (value as i64, f64::from_bits(value));
        match self {
            Self::Negate(cell) if cell.is_real() => Ok((-real).to_bits()),
            Self::Negate(cell) => fitted(whole.overflowing_neg(), cell),
            Self::Absolute(cell) if cell.is_real() => Ok(real.abs().to_bits()),
            Self::Absolute(cell) => fitted(whole.overflowing_abs(), cell),
            Self::Not => Ok((value == 0).into()),
            Self::Convert(from, to) => convert(value, from, to),
            Self::Function(function, precision) => Ok(precision.round(function.0(real)).to_bits()),
        }
    }
}

#[inline]
pub fn convert(value: u64, from: Cell, to: Cell) -> Result<u64, Fault> {
    let (whole, real) = (value as i64, f64::from_bits(value));
    match (from.is_real(), to) {
        (true, Cell::Real4 | Cell::Real8) => Ok(Precision::of(to).round(real).to_bits()),
        (false, Cell::Real4) => Ok(f64::from(whole as f32).to_bits()),
        (false, Cell::Real8) => Ok((whole as f64).to_bits()),
        (false, _) => fitted((whole, false), to),
        (true, _) => {
            let least = i64::MIN >> (64 - 8 * to.size());
            fitted((real as i64, real.is_nan() || real.abs() > i64::MAX as f64), to)
                .map_err(|_| Fault::Overflow(least as u64))
        }
    }
}
