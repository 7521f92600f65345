//! Binary floats, of IEEE, IBM and the VAX, to and from the decimals that they stand for.
//!
//! A float's bits are its bytes as an integer of its machine, so those of the VAX have their halfwords in reverse.

use super::description::Floats;
use crate::fortran::number::Number;

/// The shortest decimal that stands for a float of `size` bytes, or `None` if it is not finite.
pub(in crate::fortran) fn decode(bits: u64, size: usize, floats: Floats) -> Option<Number> {
    match (floats, size) {
        (Floats::Ieee, 4) => Number::shortest(f32::from_bits(bits as u32)),
        (Floats::Ieee, _) => Number::shortest(f64::from_bits(bits)),
        _ => shortest_foreign(bits, size, floats),
    }
}

/// The float of `size` bytes that is nearest to a number, or `None` if it is out of range.
pub(in crate::fortran) fn encode(number: &Number, size: usize, floats: Floats) -> Option<u64> {
    match (floats, size) {
        (Floats::Ieee, 4) => Some(number.to_float::<f32>()).filter(|it| it.is_finite()).map(|it| it.to_bits().into()),
        (Floats::Ieee, _) => Some(number.to_float::<f64>()).filter(|it| it.is_finite()).map(f64::to_bits),
        (Floats::Ibm, _) => to_hexadecimal(number.to_float(), size, f64::round),
        _ => to_vax(number.to_float(), size, floats),
    }
}

#[inline]
pub(in crate::fortran) fn value(bits: u64, size: usize, floats: Floats) -> f64 {
    match (floats, size) {
        (Floats::Ieee, 4) => f32::from_bits(bits as u32).into(),
        (Floats::Ieee, _) => f64::from_bits(bits),
        (Floats::Ibm, _) => from_hexadecimal(bits, size),
        _ => from_vax(bits, size, floats),
    }
}

/// The bits of a value of `size` bytes, without the copies of its sign.
#[inline(always)]
pub(in crate::fortran) fn bits_of(whole: i64, size: usize) -> u64 {
    whole as u64 & (u64::MAX >> (64 - 8 * size))
}

/// Tells whether the integers of an unformatted record are likelier to be the bits of reals.
#[derive(Clone, Copy)]
pub(crate) struct RealBits {
    size: usize,
    floats: Floats,
}

impl RealBits {
    /// The sizes that data has. An integer with such bits is about 10^9, or with eight bytes 4 × 10^18.
    const USUAL: std::ops::RangeInclusive<f64> = 1e-6..=1e12;
    /// Few integers have the bits of a decimal as short as this.
    const ROUND_DIGITS: usize = 5;

    pub(crate) fn new(size: usize, floats: Floats) -> Self {
        Self { size, floats }
    }

    /// The real of a usual size that has an integer's bits.
    pub(crate) fn real(self, whole: i64) -> Option<Number> {
        let is_large = matches!(self.size, 4 | 8) && whole.unsigned_abs() >> (8 * self.size - 4) > 0;
        // The VAX has its exponent in the low half, where any large integer may have one.
        let is_large = is_large && matches!(self.floats, Floats::Ieee | Floats::Ibm);
        let real = is_large.then(|| decode(bits_of(whole, self.size), self.size, self.floats))??;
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

fn from_hexadecimal(bits: u64, size: usize) -> f64 {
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

/// A VAX float is a sign, a power of 2, and a fraction from a half up whose first bit is left out. These are the bits
/// of that fraction, and the excess of the power.
fn vax_parts(size: usize, floats: Floats) -> (i32, i32) {
    if size == 8 && floats == Floats::VaxG { (52, 1024) } else { (8 * size as i32 - 9, 128) }
}

fn with_halfwords_reversed(bits: u64, size: usize) -> u64 {
    (0..size / 2).fold(0, |all, index| all << 16 | bits >> (16 * index) & 0xFFFF)
}

fn from_vax(bits: u64, size: usize, floats: Floats) -> f64 {
    let (bits, (width, excess)) = (with_halfwords_reversed(bits, size), vax_parts(size, floats));
    let (is_negative, power) = (bits >> (8 * size - 1) == 1, (bits >> width) as i32 % (2 * excess));
    let magnitude = libm::ldexp((bits & ((1 << width) - 1) | 1 << width) as f64, power - excess - width - 1);
    match (power, is_negative) {
        (0, false) => 0.0,
        // The reserved operand.
        (0, true) => f64::NAN,
        (_, false) => magnitude,
        (_, true) => -magnitude,
    }
}

fn to_vax(value: f64, size: usize, floats: Floats) -> Option<u64> {
    if value == 0.0 {
        return Some(0);
    }
    let ((fraction, power), (width, excess)) = (libm::frexp(value.abs()), vax_parts(size, floats));
    let power = u64::try_from(power + excess).ok().filter(|&power| power > 0 && value.is_finite())?;
    // A fraction that is rounded up to 1 carries into the power.
    let rest = libm::ldexp(fraction, width + 1).round() as u64 - (1 << width);
    let magnitude = power.checked_mul(1 << width)?.checked_add(rest).filter(|bits| bits >> (8 * size - 1) == 0)?;
    Some(with_halfwords_reversed(magnitude | u64::from(value < 0.0) << (8 * size - 1), size))
}

/// IBM's compilers rounded and its hardware chopped, so a decimal that gives these bits in either way will do.
fn shortest_foreign(bits: u64, size: usize, floats: Floats) -> Option<Number> {
    let own = value(bits, size, floats);
    let gives_these_bits = |decimal: f64| {
        let ways = match floats {
            Floats::Ibm => [f64::round, f64::trunc].map(|way| to_hexadecimal(decimal, size, way)),
            _ => [to_vax(decimal, size, floats), None],
        };
        // Eight bytes have up to three bits more than an f64, which rounding may carry into its last place.
        let slack = if size == 8 && floats != Floats::VaxG { own.abs() * f64::EPSILON } else { 0.0 };
        ways.into_iter().flatten().any(|bits| (value(bits, size, floats) - own).abs() <= slack)
    };
    // Any shorter decimal that would do is also what these many digits round to.
    let mut decimals =
        (if size == 8 { 13 } else { 4 }..17).filter_map(|places| Number::from_scientific(&format!("{own:.places$e}")));
    decimals.find(|decimal| gives_these_bits(decimal.to_float())).or_else(|| Number::shortest(own))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::keyword::Keyword;

    #[test]
    fn floats_of_the_vax_have_their_textbook_bits() {
        let pi = 3_141_592_653_589_793;
        for (units, places, size, floats, bits) in [
            (1, 0, 4, Floats::VaxD, 0x4080),
            (-35, 1, 4, Floats::VaxG, 0xC160),
            (31_415_927, 7, 4, Floats::VaxD, 0x0FDB_4149),
            (1, 0, 8, Floats::VaxG, 0x4010),
            (pi, 15, 8, Floats::VaxD, 0x68C0_A221_0FDA_4149),
            (pi, 15, 8, Floats::VaxG, 0x2D18_5444_21FB_4029),
        ] {
            let number = Number::from_units(units, places);
            assert_eq!(encode(&number, size, floats), Some(bits), "{number}");
            assert_eq!(decode(bits, size, floats), Some(number));
        }
        assert_eq!(decode(0x8000, 4, Floats::VaxD), None);
        assert_eq!(encode(&Number::shortest(1.8e38).unwrap(), 4, Floats::VaxD), None);
    }

    #[test]
    fn hexadecimal_floats_have_their_textbook_bits() {
        let cases = [(1, 0, 0x4110_0000), (-118_625, 3, 0xC276_A000), (1, 1, 0x4019_999A), (15_625, 5, 0x4028_0000)];
        for (units, places, bits) in cases {
            let number = Number::from_units(units, places);
            assert_eq!(encode(&number, 4, Floats::Ibm), Some(bits), "{number}");
            assert_eq!(decode(bits, 4, Floats::Ibm), Some(number));
        }
    }

    #[test]
    fn a_chopped_tenth_is_a_tenth() {
        for (bits, size) in [(0x4019_9999, 4), (0x4019_9999_9999_9999, 8), (0x4019_9999_9999_999A, 8)] {
            assert_eq!(decode(bits, size, Floats::Ibm), Some(Number::from_units(1, 1)), "{bits:X}");
        }
    }

    #[test]
    fn six_digits_survive_every_kind_of_float() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let number = Number::from_units(random.i64(-999_999..=999_999), random.u32(0..8));
            let (size, floats) = (if random.bool() { 4 } else { 8 }, Floats::ALL[random.usize(..Floats::ALL.len())]);
            let bits = encode(&number, size, floats).unwrap();
            assert_eq!(decode(bits, size, floats), Some(number), "{size} bytes, {floats:?}");
        }
    }
}
