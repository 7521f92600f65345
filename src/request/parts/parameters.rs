//! The centre, the numeric parameters and the sizes, as settings.

use std::ffi::{OsStr, OsString};

use crate::exchange::GivenParameters;
use crate::message::Setting;
use crate::model::{Decimal, Overrides, Parameter, Unit};
use crate::request::settings::{
    Count, Fields, FirstAndRest, Form, Guarded, Kind, Slot, Visitor, parse_amount, text_of,
};

impl Fields for GivenParameters {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { centre, more_centres, values, sizes, local_cables, interconnect_cables } = self;
        each(Setting::CENT, &mut Guarded::of_kind(&mut FirstAndRest(centre, more_centres), Kind::Node));
        Parameter::ALL.into_iter().for_each(|parameter| each(parameter.setting(), &mut Given(parameter, values)));
        each(Setting::SIZE, sizes);
        each(Setting::LOCAL_CABLE, local_cables);
        each(Setting::INTERCONNECT_CABLE, interconnect_cables);
    }
}

/// The seven that a PROBLEM file has.
pub(crate) struct ThesisParameters<'a>(pub(crate) &'a mut GivenParameters);

impl Fields for ThesisParameters<'_> {
    fn visit(&mut self, each: Visitor<'_>) {
        each(Setting::CENT, &mut Guarded::of_kind(&mut self.0.centre, Kind::Node));
        Parameter::of_thesis()
            .for_each(|parameter| each(parameter.setting(), &mut Given(parameter, &mut self.0.values)));
    }
}

/// A share may be typed as a percentage.
pub(crate) fn parse_value(parameter: Parameter, text: &str) -> Result<Decimal, String> {
    match text.strip_suffix('%').filter(|_| parameter.description().unit == Unit::Share) {
        Some(percent) => parse_amount(&format!("{}e-2", percent.trim_end())),
        None => parse_amount(text),
    }
}

struct Given<'a>(Parameter, &'a mut Overrides);

impl Slot for Given<'_> {
    fn form(&self) -> Form {
        Form { count: Count::One, kind: Kind::Number }
    }

    fn clear(&mut self) {
        self.0.clear(self.1);
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        self.0.set(parse_value(self.0, text_of(text)?)?, self.1)
    }

    fn texts(&self) -> Vec<OsString> {
        self.0.given(self.1).texts()
    }
}
