//! What two results may differ in.

use crate::compare::{Rules, Tolerance, glob, pattern};
use crate::message::Setting;
use crate::request::settings::{Fields, Visitor};
use crate::support::wording::quoted;
use crate::{Error, Result};

/// The differences that are listed for each file, unless more are asked for.
pub(crate) const USUALLY_LISTED: usize = 20;

/// What does not count as a difference. The eight files are compared exactly, whatever it says of numbers and lines.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Leeway {
    /// How far apart two reals may be.
    pub tolerance: Tolerance,
    /// Regular expressions. A line, a key, a column or a variable that matches one is dropped.
    pub ignore: Vec<String>,
    /// The files and folders of a tree to leave out, by names that may have `*` and `?` in them.
    pub exclude: Vec<String>,
}

impl Fields for Leeway {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { tolerance: Tolerance { rtol, atol, last_digit }, ignore, exclude } = self;
        each(Setting::RTOL, rtol);
        each(Setting::ATOL, atol);
        each(Setting::LAST_DIGIT, last_digit);
        each(Setting::IGNORE, ignore);
        each(Setting::EXCLUDE, exclude);
    }
}

impl Leeway {
    pub(crate) fn rules(&self, max_listed: Option<usize>) -> Result<Rules> {
        let compiled = |setting: Setting, texts: &[String], compile: fn(&str) -> std::result::Result<_, _>| {
            let refusal =
                |text: &str, cause| Error::invalid(setting, format!("{} is not valid: {cause}", quoted(text)));
            let one = |text: &String| match compile(text) {
                Err(fault) => Err(refusal(text, format!("{fault}; a backslash makes a sign such as * or ( plain"))),
                Ok(_) if text.is_empty() => Err(refusal(text, "it would match everything".into())),
                Ok(found) => Ok(found),
            };
            texts.iter().map(one).collect::<Result<Vec<_>>>()
        };
        let (ignore, exclude) =
            (compiled(Setting::IGNORE, &self.ignore, pattern)?, compiled(Setting::EXCLUDE, &self.exclude, glob)?);
        Ok(Rules { tolerance: self.tolerance, ignore, exclude, max_listed, ..Rules::default() })
    }

    /// Its tolerances replace those of `own`, and its patterns join them.
    pub(crate) fn over(&self, own: Self) -> Self {
        let (Tolerance { rtol, atol, last_digit }, usual) = (self.tolerance, own.tolerance);
        Self {
            tolerance: Tolerance {
                rtol: rtol.or(usual.rtol),
                atol: atol.or(usual.atol),
                last_digit: last_digit.or(usual.last_digit),
            },
            ignore: [own.ignore, self.ignore.clone()].concat(),
            exclude: [own.exclude, self.exclude.clone()].concat(),
        }
    }
}
