//! How a setting appears on the command line. What it accepts comes from the request's own field.

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ValueHint};

use crate::message::Setting;
use crate::request::settings::{Count, Form, Kind, aliases};

#[derive(Clone, Copy)]
pub(super) struct Flag {
    pub(super) setting: Setting,
    /// The name of its value; empty for a switch.
    pub(super) value: &'static str,
    pub(super) help: &'static str,
    pub(super) heading: Option<&'static str>,
    pub(super) role: Role,
    pub(super) short: Option<char>,
    /// Spellings that the help does not show.
    pub(super) aliases: &'static [&'static str],
    /// Help for its choices, by name. With none, the choices are not listed.
    pub(super) choices: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Optional,
    /// Unless a settings file is given, which may hold it.
    Required,
    Hidden,
    /// It has no flag, and is known by its place.
    Argument {
        is_required: bool,
    },
}

pub(super) const fn flag(setting: Setting, value: &'static str, help: &'static str) -> Flag {
    Flag { setting, value, help, heading: None, role: Role::Optional, short: None, aliases: &[], choices: &[] }
}

pub(super) const fn switch(setting: Setting, help: &'static str) -> Flag {
    flag(setting, "", help)
}

pub(super) const fn argument(setting: Setting, value: &'static str, help: &'static str) -> Flag {
    flag(setting, value, help).role(Role::Argument { is_required: true })
}

impl Flag {
    pub(super) const fn under(self, heading: &'static str) -> Self {
        Self { heading: Some(heading), ..self }
    }

    pub(super) const fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(super) const fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    pub(super) const fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(super) const fn choices(self, choices: &'static [(&'static str, &'static str)]) -> Self {
        Self { choices, ..self }
    }

    /// `test` says why a text is no value for the field.
    pub(super) fn arg(
        &self,
        Form { count, kind }: Form,
        test: impl Fn(&std::ffi::OsStr) -> Result<(), String> + Clone + Send + Sync + 'static,
    ) -> Arg {
        let key = self.setting.key();
        let arg = Arg::new(key).help(self.help).help_heading(self.heading).hide(self.role == Role::Hidden);
        let is_required = matches!(self.role, Role::Required | Role::Argument { is_required: true });
        let arg = if is_required { arg.required_unless_present(Setting::SETTINGS.key()) } else { arg };
        let arg = match self.role {
            Role::Argument { .. } => arg,
            _ => arg.long(key).short(self.short).aliases(self.aliases).visible_aliases(aliases(self.setting)),
        };
        let arg = match count {
            Count::Switch => return arg.action(ArgAction::SetTrue),
            Count::One => arg.action(ArgAction::Set),
            Count::Several | Count::MostlyOne => arg.action(ArgAction::Append),
            Count::Listed => arg.action(ArgAction::Append).value_delimiter(','),
        };
        // A position or a size may begin with a minus sign and be no number.
        let may_be_signed = self.setting == Setting::CENT || kind == Kind::Pair(':');
        let arg = arg.value_name(self.value).allow_hyphen_values(may_be_signed);
        let tested = OsStringValueParser::new().try_map(move |text| test(&text));
        match kind {
            Kind::Choice(choices) => arg
                .value_parser(PossibleValuesParser::new(choices.into_iter().map(|words| self.choice(words))))
                .ignore_case(true)
                .hide_possible_values(self.choices.is_empty()),
            Kind::Path(_) => arg.value_parser(tested).value_hint(ValueHint::AnyPath),
            _ => arg.value_parser(tested).allow_negative_numbers(true),
        }
    }

    fn choice(&self, words: &'static str) -> PossibleValue {
        let mut words = words.split(' ');
        let name = words.next().unwrap_or_default();
        let help = self.choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
        PossibleValue::new(name).aliases(words).help(help)
    }
}
