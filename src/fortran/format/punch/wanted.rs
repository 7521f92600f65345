//! A value as a user gives it.

use crate::fortran::format::datum::{Datum, Type};
use crate::fortran::format::scan;
use crate::fortran::medium::Floats;
use crate::fortran::number::Number;
use crate::support::wording::quoted;

/// One value, the two parts of a complex one, or none for a null value. A number has no type yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wanted(pub Vec<Datum>);

impl Wanted {
    pub fn of_json(json: &[u8]) -> Option<Self> {
        let one = |json: &[u8]| match json.trim_ascii() {
            word @ (b"true" | b"false") => Some(Datum::Logical(word == b"true")),
            text @ [b'"', ..] => serde_json::from_slice::<String>(text).ok().map(|text| Datum::Text(text.into())),
            b"null" => Some(Datum::Missing),
            digits => Number::parse(digits).map(Datum::real),
        };
        match json.trim_ascii() {
            b"null" => Some(Vec::new()),
            [b'[', parts @ .., b']'] => {
                parts.split(|&byte| byte == b',').map(one).collect::<Option<Vec<_>>>().filter(|all| all.len() == 2)
            }
            other => one(other).map(|one| vec![one]),
        }
        .map(Self)
    }

    /// As it is typed after a name. A text needs no quotes.
    pub fn of_typed(text: &str, is_text: bool) -> Self {
        let word = text.trim();
        let within = |open, close| word.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        let number = |text: &str| Number::parse(text.trim().as_bytes()).filter(|_| !text.trim().contains(' '));
        let pair = within('(', ')').and_then(|inner| inner.split_once(','));
        let truth = ["F", "FALSE", "T", "TRUE"].iter().position(|it| it.eq_ignore_ascii_case(word.trim_matches('.')));
        Self(match within('\'', '\'').or(within('"', '"')) {
            Some(inner) => vec![Datum::Text(inner.into())],
            None if is_text => vec![Datum::Text(text.into())],
            None if let Some(number) = number(word) => vec![Datum::real(number)],
            None if let Some((real, imaginary)) = pair.and_then(|parts| number(parts.0).zip(number(parts.1))) => {
                vec![Datum::real(real), Datum::real(imaginary)]
            }
            None if let Some(index) = truth => vec![Datum::Logical(index >= 2)],
            None if word == "null" => Vec::new(),
            None => vec![Datum::Text(text.into())],
        })
    }

    /// Whether these are its parts, as far as a program could tell.
    pub fn is(&self, found: &[Datum]) -> bool {
        let found = if found == [Datum::Missing] { &[] } else { found };
        self.0.len() == found.len() && self.0.iter().zip(found).all(|(own, other)| is_same(own, other))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.0[..], [Datum::Text(_)])
    }

    /// Its parts, for a variable that has one or two.
    pub fn parts(&self, count: usize) -> Result<Vec<Datum>, String> {
        match (&self.0[..], count) {
            ([], _) => Ok(vec![Datum::Missing; count]),
            (parts, _) if parts.len() == count => Ok(parts.to_vec()),
            (_, 2) => Err(format!("{self} is not a complex number, which has two parts")),
            _ => Err(format!("{self} is more than one value")),
        }
    }
}

impl std::fmt::Display for Wanted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0[..] {
            [] => f.write_str("null"),
            [one] => f.write_str(&shown(one)),
            parts => write!(f, "({})", parts.iter().map(shown).collect::<Vec<_>>().join(",")),
        }
    }
}

pub(super) fn shown(datum: &Datum) -> String {
    let mut json = Vec::new();
    datum.spell_json(&mut json);
    if let Datum::Text(_) = datum { quoted(&datum.word()) } else { String::from_utf8_lossy(&json).into() }
}

/// Reals that differ only past the precision of a REAL*8 count as the same, since Python keeps no more of them.
pub(super) fn is_same(wanted: &Datum, found: &Datum) -> bool {
    match (wanted, found) {
        (Datum::Text(_), Datum::Text(_)) => wanted.word() == found.word(),
        (Datum::Text(_), Datum::Float { .. }) => found.to_number().is_none() && wanted.word() == found.word(),
        (_, Datum::Integer(whole)) => wanted.to_number().and_then(|number| number.units(0)) == Some(*whole),
        (_, Datum::Float { .. } | Datum::Decimal { .. } | Datum::Long(_)) => {
            let own = wanted.to_float(Type::Real(8)).map(f64::to_bits);
            let shortest = || found.to_number().map(|number| number.to_float::<f64>().to_bits());
            own.is_some() && (own == found.to_float(Type::Real(8)).map(f64::to_bits) || own == shortest())
        }
        _ => wanted == found,
    }
}

/// The value as one of a type. FORTRAN 66 kept text in any type, if its field `takes_text`.
pub(super) fn typed(wanted: &Datum, kind: Type, takes_text: bool) -> Result<Datum, String> {
    let found = match (wanted, kind) {
        (Datum::Missing, _) => Some(Datum::Missing),
        (Datum::Text(_), _) if takes_text => {
            let text = wanted.word();
            if text.contains(['\n', '\r', '\u{85}', '\0']) {
                return Err(format!("{} has a character that would end its record", shown(wanted)));
            } else if text.chars().count() > kind.size() {
                return Err(format!("{} does not fit {kind}", shown(wanted)));
            }
            Some(Datum::Text(text.into()))
        }
        _ if takes_text => return Err(format!("{} is not text", shown(wanted))),
        (Datum::Text(word), Type::Real(_)) => {
            scan::special(word).map(|value| Datum::Float { bits: value.to_bits(), size: 8, floats: Floats::Ieee })
        }
        (Datum::Logical(_), Type::Logical(_)) => Some(wanted.clone()),
        (_, Type::Integer(_)) if let Some(number) = wanted.to_number().filter(|number| number.places() == 0) => {
            let whole = number.units(0).filter(|&whole| kind.holds(whole));
            Some(Datum::Integer(whole.ok_or_else(|| format!("{} does not fit {kind}", shown(wanted)))?))
        }
        (_, Type::Real(_)) if let Some(value) = wanted.to_float(kind) => {
            if value.is_infinite() && wanted.to_number().is_some() {
                return Err(format!("{} does not fit {kind}", shown(wanted)));
            }
            Some(wanted.clone())
        }
        _ => None,
    };
    found.ok_or_else(|| format!("{} is not {}", shown(wanted), kind.noun()))
}
