//! The text that gives a value back exactly, in a field or in a list.

use super::wanted::{shown, typed};
use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::format::read::Missing;
use crate::fortran::format::specification::{Blanks, Descriptor};
use crate::fortran::format::{edit, scan};
use crate::fortran::number::Number;

/// With a point, and with an exponent where that saves many zeros.
fn plain(number: &Number) -> String {
    let mut text = Vec::new();
    number.spell(&mut text);
    let text = String::from_utf8_lossy(&text).to_uppercase();
    let (digits, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
    format!("{digits}{}{exponent}", if digits.contains('.') { "" } else { "." })
}

/// The FORMAT's own spelling comes first. A point in the field overrides its decimals, so others may hold more.
fn real(number: &Number, descriptor: Descriptor, scale: i32, blanks: Blanks) -> Option<String> {
    let (sign, digits) = (if number.negative { "-" } else { "" }, String::from_utf8_lossy(&number.digits));
    let (usual, magnitude) = (plain(number), number.magnitude());
    let implied = number.exponent + descriptor.decimals() as i32;
    let zeros = usize::try_from(implied + scale).ok().filter(|&zeros| zeros < descriptor.width);
    let others = [
        usual.clone(),
        usual.replacen(&format!("{sign}0."), &format!("{sign}."), usize::from(magnitude <= 0)),
        format!("{sign}{digits}{}", "0".repeat(zeros.unwrap_or(0))),
        format!("{sign}.{digits}E{magnitude}"),
        format!("{sign}{digits}.E{}", number.exponent),
        format!("{sign}{digits}E{implied}"),
        format!("{sign}0"),
    ];
    let own = edit::real(number, descriptor, scale, false).ok().flatten().map(|text| text.trim().to_owned());
    let comes_back =
        |text: &String| scan::number(text.as_bytes(), descriptor, scale, blanks).is_ok_and(|it| it == *number);
    own.into_iter().chain(others).find(|text| text.len() <= descriptor.width && comes_back(text))
}

pub(super) fn marker(missing: Option<&Missing>) -> Result<String, String> {
    missing
        .map(|missing| missing.first().to_owned())
        .ok_or_else(|| "null cannot be put in a field that has no marker for it".into())
}

/// A number or a logical, without the blanks before it.
pub(super) fn field(value: &Datum, descriptor: Descriptor, scale: i32, blanks: Blanks) -> Result<String, String> {
    let text = match (value, value.to_number()) {
        (Datum::Logical(truth), _) => Some(if *truth { "T" } else { "F" }.into()),
        (Datum::Integer(whole), _) => edit::integer(*whole, descriptor, false),
        (_, Some(number)) => real(&number, descriptor, scale, blanks),
        _ => value.to_float(Type::Real(8)).and_then(|special| edit::special(special, descriptor.width, false)),
    };
    text.map(|text| text.trim().to_owned()).ok_or_else(|| format!("{} does not fit {descriptor}", shown(value)))
}

/// A constant of a list or of a NAMELIST. Without a type, the value says what it is.
pub(super) fn constant(parts: &[Datum], kind: Option<Type>, missing: Option<&Missing>) -> Result<String, String> {
    let one = |part: &Datum| {
        let takes_text = matches!(part, Datum::Text(word) if kind.is_none() || scan::special(word).is_none());
        let own = kind.or(takes_text.then_some(Type::Character(u32::MAX)));
        let value = own.map(|own| typed(part, own, takes_text || matches!(own, Type::Character(_)))).transpose()?;
        let value = value.as_ref().unwrap_or(part);
        Ok::<_, String>(match (value, value.to_number()) {
            (Datum::Text(_), _) => format!("'{}'", value.word().replace('\'', "''")),
            (Datum::Logical(truth), _) => if *truth { ".TRUE." } else { ".FALSE." }.into(),
            (Datum::Integer(whole), _) => whole.to_string(),
            (Datum::Missing, _) => marker(missing)?,
            (_, Some(number))
                if kind.is_none()
                    && number.places() == 0
                    && let Some(whole) = number.units(0).filter(|&it| it != 0 || !number.negative) =>
            {
                whole.to_string()
            }
            (_, Some(number)) => plain(&number),
            _ => value.word(),
        })
    };
    match parts {
        [] => Ok(marker(missing).ok().filter(|marker| !marker.is_empty()).unwrap_or("1*".into())),
        [only] => one(only),
        _ => Ok(format!("({})", parts.iter().map(one).collect::<Result<Vec<_>, _>>()?.join(","))),
    }
}
