//! Complex numbers.

use super::numbers::Precision;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex {
    pub real: f64,
    pub imaginary: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum ComplexBinary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub enum ComplexUnary {
    /// Only rounds.
    Keep,
    Negate,
    Conjugate,
    SquareRoot,
    Exponential,
    Logarithm,
    Sine,
    Cosine,
}

#[derive(Clone, Copy, Debug)]
pub enum ComplexPart {
    Real,
    Imaginary,
    Modulus,
}

impl Complex {
    const ONE: Self = Self { real: 1.0, imaginary: 0.0 };

    fn rounded(real: f64, imaginary: f64, precision: Precision) -> Self {
        Self { real: precision.round(real), imaginary: precision.round(imaginary) }
    }

    pub fn part(self, part: ComplexPart, precision: Precision) -> f64 {
        match part {
            ComplexPart::Real => self.real,
            ComplexPart::Imaginary => self.imaginary,
            ComplexPart::Modulus => precision.round(libm::hypot(self.real, self.imaginary)),
        }
    }

    #[inline]
    pub fn binary(self, operation: ComplexBinary, other: Self, precision: Precision) -> Self {
        let (a, b, c, d) = (self.real, self.imaginary, other.real, other.imaginary);
        let round = |value| precision.round(value);
        let (real, imaginary) = match operation {
            ComplexBinary::Add => (a + c, b + d),
            ComplexBinary::Subtract => (a - c, b - d),
            ComplexBinary::Multiply => (round(a * c) - round(b * d), round(a * d) + round(b * c)),
            // Smith's way, which keeps the squares from overflowing.
            ComplexBinary::Divide if c.abs() < d.abs() => {
                let ratio = round(c / d);
                let size = round(round(c * ratio) + d);
                (round(round(a * ratio) + b) / size, round(round(b * ratio) - a) / size)
            }
            ComplexBinary::Divide => {
                let ratio = round(d / c);
                let size = round(round(d * ratio) + c);
                (round(round(b * ratio) + a) / size, round(b - round(a * ratio)) / size)
            }
            ComplexBinary::Power if self == Self::default() => (if other == self { 1.0 } else { 0.0 }, 0.0),
            ComplexBinary::Power => {
                let logarithm = self.unary(ComplexUnary::Logarithm, Precision::Double);
                let product = logarithm.binary(ComplexBinary::Multiply, other, Precision::Double);
                return product.unary(ComplexUnary::Exponential, precision);
            }
        };
        Self::rounded(real, imaginary, precision)
    }

    pub fn unary(self, operation: ComplexUnary, precision: Precision) -> Self {
        let Self { real: x, imaginary: y } = self;
        let (real, imaginary) = match operation {
            ComplexUnary::Keep => (x, y),
            ComplexUnary::Negate => (-x, -y),
            ComplexUnary::Conjugate => (x, -y),
            ComplexUnary::SquareRoot => {
                let larger = ((libm::hypot(x, y) + x.abs()) / 2.0).sqrt();
                let smaller = if larger == 0.0 { 0.0 } else { y.abs() / (2.0 * larger) };
                if x >= 0.0 { (larger, smaller.copysign(y)) } else { (smaller, larger.copysign(y)) }
            }
            ComplexUnary::Exponential => (libm::exp(x) * libm::cos(y), libm::exp(x) * libm::sin(y)),
            ComplexUnary::Logarithm => (libm::log(libm::hypot(x, y)), libm::atan2(y, x)),
            ComplexUnary::Sine => (libm::sin(x) * libm::cosh(y), libm::cos(x) * libm::sinh(y)),
            ComplexUnary::Cosine => (libm::cos(x) * libm::cosh(y), -libm::sin(x) * libm::sinh(y)),
        };
        Self::rounded(real, imaginary, precision)
    }

    pub fn power(self, exponent: i64, precision: Precision) -> Self {
        let mut base = if exponent < 0 { Self::ONE.binary(ComplexBinary::Divide, self, precision) } else { self };
        let (mut rest, mut result) = (exponent.unsigned_abs(), Self::ONE);
        while rest > 0 {
            result = if rest % 2 == 1 { result.binary(ComplexBinary::Multiply, base, precision) } else { result };
            (rest, base) = (rest / 2, base.binary(ComplexBinary::Multiply, base, precision));
        }
        result
    }
}
