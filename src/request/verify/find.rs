//! Finds the cases under a folder, and what each is a case of.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::compare::Rules;
use crate::exchange::design::{DESIGN_JSON, SETTINGS_FILES, is_our_settings_file};
use crate::message::{Notes, Setting, message};
use crate::request::parts::Leeway;
use crate::request::settings::{Fields, Settings, Visitor, read_file};
use crate::support::keyword::keywords;
use crate::{InputError, Result, files};

/// The command that a case is run by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Run,
    Design,
    Extract,
}

keywords!(Command { Run => "run", Design => "design", Extract => "extract" });

pub(super) struct Stored {
    /// From the root, or `.` for the root itself.
    pub(super) name: String,
    pub(super) folder: PathBuf,
    pub(super) problem: Option<PathBuf>,
    pub(super) settings_file: Option<PathBuf>,
}

/// What a case's settings say beside those of its command.
#[derive(Default)]
pub(super) struct Own {
    command: Option<Command>,
    pub(super) leeway: Leeway,
}

impl Fields for Own {
    fn visit(&mut self, each: Visitor<'_>) {
        each(Setting::COMMAND, &mut self.command);
        self.leeway.visit(each);
    }
}

/// The settings by which a command is told.
#[derive(Default)]
struct Signs {
    input: Option<PathBuf>,
    out: Option<PathBuf>,
}

impl Fields for Signs {
    fn visit(&mut self, each: Visitor<'_>) {
        each(Setting::INPUT, &mut self.input);
        each(Setting::OUT, &mut self.out);
    }
}

impl Signs {
    fn of(settings: &Settings) -> Result<Self> {
        let mut signs = Self::default();
        settings.clone().fill(&mut signs).map(|()| signs)
    }
}

impl Stored {
    /// Its command, the settings for that, and its own.
    pub(super) fn load(&self) -> Result<(Command, Settings, Own)> {
        let Some(file) = &self.settings_file else { return Ok((Command::Run, Settings::default(), Own::default())) };
        let (mut settings, mut own) = (read_file(file)?, Own::default());
        settings.fill(&mut own)?;
        let Signs { input, out } = Signs::of(&settings)?;
        if input.is_none() && self.problem.is_none() {
            return Err(InputError::new(file, "it gives no `input`, and there is no PROBLEM beside it").into());
        }
        let has_any = |keys: &[Setting]| keys.iter().any(|&key| settings.has(key));
        let results = out.as_deref().unwrap_or(&self.folder);
        let is_of_a_run = results.join("PRSFCPM").is_file()
            || has_any(&[Setting::STEP_RULE, Setting::MAX_IT, Setting::EXACT_LOCATION, Setting::ZERO_TIME]);
        let is_of_a_design = results.join(DESIGN_JSON).is_file() || results.join("PRSOLUT").is_file();
        let is_of_values = has_any(&[Setting::FORMAT, Setting::NAMELIST, Setting::ROWS, Setting::ONLY, Setting::TO])
            || has_any(&[Setting::READS]) && !has_any(&[Setting::BIND]) && !is_of_a_run && !is_of_a_design
            || out.as_ref().is_some_and(|out| out.is_file() || !out.exists() && out.extension().is_some());
        let command = match own.command {
            Some(command) => command,
            None if is_our_settings_file(file) => Command::Design,
            None if is_of_values => Command::Extract,
            None if is_of_a_run || input.is_none() && !results.join(DESIGN_JSON).is_file() => Command::Run,
            None => Command::Design,
        };
        Ok((command, settings, own))
    }

    /// The folder that it keeps its results in, if that is not its own.
    fn results(&self) -> Option<PathBuf> {
        let out = Signs::of(&read_file(self.settings_file.as_ref()?).ok()?).ok()?.out?;
        out.canonicalize().ok().filter(|out| !files::same_file(out, &self.folder))
    }
}

/// In the order of their names.
pub(super) fn cases(root: &Path, rules: &Rules, notes: &Notes) -> Result<Vec<Stored>> {
    if root.is_file() {
        return Err(InputError::new(root, "a case is a folder: name the one that this is in").into());
    }
    let (mut found, mut seen, mut open) = (Vec::new(), BTreeSet::new(), vec![(root.to_owned(), String::new())]);
    while let Some((folder, name)) = open.pop() {
        if folder.canonicalize().is_ok_and(|real| !seen.insert(real)) {
            continue;
        }
        let paths = files::list(&folder)?;
        let own_name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let is_problem = |path: &&PathBuf| {
            let name = own_name(&files::unpacked_name(path));
            path.is_file() && (name.eq_ignore_ascii_case("problem") || name == "PROBLEM.DAT")
        };
        let (problem, settings_file) =
            (paths.iter().find(is_problem).cloned(), Some(folder.join(SETTINGS_FILES[0])).filter(|it| it.is_file()));
        for inner in paths.iter().rev().filter(|path| path.is_dir()) {
            let name = format!("{name}{}{}", if name.is_empty() { "" } else { "/" }, own_name(inner));
            if rules.excludes(&name) {
                notes.add(message![Setting::EXCLUDE, " leaves out {name}"]);
            } else {
                open.push((inner.clone(), name));
            }
        }
        if problem.is_some() || settings_file.is_some() {
            found.push(Stored {
                name: if name.is_empty() { ".".into() } else { name },
                folder,
                problem,
                settings_file,
            });
        }
    }
    // The results of a case have a PROBLEM or settings of their own, and are no second case.
    let results: BTreeSet<PathBuf> = found.iter().filter_map(Stored::results).collect();
    found.retain(|case| !case.folder.canonicalize().is_ok_and(|real| results.contains(&real)));
    if found.is_empty() {
        return Err(
            InputError::new(root, "there is no case in it: no folder with a PROBLEM file or a settings.toml").into()
        );
    }
    Ok(found)
}
