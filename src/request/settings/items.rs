//! How each type of value is typed.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use super::slot::{Count, Form, Item, Kind, Slot, text_of};
use crate::exchange::{StreetFilter, TrenchPrice};
use crate::fortran::Records;
use crate::model::{Decimal, Size};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::FileKind;

/// Each row is `Type: its kind, how it is parsed`. Its text is what it displays.
macro_rules! items {
    ($($name:ty: $kind:expr, $parse:expr;)+) => {$(
        impl Item for $name {
            fn kind() -> Kind {
                $kind
            }

            fn parse(text: &OsStr) -> Result<Self, String> {
                $parse(text_of(text)?)
            }

            fn text(&self) -> OsString {
                self.to_string().into()
            }
        }
    )+};
}

items! {
    String: Kind::Text, parsed;
    u32: Kind::Number, parsed;
    u64: Kind::Number, parsed;
    usize: Kind::Number, parsed;
    f64: Kind::Number, parse_size;
    bool: Kind::YesOrNo, parse_answer;
    Decimal: Kind::Number, parse_amount;
    Size: Kind::Pair(':'), parsed;
    StreetFilter: Kind::Text, parsed;
    TrenchPrice: Kind::Pair(':'), parsed;
    Records: Kind::Text, parsed;
    FileKind: Kind::Text, parsed;
}

fn parsed<T: std::str::FromStr<Err: Cause>>(text: &str) -> Result<T, String> {
    text.parse().map_err(Cause::cause)
}

/// Why a text is not valid, without the name of its setting, which the caller adds.
trait Cause: ToString + Sized {
    fn cause(self) -> String {
        self.to_string()
    }
}

impl Cause for String {}
impl Cause for std::convert::Infallible {}
impl Cause for std::num::ParseIntError {}

impl Cause for crate::Error {
    fn cause(self) -> String {
        self.field_and_cause().1.to_string()
    }
}

pub(crate) fn parse_amount(text: &str) -> Result<Decimal, String> {
    if text.contains(',') {
        return Err("write decimals with a point, and no thousands separator".into());
    }
    Decimal::parse_amount(text).map_err(|cause| format!("it {cause}"))
}

/// Takes Fortran's `1D-6` too.
fn parse_size(text: &str) -> Result<f64, String> {
    let size = text.replace(['D', 'd'], "e").parse().ok().filter(|size: &f64| size.is_finite() && *size >= 0.0);
    size.ok_or_else(|| "expected a number that is 0 or more, such as 1e-6".into())
}

fn parse_answer(text: &str) -> Result<bool, String> {
    match &*text.to_ascii_lowercase() {
        "y" | "yes" | "t" | "true" | "on" | "1" => Ok(true),
        "n" | "no" | "f" | "false" | "off" | "0" => Ok(false),
        _ => Err("expected yes or no".into()),
    }
}

impl<T: Keyword> Item for T {
    fn kind() -> Kind {
        Kind::Choice(T::ALL.iter().map(|value| value.words()).collect())
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        let names = || T::ALL.iter().map(|value| value.name()).collect::<Vec<_>>().join(", ");
        T::from_word(text_of(text)?).ok_or_else(|| format!("choose one of {}", names()))
    }

    fn text(&self) -> OsString {
        self.name().into()
    }
}

impl Item for PathBuf {
    fn kind() -> Kind {
        Kind::Path(&[])
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        if text.is_empty() { Err("a path cannot be empty".into()) } else { Ok(text.into()) }
    }

    fn text(&self) -> OsString {
        self.into()
    }
}

impl Item for (String, String) {
    fn kind() -> Kind {
        Kind::Pair('=')
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        let (key, value) = text_of(text)?.split_once('=').ok_or("expected KEY=VALUE")?;
        Ok((key.to_owned(), value.to_owned()))
    }

    fn text(&self) -> OsString {
        format!("{}={}", self.0, self.1).into()
    }
}

impl Item for (String, PathBuf) {
    fn kind() -> Kind {
        Kind::KeyedPath
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        let (key, path) =
            text_of(text)?.split_once('=').filter(|(key, _)| !key.is_empty()).ok_or("expected KEY=FILE")?;
        Ok((key.to_owned(), PathBuf::parse(path.as_ref())?))
    }

    fn text(&self) -> OsString {
        format!("{}={}", self.0, self.1.display()).into()
    }
}

impl Item for Duration {
    fn kind() -> Kind {
        Kind::Number
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        let seconds = text_of(text)?.parse().ok().and_then(|seconds| Self::try_from_secs_f64(seconds).ok());
        seconds.ok_or_else(|| "expected seconds, 0 or more".into())
    }

    fn text(&self) -> OsString {
        // The longest duration, as a float, would round up to one that is too long.
        self.as_secs_f64().min(1e18).to_string().into()
    }
}

/// A fraction from 0 to 1, which may be typed as a percentage.
pub(crate) struct Gap(pub(crate) f64);

impl Item for Gap {
    fn kind() -> Kind {
        Kind::Number
    }

    fn parse(text: &OsStr) -> Result<Self, String> {
        let text = text_of(text)?;
        let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
        let fraction = number.trim().parse::<f64>().ok().map(|value| value / whole);
        let fraction = fraction.filter(|value| (0.0..=1.0).contains(value));
        fraction.map(Self).ok_or_else(|| "expected a fraction from 0 to 1, or a percentage such as 2%".into())
    }

    fn text(&self) -> OsString {
        self.0.to_string().into()
    }
}

impl Slot for bool {
    fn form(&self) -> Form {
        Form { count: Count::Switch, kind: Kind::YesOrNo }
    }

    fn clear(&mut self) {
        *self = false;
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        Item::parse(text).map(|is_on| *self = is_on)
    }

    fn texts(&self) -> Vec<OsString> {
        self.then(|| self.text()).into_iter().collect()
    }
}
