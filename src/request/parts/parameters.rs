//! The centre, the numeric parameters and the sizes, as settings.

use std::ffi::{OsStr, OsString};

use crate::exchange::GivenParameters;
use crate::message::Setting;
use crate::model::{Decimal, Overrides, Parameter};
use crate::request::settings::{Count, Fields, Form, Guarded, Item, Kind, Slot, Visitor};

impl Fields for GivenParameters {
    fn visit(&mut self, each: Visitor<'_>) {
        ThesisParameters(self).visit(each);
        let Self { centre: _, values, sizes } = self;
        Parameter::of_rules().for_each(|parameter| each(parameter.setting(), &mut Given(parameter, values)));
        each(Setting::SIZE, sizes);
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

struct Given<'a>(Parameter, &'a mut Overrides);

impl Slot for Given<'_> {
    fn form(&self) -> Form {
        Form { count: Count::One, kind: Kind::Number }
    }

    fn clear(&mut self) {
        self.0.clear(self.1);
    }

    fn add(&mut self, text: &OsStr) -> Result<(), String> {
        self.0.set(Decimal::parse(text)?, self.1)
    }

    fn texts(&self) -> Vec<OsString> {
        self.0.given(self.1).texts()
    }
}
