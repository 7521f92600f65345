//! Between short decimals and the floats that are nearest to them, without going through text.

const POWERS: [f64; 23] = {
    let (mut powers, mut index) = ([1.0; 23], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

/// The `f64` that is nearest to `digits` × 10^`exponent`.
#[inline(always)]
pub(in crate::fortran) fn double(digits: i64, exponent: i16) -> f64 {
    // Both factors are exact, so there is one rounding.
    match POWERS.get(usize::from(exponent.unsigned_abs())).filter(|_| digits.unsigned_abs() < 1 << 53) {
        Some(power) if exponent < 0 => digits as f64 / power,
        Some(power) => digits as f64 * power,
        None => long_double(digits, exponent),
    }
}

fn long_double(digits: i64, exponent: i16) -> f64 {
    let places = u32::from(exponent.unsigned_abs());
    // 10^k is 5^k × 2^k, and the quotient by the first has all the bits that rounding needs.
    let Some(power) = 5_u64.checked_pow(places).filter(|_| exponent < 0 && digits != 0) else {
        return parsed(digits, exponent);
    };
    let (size, up, down) = (digits.unsigned_abs(), digits.unsigned_abs().leading_zeros(), power.leading_zeros());
    let (dividend, divisor) = (u128::from(size << up) << 62, u128::from(power << down));
    let quotient = dividend / divisor;
    let sticky = quotient as i64 | i64::from(quotient * divisor != dividend);
    let scale = f64::from_bits(u64::from(1023 + down - up - 62 - places) << 52);
    (sticky as f64 * scale).copysign(digits as f64)
}

#[cold]
fn parsed<F: std::str::FromStr + Default>(digits: i64, exponent: i16) -> F {
    format!("{digits}e{exponent}").parse().unwrap_or_default()
}

/// The same as an `f32`.
#[inline(always)]
pub(in crate::fortran) fn single(digits: i64, exponent: i16) -> f32 {
    const DROPPED: u64 = (1 << 29) - 1;
    let near = double(digits, exponent);
    // Rounding twice goes wrong only from halfway between two floats, which for tiny ones is anywhere.
    let is_doubtful = near.to_bits() & DROPPED == DROPPED / 2 + 1 || (digits != 0 && near.abs() < 1e-37);
    if is_doubtful { parsed(digits, exponent) } else { near as f32 }
}

/// Whether a decimal is sure to be the shortest that gives its nearest float of `size` bytes.
#[inline(always)]
pub(in crate::fortran) fn comes_back(digits: i64, exponent: i16, size: usize) -> bool {
    let (limit, range) = if size == 4 { (1_000_000, 30) } else { (1_000_000_000_000_000, 290) };
    digits.unsigned_abs() < limit && exponent.unsigned_abs() < range
}

/// The decimal that [`comes_back`] from a float of `size` bytes, if there is one of a usual size.
#[inline(always)]
pub(in crate::fortran) fn short_decimal(value: f64, size: usize) -> Option<(i64, i16)> {
    let most = if size == 4 { 6 } else { 15 };
    // The digits before the point, or one fewer. 1233 / 4096 is about log10(2).
    let whole = (((((value.to_bits() >> 52) & 0x7FF) as i32 - 1023) * 1233) >> 12) + 1;
    let mut places = if value == 0.0 { 0 } else { usize::try_from(most - whole).ok()? };
    if value.abs() * POWERS.get(places)? >= POWERS[most as usize] {
        places = places.checked_sub(1)?;
    }
    let digits = (value * POWERS[places] + 0.5_f64.copysign(value)) as i64;
    let exponent = -(places as i16);
    let back = if size == 4 { single(digits, exponent).into() } else { double(digits, exponent) };
    (back.to_bits() == value.to_bits() && comes_back(digits, exponent, size)).then_some((digits, exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_gives_the_float_that_its_text_parses_to_and_a_short_one_comes_back() {
        let (mut random, mut short) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..100_000 {
            let (digits, exponent) = (random.i64(..) >> random.u32(..64), random.i16(-50..40));
            assert_eq!(double(digits, exponent), parsed::<f64>(digits, exponent), "{digits}e{exponent}");
            assert_eq!(single(digits, exponent), parsed::<f32>(digits, exponent), "{digits}e{exponent}");
            for (value, size) in [(single(digits, exponent).into(), 4), (double(digits, exponent), 8)] {
                if let Some(back) = short_decimal(value, size).filter(|_| comes_back(digits, exponent, size)) {
                    assert_eq!(double(back.0, back.1), double(digits, exponent));
                    short += 1;
                }
            }
        }
        assert!(short > 10_000);
    }
}
