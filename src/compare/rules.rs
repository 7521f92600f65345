//! What counts as a difference.

use std::io::ErrorKind;
use std::path::Path;

use regex_lite::Regex;
use serde::Serialize;

use super::number::{Deviation, Digits, Printed};
use crate::limits::Interrupt;
use crate::thesis::rdwr::ReadOptions;

/// How far apart two reals may be. They agree if any one of these allows it. Two integers must be equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// As a share of the one that is larger in size.
    pub rtol: Option<f64>,
    /// As a difference.
    pub atol: Option<f64>,
    /// In units of the last printed place.
    pub last_digit: Option<u32>,
}

/// The digits are exact and a tolerance is binary, so an error that just equals it needs this much room.
pub(super) const ROUNDING: f64 = 1.0 + 1e-13;

impl Tolerance {
    fn allows(&self, Deviation { absolute, relative, units }: Deviation) -> bool {
        let limits = [(self.rtol, relative), (self.atol, absolute), (self.last_digit.map(f64::from), units)];
        limits.iter().any(|(limit, error)| limit.is_some_and(|limit| *error <= limit * ROUNDING))
    }
}

/// How two fields compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Likeness {
    Same,
    Tolerated(Deviation),
    Reals(Deviation),
    Integers(Deviation),
    /// One at least is no number.
    Other,
}

impl Likeness {
    pub(super) fn counts(self) -> bool {
        !matches!(self, Self::Same | Self::Tolerated(_))
    }
}

/// What is wanted of one comparison.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) tolerance: Tolerance,
    /// For lines, and for the names of members, columns and variables.
    pub(crate) ignore: Vec<Regex>,
    /// For the files of a tree.
    pub(crate) exclude: Vec<Regex>,
    /// The most differences to list for each file, if not all.
    pub(crate) max_listed: Option<usize>,
    /// The medium, and any program that reads both sides.
    pub(crate) reading: ReadOptions,
    /// Whether B is a new run of what A keeps. Every lone file then counts, and so does one that cannot be read.
    pub(crate) is_rerun: bool,
    pub(crate) interrupt: Interrupt,
}

impl Rules {
    /// Ends the work on a file once the caller has asked for that.
    pub(super) fn mind_interrupt(&self, file: &Path) -> crate::Result<()> {
        if self.interrupt.is_raised() { Err(crate::Error::io(file, ErrorKind::Interrupted.into())) } else { Ok(()) }
    }

    pub(super) fn ignores(&self, text: &str) -> bool {
        self.ignore.iter().any(|pattern| pattern.is_match(text))
    }

    /// `name` leads from the tree's root.
    pub(crate) fn excludes(&self, name: &str) -> bool {
        self.exclude.iter().any(|pattern| pattern.is_match(name))
    }

    /// Whether anything is asked that the eight files have no use for.
    pub(super) fn is_lenient(&self) -> bool {
        self.tolerance != Tolerance::default() || !self.ignore.is_empty()
    }

    /// Two fields that may be numbers. Their spelling says whether they are reals.
    pub(super) fn fields(&self, a: &str, b: &str) -> Likeness {
        self.numbers(a, b, false, Digits::Printed)
    }

    pub(super) fn numbers(&self, a: &str, b: &str, are_reals: bool, digits: Digits) -> Likeness {
        let (Some(own), Some(other)) = (Printed::parse(a), Printed::parse(b)) else { return words(a, b) };
        match own.deviation(&other, digits) {
            None => Likeness::Same,
            Some(deviation) if !(are_reals || own.is_real || other.is_real) => Likeness::Integers(deviation),
            Some(deviation) if self.tolerance.allows(deviation) => Likeness::Tolerated(deviation),
            Some(deviation) => Likeness::Reals(deviation),
        }
    }
}

/// Two fields that are no numbers.
pub(super) fn words(a: &str, b: &str) -> Likeness {
    if a == b || special(a).is_some_and(|own| special(b) == Some(own)) { Likeness::Same } else { Likeness::Other }
}

/// One name for each real that is not finite, however a compiler spells it.
pub(super) fn special(word: &str) -> Option<&'static str> {
    let name = word.strip_prefix(['+', '-']).unwrap_or(word);
    let is_any = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let infinity = if word.starts_with('-') { "-Infinity" } else { "Infinity" };
    is_any(&["nan", "nanq"]).then_some("NaN").or(is_any(&["inf", "infinity"]).then_some(infinity))
}

pub(crate) fn pattern(text: &str) -> Result<Regex, regex_lite::Error> {
    Regex::new(text)
}

/// A name with `*` and `?` in it, which matches a file or a folder at any depth.
pub(crate) fn glob(text: &str) -> Result<Regex, regex_lite::Error> {
    let escaped = regex_lite::escape(text.trim_end_matches('/'));
    Regex::new(&format!("(^|/){}$", escaped.replace(r"\*", "[^/]*").replace(r"\?", "[^/]")))
}
