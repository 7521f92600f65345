//! What the first numbers of an unformatted file say of its byte order.

use crate::fortran::format::Type;
use crate::fortran::medium::{Floats, Medium, floats};
use crate::message::{Message, Setting, message};

const SAMPLED_NUMBERS: usize = 256;
/// The sizes that data has.
const USUAL_REALS: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

#[derive(Default)]
pub struct Evidence {
    seen: usize,
    /// The numbers that are not 0, and those of them that make sense only as they are read, or only in the other order.
    telling: usize,
    for_own: usize,
    for_other: usize,
    /// The first of the latter, in both orders.
    example: Option<(String, String)>,
}

impl Evidence {
    #[inline(always)]
    pub fn is_enough(&self) -> bool {
        self.seen >= SAMPLED_NUMBERS
    }

    pub fn add(&mut self, bytes: &[u8], kind: Type, medium: Medium) {
        self.seen += 1;
        let (size, is_little) = (bytes.len(), medium.is_little_endian());
        if !matches!(kind, Type::Integer(2..=8) | Type::Real(4 | 8)) || bytes.iter().all(|&byte| byte == 0) {
            return;
        }
        let [own, other] = [is_little, !is_little].map(|order| Medium::integer(bytes, order));
        let real = |whole, kind| floats::value(floats::bits_of(whole, size), size, kind);
        let (reals, is_real) =
            ([real(own, medium.floats_or_usual()), real(other, Floats::Ieee)], matches!(kind, Type::Real(_)));
        let [is_own, is_other] = match is_real {
            true => reals.map(|real| USUAL_REALS.contains(&real.abs())),
            false => [(own, other), (other, own)].map(|(one, two)| one.unsigned_abs() < two.unsigned_abs() / 8),
        };
        self.telling += 1;
        self.for_own += usize::from(is_own && !is_other);
        if is_other && !is_own {
            self.for_other += 1;
            let shown = || {
                if is_real { reals.map(|real| format!("{real:.4e}")) } else { [own, other].map(|it| it.to_string()) }
            };
            self.example.get_or_insert_with(|| shown().into());
        }
    }

    /// A warning, if the other order is far likelier.
    pub fn doubt(&self, medium: Medium) -> Option<Message> {
        let (own, other) =
            self.example.as_ref().filter(|_| self.for_other > 4 * self.for_own && 3 * self.for_other > self.telling)?;
        let order = Setting::BYTE_ORDER.word(if medium.is_little_endian() { "big" } else { "little" });
        Some(message![
            "the byte order is likely to be wrong: ",
            order,
            " gives far likelier numbers, such as {other} for {own}"
        ])
    }
}
