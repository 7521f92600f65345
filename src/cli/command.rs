//! One command: its flags come from the fields of its request, and fill that in.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, value_parser};

use super::flag::{Flag, Role};
use super::{shared_flags, signals};
use crate::Result;
use crate::message::Setting;
use crate::request::job::Job;
use crate::request::settings::{Fields, Form, Settings, Slot, Visitor, read_file};
use crate::support::keyword::keywords;

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Done = 0,
    /// A difference was found or a check failed.
    Failed = 1,
    /// Some input was bad.
    BadInput = 2,
}

impl Exit {
    pub(super) fn done_if(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}

/// The settings that say how to print an answer, and so belong to no request.
#[derive(Clone, Copy, Default)]
pub(super) struct Printing {
    pub(super) json: bool,
    pub(super) style: Option<Style>,
    has_styles: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Style {
    Text,
    Markdown,
    Csv,
    Json,
}

keywords!(Style { Text => "text", Markdown => "markdown md", Csv => "csv", Json => "json" });

impl Fields for Printing {
    fn visit(&mut self, each: Visitor<'_>) {
        if self.has_styles {
            each(Setting::FORMAT, &mut self.style);
        }
        each(Setting::JSON, &mut self.json);
    }
}

#[derive(Clone)]
pub(super) struct Help {
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    pub(super) examples: String,
    /// Its own flags, and those of the shared ones that it describes in other words. Arguments come in their order.
    pub(super) flags: Vec<Flag>,
}

type Blank = Arc<dyn Fn() -> Box<dyn Fields> + Send + Sync>;

pub(super) struct Command {
    pub(super) help: Help,
    printing: Printing,
    blank: Blank,
    run: Box<dyn Fn(Settings, Printing) -> Result<Exit>>,
}

impl Command {
    /// `request` has the command's defaults. `show` runs it and prints its answer.
    pub(super) fn new<R>(help: Help, request: R, show: fn(R, Printing) -> Result<Exit>) -> Self
    where
        R: Job + Send + Sync + 'static,
    {
        let has_styles = help.flags.iter().any(|flag| flag.setting == Setting::FORMAT);
        let (blank, printing) = (request.clone(), Printing { has_styles, ..Printing::default() });
        let run = Box::new(move |settings, printing| show(request.clone().filled(settings)?, printing));
        Self { help, printing, blank: Arc::new(move || Box::new(blank.clone())), run }
    }

    /// Each field that has a flag or is an argument.
    fn flags(&self) -> Vec<(Flag, Form)> {
        let mut flags = Vec::new();
        let mut add = |setting, slot: &mut dyn Slot| {
            let own = self.help.flags.iter().copied().find(|flag| flag.setting == setting);
            let flag = own.or_else(|| shared_flags::find(setting));
            // The module is the command's own name.
            debug_assert!(flag.is_some() || setting == Setting::MODULE, "{} has no help", setting.key());
            flags.extend(flag.map(|flag| (flag, slot.form())));
        };
        (self.blank)().visit(&mut add);
        self.printing.clone().visit(&mut add);
        flags
    }

    /// Without its flags, which take a while to make.
    pub(super) fn outline(&self) -> clap::Command {
        clap::Command::new(self.help.name).about(self.help.about).after_help(&self.help.examples)
    }

    pub(super) fn parser(&self) -> clap::Command {
        let arg = |(flag, form): (Flag, Form)| {
            let (blank, setting) = (self.blank.clone(), flag.setting);
            flag.arg(form, move |text| test(&mut *blank(), setting, text))
        };
        let key = Setting::SETTINGS.key();
        let help = "A TOML file whose keys are these flags' names, with `input` for the input; flags override it";
        let settings = Arg::new(key).long(key).value_name("FILE").value_parser(value_parser!(PathBuf)).help(help);
        self.outline().args(self.flags().into_iter().map(arg)).arg(settings)
    }

    pub(super) fn run(&self, matches: &ArgMatches) -> Result<Exit> {
        let file = matches.get_one::<PathBuf>(Setting::SETTINGS.key());
        let mut settings = file.map_or_else(|| Ok(Settings::default()), |file| read_file(file))?;
        let texts = |flag: &Flag| -> Vec<OsString> {
            let is_given = matches.value_source(flag.setting.key()) == Some(ValueSource::CommandLine);
            matches.get_raw(flag.setting.key()).filter(|_| is_given).into_iter().flatten().map(Into::into).collect()
        };
        let flags = self.flags().into_iter().map(|(flag, _)| (flag, texts(&flag)));
        let (mut arguments, flags): (Vec<_>, Vec<_>) = flags.partition(|it| matches!(it.0.role, Role::Argument { .. }));
        if settings.has(Setting::INPUT) {
            leave_out_the_input(&mut arguments);
        }
        for (flag, texts) in arguments.into_iter().chain(flags).filter(|(_, texts)| !texts.is_empty()) {
            settings.give(flag.setting.key(), texts);
        }
        let mut printing = self.printing;
        settings.fill(&mut printing)?;
        signals::listen();
        (self.run)(settings, printing)
    }
}

fn test(request: &mut dyn Fields, setting: Setting, text: &OsStr) -> std::result::Result<(), String> {
    let mut outcome = Ok(());
    request.visit(&mut |own, slot| {
        if own == setting {
            outcome = slot.add(text);
        }
    });
    outcome
}

/// Where a settings file names the input, the first argument is taken for the second if that is what it must be.
fn leave_out_the_input(arguments: &mut [(Flag, Vec<OsString>)]) {
    let [(_, first), (flag, second)] = arguments else { return };
    let is_design = |path: &Path| path.is_dir() || path.file_stem().is_some_and(|it| it == "design" || it == "PRSOLUT");
    let is_meant = match flag.role {
        Role::Argument { is_required: true } => second.is_empty(),
        _ => first.iter().any(|path| is_design(path.as_ref())),
    };
    if is_meant {
        second.splice(..0, first.drain(..));
    }
}
