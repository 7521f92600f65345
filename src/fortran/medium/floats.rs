//! Binary floats, IEEE and IBM hexadecimal, to and from the decimals that they stand for.

use super::description::Floats;
use crate::fortran::number::Number;

/// The shortest decimal that stands for a float of `size` bytes, or `None` if it is not finite.
pub(in crate::fortran) fn decode(bits: u64, size: usize, is_ibm: bool) -> Option<Number> {
    match (is_ibm, size) {
        (false, 4) => Number::shortest(f32::from_bits(bits as u32)),
        (false, _) => Number::shortest(f64::from_bits(bits)),
        (true, _) => shortest_hexadecimal(bits, size),
    }
}

/// The float of `size` bytes that is nearest to a number, or `None` if it is out of range.
pub(in crate::fortran) fn encode(number: &Number, size: usize, is_ibm: bool) -> Option<u64> {
    match (is_ibm, size) {
        (false, 4) => Some(number.to_float::<f32>()).filter(|float| float.is_finite()).map(|f| f.to_bits().into()),
        (false, _) => Some(number.to_float::<f64>()).filter(|float| float.is_finite()).map(f64::to_bits),
        (true, _) => to_hexadecimal(number.to_float(), size, f64::round),
    }
}

/// Tells whether the integers of an unformatted record are likelier to be the bits of reals.
#[derive(Clone, Copy)]
pub(crate) struct RealBits {
    size: usize,
    is_ibm: bool,
}

impl RealBits {
    /// The sizes that data has. An integer with such bits is about 10^9, or with eight bytes 4 × 10^18.
    const USUAL: std::ops::RangeInclusive<f64> = 1e-6..=1e12;
    /// Few integers have the bits of a decimal as short as this.
    const ROUND_DIGITS: usize = 5;

    pub(crate) fn new(size: usize, floats: Floats) -> Self {
        Self { size, is_ibm: floats == Floats::Ibm }
    }

    /// The real of a usual size that has an integer's bits.
    pub(crate) fn real(self, whole: i64) -> Option<Number> {
        let is_large = matches!(self.size, 4 | 8) && whole.unsigned_abs() >> (8 * self.size - 4) > 0;
        let real =
            is_large.then(|| decode(whole as u64 & (u64::MAX >> (64 - 8 * self.size)), self.size, self.is_ibm))??;
        Self::USUAL.contains(&real.to_float::<f64>().abs()).then_some(real)
    }

    /// The first of a variable's values, and the real that it stands for, if all but its zeros look like reals.
    pub(crate) fn misread(self, values: impl Iterator<Item = i64>) -> Option<(i64, Number)> {
        let mut values = values.filter(|&whole| whole != 0).take(1000).peekable();
        let first = values.next().and_then(|whole| Some((whole, self.real(whole)?)))?;
        let is_telling = values.peek().is_some() || first.1.digits.len() <= Self::ROUND_DIGITS;
        (is_telling && values.all(|whole| self.real(whole).is_some())).then_some(first)
    }
}

/// An IBM float is a sign, a power of 16 in excess 64, and a fraction of 24 or 56 bits.
fn fraction_bits(size: usize) -> i32 {
    8 * size as i32 - 8
}

pub(in crate::fortran) fn from_hexadecimal(bits: u64, size: usize) -> f64 {
    let width = fraction_bits(size);
    let (head, fraction) = ((bits >> width) as i32, bits & ((1 << width) - 1));
    let magnitude = libm::ldexp(fraction as f64, 4 * ((head & 0x7F) - 64) - width);
    if head & 0x80 == 0 { magnitude } else { -magnitude }
}

fn to_hexadecimal(value: f64, size: usize, to_whole: fn(f64) -> f64) -> Option<u64> {
    if value == 0.0 {
        return Some(0);
    }
    let width = fraction_bits(size);
    let mut power = (libm::frexp(value).1 + 3).div_euclid(4);
    let mut fraction = to_whole(libm::ldexp(value.abs(), width - 4 * power)) as u64;
    if fraction >> width != 0 {
        (fraction, power) = (fraction >> 4, power + 1);
    }
    let head = u64::try_from(power + 64).ok().filter(|&head| head < 0x80 && value.is_finite())?;
    Some((head | if value < 0.0 { 0x80 } else { 0 }) << width | fraction)
}

/// IBM's compilers rounded and its hardware chopped, so a decimal that gives these bits in either way will do.
fn shortest_hexadecimal(bits: u64, size: usize) -> Option<Number> {
    let value = from_hexadecimal(bits, size);
    let gives_these_bits = |decimal: f64| {
        let ways = [f64::round, f64::trunc].into_iter().filter_map(|way| to_hexadecimal(decimal, size, way));
        // Eight bytes have up to three bits more than an f64, which rounding may carry into its last place.
        let slack = if size == 8 { value.abs() * f64::EPSILON } else { 0.0 };
        ways.map(|bits| from_hexadecimal(bits, size)).any(|stored| (stored - value).abs() <= slack)
    };
    // Any shorter decimal that would do is also what these many digits round to.
    let mut decimals = (if size == 8 { 13 } else { 4 }..17)
        .filter_map(|places| Number::from_scientific(&format!("{value:.places$e}")));
    decimals.find(|decimal| gives_these_bits(decimal.to_float())).or_else(|| Number::shortest(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hexadecimal_floats_have_their_textbook_bits() {
        let cases = [(1, 0, 0x4110_0000), (-118_625, 3, 0xC276_A000), (1, 1, 0x4019_999A), (15_625, 5, 0x4028_0000)];
        for (units, places, bits) in cases {
            let number = Number::from_units(units, places);
            assert_eq!(encode(&number, 4, true), Some(bits), "{number}");
            assert_eq!(decode(bits, 4, true), Some(number));
        }
    }

    #[test]
    fn a_chopped_tenth_is_a_tenth() {
        for (bits, size) in [(0x4019_9999, 4), (0x4019_9999_9999_9999, 8), (0x4019_9999_9999_999A, 8)] {
            assert_eq!(decode(bits, size, true), Some(Number::from_units(1, 1)), "{bits:X}");
        }
    }

    #[test]
    fn six_digits_survive_every_kind_of_float() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let number = Number::from_units(random.i64(-999_999..=999_999), random.u32(0..8));
            let (size, is_ibm) = (if random.bool() { 4 } else { 8 }, random.bool());
            let bits = encode(&number, size, is_ibm).unwrap();
            assert_eq!(decode(bits, size, is_ibm), Some(number), "{size} bytes, IBM {is_ibm}");
        }
    }
}
