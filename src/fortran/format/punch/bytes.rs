//! The values of an unformatted record.

use super::wanted::{is_same, shown, typed};
use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::medium::{Floats, Medium, floats};

/// The bytes of a value, unless those that were `found` give it already.
pub fn punch_bytes(
    kind: Type,
    wanted: &Datum,
    found: Option<&Datum>,
    medium: Medium,
) -> Result<Option<Vec<u8>>, String> {
    if found.is_some_and(|found| is_same(wanted, found)) {
        return Ok(None);
    }
    let (size, kind_of_floats, mut bytes) = (kind.size(), medium.floats_or_usual(), Vec::new());
    let value = typed(wanted, kind, matches!(kind, Type::Character(_)))?;
    let bits = match value {
        Datum::Missing => return Err("null cannot be put in an unformatted record".into()),
        Datum::Text(_) => {
            let lacking = |letter| format!("{} has no character {letter:?}", medium.encoding);
            bytes = medium.encoding.encode(&value.word()).map_err(lacking)?;
            let blanks =
                size.checked_sub(bytes.len()).ok_or_else(|| format!("{} does not fit {kind}", shown(wanted)))?;
            bytes.extend(medium.encoding.encode(&" ".repeat(blanks)).map_err(lacking)?);
            return Ok(Some(bytes));
        }
        _ if size > 8 => return Err(format!("{kind} is written only as text")),
        Datum::Integer(whole) => whole as u64,
        Datum::Logical(truth) => truth.into(),
        _ => {
            let special = value.to_float(kind).filter(|_| kind_of_floats == Floats::Ieee);
            let bits = match value.to_number() {
                Some(number) => floats::encode(&number, size, kind_of_floats),
                None => special.map(|it| if size == 4 { (it as f32).to_bits().into() } else { it.to_bits() }),
            };
            let bits = bits.ok_or_else(|| format!("{} does not fit {kind}", shown(wanted)))?;
            let stored = Datum::Float { bits, size: size as u8, floats: kind_of_floats };
            if !is_same(wanted, &stored) {
                return Err(format!("{} would come back from {kind} as {}", shown(wanted), shown(&stored)));
            }
            bits
        }
    };
    medium.put(bits, size, &mut bytes);
    Ok(Some(bytes))
}
