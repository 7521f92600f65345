//! A number as it is printed, and how far apart two are. The digits are kept, so equality is exact.

/// As many as an `i128` holds, with room for a difference.
const KEPT_DIGITS: usize = 36;
/// Far beyond any machine's floats.
const EXPONENT_DIGITS: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Printed<'t> {
    is_negative: bool,
    whole: &'t [u8],
    fraction: &'t [u8],
    exponent: Option<i32>,
    /// Whether it has a point or an exponent.
    pub(super) is_real: bool,
}

/// How far apart two unequal numbers are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Deviation {
    pub(super) absolute: f64,
    /// As a share of the one that is larger in size.
    pub(super) relative: f64,
    /// In units of the last printed place.
    pub(super) units: f64,
}

/// Whose last place counts, where two numbers have different ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Digits {
    /// They are as they were printed, so the shorter one may have been rounded.
    Printed,
    /// Their last zeros have been dropped.
    Shortest,
}

/// The digits at the start of a text, and what follows them.
#[inline]
pub(super) fn digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// That of at most 19 digits in all, which follow those of `before`.
#[inline]
fn value(before: u64, digits: &[u8]) -> u64 {
    digits.iter().fold(before, |size, digit| 10 * size + u64::from(digit - b'0'))
}

#[inline]
fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

impl<'t> Printed<'t> {
    /// Takes `12`, `-.5`, `1.5D+03`, `1e-5`, `0.41-101`, and the `0.15E 03` of FORTRAN IV.
    #[inline]
    pub(super) fn parse(text: &'t str) -> Option<Self> {
        let (is_negative, rest) = signed(text.as_bytes());
        let (whole, rest) = digits(rest);
        let (has_point, (fraction, rest)) =
            rest.strip_prefix(b".").map_or((false, (&[][..], rest)), |it| (true, digits(it)));
        let exponent = match rest {
            [] => None,
            [b'E' | b'e' | b'D' | b'd' | b'Q' | b'q', rest @ ..] => Some(rest.strip_prefix(b" ").unwrap_or(rest)),
            [b'+' | b'-', b'1'..=b'9', _, _] if has_point => Some(rest),
            _ => return None,
        };
        let exponent = match exponent.map(signed) {
            Some((is_negative, text)) => {
                let size =
                    (text.len() <= EXPONENT_DIGITS && matches!(digits(text), ([_, ..], []))).then(|| value(0, text))?;
                Some(if is_negative { -(size as i32) } else { size as i32 })
            }
            None => None,
        };
        let is_real = has_point || exponent.is_some();
        (whole.len() + fraction.len() > 0).then_some(Self { is_negative, whole, fraction, exponent, is_real })
    }

    fn significant(&self) -> impl Iterator<Item = u8> + use<'t> {
        self.whole.iter().chain(self.fraction).map(|digit| digit - b'0').skip_while(|&digit| digit == 0)
    }

    /// The power of ten of its last digit.
    fn last_place(&self) -> i64 {
        i64::from(self.exponent.unwrap_or(0)) - self.fraction.len() as i64
    }

    /// Its first digits as a whole number, and the power of ten of the last of those.
    #[inline]
    fn scaled(&self) -> (i128, i64) {
        let (size, dropped) = if self.whole.len() + self.fraction.len() <= 18 {
            (value(value(0, self.whole), self.fraction).into(), 0)
        } else {
            let mut all = self.significant();
            (all.by_ref().take(KEPT_DIGITS).fold(0, |size, digit| 10 * size + i128::from(digit)), all.count())
        };
        (if self.is_negative { -size } else { size }, self.last_place() + dropped as i64)
    }

    /// Its first 18 digits with zeros after them, and the power of ten of the last. Equal numbers have the same.
    pub(super) fn normal(&self) -> (i64, i64) {
        let (size, place) = self.scaled();
        let length = u64::try_from(size.unsigned_abs())
            .map_or_else(|_| size.unsigned_abs().checked_ilog10(), u64::checked_ilog10);
        let Some(length) = length else { return (0, 0) };
        let leading = match length.checked_sub(17) {
            Some(excess) => (size / 10_i128.pow(excess)) as i64,
            None => size as i64 * 10_i64.pow(17 - length),
        };
        (leading, place + i64::from(length) - 17)
    }

    /// `None` if they are equal. A zero has no sign.
    pub(super) fn deviation(&self, other: &Self, kind: Digits) -> Option<Deviation> {
        let (own, others) = (self.scaled(), other.scaled());
        let (a, b, place) = if own.1 == others.1 { (own.0, others.0, own.1) } else { in_one_place(own, others) };
        let is_cut = own.1 > self.last_place() || others.1 > other.last_place();
        let trimmed = |number: &Self| {
            let mut all: Vec<u8> = number.significant().collect();
            all.truncate(all.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1));
            all
        };
        if a == b && !(is_cut && trimmed(self) != trimmed(other)) {
            return None;
        }
        // 0.0E+00 is exact, and an integer has no places to round.
        let has_place = |(number, size): &(&Self, i128)| number.is_real && (*size != 0 || number.exponent.is_none());
        let places = [(self, own.0), (other, others.0)].into_iter().filter(has_place).map(|it| it.0.last_place());
        let unit = if kind == Digits::Printed { places.max() } else { places.min() };
        let difference = as_float(a.abs_diff(b).max(1));
        let times = |power: i64| (difference * power_of_ten(power)).clamp(f64::MIN_POSITIVE, f64::MAX);
        Some(Deviation {
            absolute: times(place),
            relative: difference / as_float(a.unsigned_abs().max(b.unsigned_abs())),
            units: times(place - unit.unwrap_or(place)),
        })
    }
}

#[inline]
fn as_float(size: u128) -> f64 {
    #[cold]
    #[inline(never)]
    fn large(size: u128) -> f64 {
        size as f64
    }
    i64::try_from(size).map_or_else(|_| large(size), |small| small as f64)
}

#[inline]
fn power_of_ten(power: i64) -> f64 {
    match u32::try_from(power.unsigned_abs()).ok().and_then(|size| 10_i64.checked_pow(size)) {
        Some(exact) if power < 0 => 1.0 / exact as f64,
        Some(exact) => exact as f64,
        None => libm::exp10(power as f64),
    }
}

/// Both as whole numbers of one unit. Only digits of the smaller that could not matter are lost.
fn in_one_place((a, a_place): (i128, i64), (b, b_place): (i128, i64)) -> (i128, i128, i64) {
    if a_place < b_place {
        let (b, a, place) = in_one_place((b, b_place), (a, a_place));
        return (a, b, place);
    }
    let (mut a, mut b, mut a_place, mut b_place) = (a, b, a_place, b_place);
    while a_place > b_place && a != 0 && b != 0 {
        if a.unsigned_abs() < const { 10_u128.pow(KEPT_DIGITS as u32) } {
            (a, a_place) = (10 * a, a_place - 1);
        } else {
            (b, b_place) = (b / 10, b_place + 1);
        }
    }
    (a, b, if a == 0 { b_place } else { a_place })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(a: &str, b: &str) -> Option<Deviation> {
        Printed::parse(a).unwrap().deviation(&Printed::parse(b).unwrap(), Digits::Printed)
    }

    #[test]
    fn equality_is_exact_at_any_length_and_size() {
        let long = "1.".to_owned() + &"3".repeat(50);
        for (a, b) in [
            ("0.41-101", "4.1D-102"),
            ("-0.0", "0E5"),
            ("+007", "7.000"),
            ("0.15E 03", "150"),
            (&long, &format!("{long}00")),
        ] {
            assert_eq!(between(a, b), None, "{a} {b}");
            assert_eq!(Printed::parse(a).unwrap().normal(), Printed::parse(b).unwrap().normal(), "{a} {b}");
        }
        for (a, b) in
            [("9007199254740993", "9007199254740992"), ("1Q-4000", "0"), ("1Q4000", "1"), (&long, &format!("{long}1"))]
        {
            assert!(
                between(a, b).is_some_and(|it| it.absolute > 0.0 && it.absolute.is_finite() && it.relative <= 1.0),
                "{a} {b}"
            );
        }
        for other in ["", "-", ".", "E5", "1E", "1-101", "1.5-12", "1.2.3", "1E99999999999"] {
            assert!(Printed::parse(other).is_none(), "{other}");
        }
    }

    #[test]
    fn the_last_place_is_that_of_the_shorter_real() {
        for (a, b, units) in [
            ("0.9999E+00", "0.1000E+01", 0.1),
            ("0.123", "0.1234", 0.4),
            ("2", "2.05", 5.0),
            ("0.0E+00", "0.25E-16", 25.0),
        ] {
            assert!((between(a, b).unwrap().units - units).abs() < 1e-9, "{a} {b}");
        }
    }
}
