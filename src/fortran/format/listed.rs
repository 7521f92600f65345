//! Values as list-directed output spells them. The standard leaves that open, and these are gfortran's fields.

use super::edit;
use super::specification::Descriptor;
use crate::fortran::number::Number;

pub(in crate::fortran) fn integer(value: i64, size: usize) -> String {
    let width = match size {
        1 => 4,
        2 => 6,
        4 => 11,
        _ => 20,
    };
    format!("{value:width$}")
}

/// The width, the digits and those of the exponent.
fn field(size: usize) -> (usize, usize, usize) {
    if size == 4 { (16, 9, 2) } else { (25, 17, 3) }
}

pub(in crate::fortran) fn real(value: f64, size: usize) -> String {
    part(value, size, false)
}

/// In a complex number, one with an exponent has a digit more.
fn part(value: f64, size: usize, is_of_complex: bool) -> String {
    let (width, digits, exponent) = field(size);
    let Some(number) = Number::exactly(value) else { return edit::special(value, width, false).unwrap_or_default() };
    let whole_digits = number.rounded(number.magnitude() - digits as i32).magnitude();
    let (letter, digits) = if (0..=digits as i32).contains(&whole_digits) {
        ('G', digits)
    } else {
        ('S', digits - usize::from(!is_of_complex))
    };
    let descriptor = Descriptor { letter, width, digits: Some(digits), exponent: Some(exponent) };
    edit::real(&number, descriptor, 0, false).ok().flatten().unwrap_or_default()
}

pub(in crate::fortran) fn complex(parts: [f64; 2], size: usize) -> String {
    let [real, imaginary] = parts.map(|value| part(value, size, true));
    format!("{:>1$}", format!("({},{})", real.trim(), imaginary.trim()), 2 * field(size).0 + 3)
}
